#include "nvt/bulk.h"

#include <arpa/telnet.h>

#include "base/cpu.h"

enum { WORTH_A_VECTOR = 32 };

size_t
nvt_translate_plain(const struct nvt_map *map, const uint8_t *in, size_t length,
    uint8_t *out)
{
	const uint8_t *ascii = map->from_ascii ? in : out;

	for (size_t i = 0; i < length; i++) {
		out[i] = map->to[in[i]];
		if (ascii[i] & NVT_HIGH_BIT)
			return i;
	}
	return length;
}

size_t
nvt_translate(const struct nvt_map *map, const uint8_t *in, size_t length,
    uint8_t *out)
{
	size_t done = 0;

#if CPU_X86
	if (length >= WORTH_A_VECTOR && cpu_has(CPU_AVX2))
		done = nvt_translate_x86(map, in, length, out);
#endif
	return done +
	    nvt_translate_plain(map, in + done, length - done, out + done);
}

size_t
nvt_fold_lines_plain(const uint8_t *in, size_t length, uint8_t *out,
    size_t *made)
{
	size_t used = 0, count = 0;

	for (; used < length && in[used] != IAC; used++)
		if (in[used] != '\r')
			out[count++] = in[used];
		else if (used + 1 == length || in[used + 1] != '\n')
			break;
	*made = count;
	return used;
}

size_t
nvt_fold_lines(const uint8_t *in, size_t length, uint8_t *out, size_t *made)
{
	size_t used = 0, head = 0;

#if CPU_X86
	if (length >= WORTH_A_VECTOR && cpu_has(CPU_AVX2))
		used = nvt_fold_lines_x86(in, length, out, &head);
#endif
	used +=
	    nvt_fold_lines_plain(in + used, length - used, out + head, made);
	*made += head;
	return used;
}
