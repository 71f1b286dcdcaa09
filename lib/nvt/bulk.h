/*
 * The inner loops. Each works through the ordinary bytes at the start of `in`,
 * and returns how many there were. `out` must have room for `length` bytes, and
 * any of them may be written.
 */
#ifndef NVT_BULK_H
#define NVT_BULK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { NVT_HIGH_BIT = 0x80 };

struct nvt_map {
	bool from_ascii; /* else it is to ASCII */
	uint8_t to[256];
};

/* Looks bytes up, as far as the first whose ASCII side has the high bit. */
size_t nvt_translate(const struct nvt_map *, const uint8_t *in, size_t length,
    uint8_t *out);

/*
 * Copies Telnet text with each CR LF as LF, as far as an IAC or another CR.
 * Stores the number of bytes that it made.
 */
size_t nvt_fold_lines(const uint8_t *in, size_t length, uint8_t *out,
    size_t *made);

/* The versions that they choose from. Those for x86 leave a short tail. */
size_t nvt_translate_plain(const struct nvt_map *, const uint8_t *in,
    size_t length, uint8_t *out);
size_t nvt_translate_x86(const struct nvt_map *, const uint8_t *in,
    size_t length, uint8_t *out);
size_t nvt_fold_lines_plain(const uint8_t *in, size_t length, uint8_t *out,
    size_t *made);
size_t nvt_fold_lines_x86(const uint8_t *in, size_t length, uint8_t *out,
    size_t *made);

#endif
