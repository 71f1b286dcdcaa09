/* The converter, and the vector loops against the plain ones. */
#include "nvt/convert.h"
#include "unit.h"

enum { MOST = 2000 };

struct result {
	uint8_t bytes[NVT_CONVERT_ROOM];
	size_t length;
	struct fault fault;
};

/* Feeds it pieces of up to `step` bytes, as nvtconv's reads would. */
static void
convert(const struct nvt_conversion *how, const uint8_t *in, size_t length,
    size_t step, struct result *result)
{
	struct nvt_converter converter;
	struct nvt_span span = {in, in, result->bytes,
	    result->bytes + sizeof result->bytes};
	size_t given = 0;

	result->fault = (struct fault){0};
	nvt_convert_start(&converter, how);
	do {
		given += step > length ? length : 1 + seeded_below(step);
		span.end = in + (given < length ? given : length);
	} while (
	    nvt_convert(&converter, &span, given >= length, &result->fault) &&
	    given < length);
	result->length = (size_t)(span.out - result->bytes);
}

/* Lines of up to 20 characters that do not end in a blank. */
static size_t
make_text(uint8_t *text, uint32_t highest)
{
	size_t length = 0;

	while (length < MOST / 2) {
		for (size_t n = seeded_below(21); n > 0; n--)
			length += utf8_encode((char *)text + length,
			    '!' + (uint32_t)seeded_below(highest + 1 - '!'));
		text[length++] = '\n';
	}
	return length;
}

static struct nvt_conversion
any_conversion(void)
{
	struct nvt_conversion how = {.name = "text", .to_ebcdic = true};

	how.table = (enum nvt_table)seeded_below(NVT_CP1047 + 1);
	how.record = seeded_below(2) * (20 + seeded_below(60));
	return how;
}

static void
text_comes_back_the_same(void)
{
	static struct result there, back;
	uint8_t text[MOST];

	for (size_t i = 0; i < 300; i++) {
		struct nvt_conversion how = any_conversion();
		const size_t length = make_text(text,
		    how.table == NVT_RFC452 ? ASCII_DEL : UINT8_MAX);

		convert(&how, text, length, 100, &there);
		how.to_ebcdic = false;
		convert(&how, there.bytes, there.length, 100, &back);
		CHECK_STRING(back.fault.text, "");
		CHECK_BYTES(back.bytes, back.length, text, length);
	}
}

static void
any_split_gives_the_same_output_and_error(void)
{
	static struct result whole, split;
	uint8_t text[MOST];

	for (size_t i = 0; i < 1000; i++) {
		struct nvt_conversion how = any_conversion();
		const size_t length = make_text(text, i % 2 ? 0x100 : '~');

		how.to_ebcdic = seeded_below(2);
		how.substitute = seeded_below(2);
		for (size_t n = seeded_below(4); n > 0; n--)
			seeded_bytes(text + seeded_below(length), 1);
		convert(&how, text, length, SIZE_MAX, &whole);
		convert(&how, text, length, 5, &split);
		CHECK_BYTES(split.bytes, split.length, whole.bytes,
		    whole.length);
		CHECK_STRING(split.fault.text, whole.fault.text);
	}
}

static void
fast_translation_equals_plain(void)
{
	uint8_t in[300], fast[sizeof in], plain[sizeof in];
	struct nvt_map map;

	for (size_t i = 0; i < 5000; i++) {
		const size_t length = seeded_below(sizeof in);
		uint8_t *ascii = i % 2 ? in : map.to;

		map.from_ascii = i % 2;
		seeded_bytes(map.to, sizeof map.to);
		seeded_bytes(in, sizeof in);
		for (size_t n = 0; n < sizeof map.to; n++)
			ascii[n] &= seeded_below(200) ? ASCII_DEL : UINT8_MAX;
		const size_t made = nvt_translate(&map, in, length, fast);
		CHECK_BYTES(fast, made, plain,
		    nvt_translate_plain(&map, in, length, plain));
	}
}

static void
fast_folding_equals_plain(void)
{
	uint8_t in[600], fast[sizeof in], plain[sizeof in];
	size_t fast_made, plain_made;

	for (size_t i = 0; i < 5000; i++) {
		const size_t length = 2 + seeded_below(sizeof in - 2);

		for (size_t n = 0; n < length; n++)
			in[n] = (uint8_t)(' ' + seeded_below(200));
		for (size_t n = seeded_below(2); n < length - 1;
		     n += 2 + seeded_below(1 + i % 90))
			memcpy(in + n, (uint8_t[]){'\r', '\n'}, 2);
		if (i % 3 != 0)
			in[seeded_below(length)] = i % 3 == 1 ? '\r' : 0xff;
		CHECK_NUMBER(nvt_fold_lines(in, length, fast, &fast_made),
		    nvt_fold_lines_plain(in, length, plain, &plain_made));
		CHECK_BYTES(fast, fast_made, plain, plain_made);
	}
}

int
main(void)
{
	RUN(text_comes_back_the_same);
	RUN(any_split_gives_the_same_output_and_error);
	RUN(fast_translation_equals_plain);
	RUN(fast_folding_equals_plain);
	return finish();
}
