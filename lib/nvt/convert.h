/* UTF-8 lines to EBCDIC and back, as a stream or in fixed-length records. */
#ifndef NVT_CONVERT_H
#define NVT_CONVERT_H

#include "base/fault.h"
#include "base/utf8.h"
#include "nvt/bulk.h"
#include "nvt/code.h"

enum {
	NVT_CARD_COLUMNS = 80,
	NVT_RECORD_MAX = 32760, /* the longest that MVS allows */
	/* Enough for any one step: a record as UTF-8, and its line end. */
	NVT_CONVERT_ROOM = UTF8_MAX * NVT_RECORD_MAX + 2,
};

struct nvt_conversion {
	const char *name; /* of the input, for messages */
	enum nvt_table table;
	bool to_ebcdic;
	size_t record;    /* its length, or 0 for a stream */
	bool keep_blanks; /* at the end of a record */
	bool substitute;  /* go on with SUB for what the table lacks */
};

struct nvt_converter {
	struct nvt_conversion how;
	struct nvt_code code;
	struct nvt_map map;
	uint64_t offset, records; /* done so far */
	uint64_t substituted;
	struct fault first_substituted;
};

/* Input from `in` to `end`; output from `out` to `full`. */
struct nvt_span {
	const uint8_t *in, *end;
	uint8_t *out;
	const uint8_t *full;
};

void nvt_convert_start(struct nvt_converter *, const struct nvt_conversion *);

/*
 * Converts what it can, advancing `in` and `out`. It makes progress if it has
 * NVT_CONVERT_ROOM bytes of each; unless `last`, it leaves an unfinished
 * character or record. On failure, all before the fault has been converted.
 */
bool nvt_convert(struct nvt_converter *, struct nvt_span *, bool last,
    struct fault *);

#endif
