/* The three EBCDIC code tables. */
#ifndef NVT_CODE_H
#define NVT_CODE_H

#include <stdbool.h>
#include <stdint.h>

enum nvt_table { NVT_RFC452, NVT_CP037, NVT_CP1047 };

enum {
	NVT_UNMAPPED = -1,
	ASCII_SUB = 0x1a,
	ASCII_ESC = 0x1b,
	ASCII_DEL = 0x7f,
	EBCDIC_NL = 0x15,
	EBCDIC_LF = 0x25,
	EBCDIC_SUB = 0x3f,
	EBCDIC_BLANK = 0x40,
};

/*
 * Our side of a code page is Latin-1. Our side of RFC 452's table is network
 * ASCII: 128 characters, then the six Telnet controls.
 */
struct nvt_code {
	const char *name;
	int16_t to_ebcdic[256], from_ebcdic[256]; /* or NVT_UNMAPPED */
};

const struct nvt_code *nvt_code(enum nvt_table);

/* Finds a table by its name, in any case. */
bool nvt_table_named(const char *name, enum nvt_table *);

#endif
