#include "nvt/convert.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { NEXT_LINE = 0x85, BYTE_ORDER_MARK = 0xfeff, PLACE_BYTES = 96 };

/* One call's work. Within a record, `start` is where the record began. */
struct job {
	struct nvt_converter *converter;
	const uint8_t *origin, *start;
	struct fault *fault;
};

/* EBCDIC files end their lines with NL, so LF trades places with it. */
static void
trade_newlines(struct nvt_code *code, enum nvt_table table)
{
	code->to_ebcdic['\n'] = EBCDIC_NL;
	code->from_ebcdic[EBCDIC_NL] = '\n';
	if (table != NVT_RFC452) {
		code->to_ebcdic[NEXT_LINE] = EBCDIC_LF;
		code->from_ebcdic[EBCDIC_LF] = NEXT_LINE;
	}
}

void
nvt_convert_start(struct nvt_converter *converter,
    const struct nvt_conversion *how)
{
	struct nvt_code *code = &converter->code;

	*converter = (struct nvt_converter){
	    .how = *how,
	    .code = *nvt_code(how->table),
	    .map.from_ascii = how->to_ebcdic,
	};
	trade_newlines(code, how->table);
	for (size_t i = 0; i < sizeof converter->map.to; i++)
		converter->map.to[i] = (uint8_t)(how->to_ebcdic
			? code->to_ebcdic[i]
			: code->from_ebcdic[i]);
}

static size_t
least(size_t a, size_t b)
{
	return a < b ? a : b;
}

static uint64_t
offset_of(const struct job *job, const uint8_t *at)
{
	return job->converter->offset + (uint64_t)(at - job->origin);
}

static const char *
place(const struct job *job, const uint8_t *at, char text[PLACE_BYTES])
{
	const struct nvt_converter *converter = job->converter;
	const size_t bytes = (size_t)(at - job->start);
	const bool lines = converter->how.to_ebcdic;
	const int n = snprintf(text, PLACE_BYTES, "byte %" PRIu64,
	    offset_of(job, at) + 1);

	if (converter->how.record != 0)
		snprintf(text + n, PLACE_BYTES - (size_t)n,
		    " (%s %" PRIu64 ", column %zu)", lines ? "line" : "record",
		    converter->records + 1,
		    1 +
			(lines ? utf8_count((const char *)job->start, bytes)
			       : bytes));
	return text;
}

/* Reports a code that has no match. True if SUB is to stand for it. */
static bool
unmapped(const struct job *job, const uint8_t *at, const char *kind,
    uint32_t value, const char *remark)
{
	struct nvt_converter *converter = job->converter;
	const bool go_on = converter->how.substitute;
	char where[PLACE_BYTES];

	if (!go_on || converter->substituted++ == 0)
		fault_input(go_on ? &converter->first_substituted : job->fault,
		    "%s: %s: %s%0*" PRIX32 " is not in table %s%s",
		    converter->how.name, place(job, at, where), kind,
		    kind[0] == 'U' ? 4 : 2, value, converter->code.name,
		    remark);
	return go_on;
}

/* FF and FE are in no UTF-8, and one of them starts UTF-16's mark. */
static const char *
why_not_utf8(const struct job *job, const struct nvt_span *span)
{
	return offset_of(job, span->in) == 0 && *span->in >= 0xfe
	    ? ": the text seems to be UTF-16, not UTF-8"
	    : ", and is not UTF-8";
}

/* Converts one character that is not ASCII. */
static bool
encode_one(const struct job *job, struct nvt_span *span)
{
	const struct nvt_converter *converter = job->converter;
	const bool unicode = converter->how.table != NVT_RFC452;
	uint32_t value = *span->in;
	const size_t length = utf8_decode((const char *)span->in,
	    (size_t)(span->end - span->in), &value);
	int code = NVT_UNMAPPED;

	/* RFC 452's six controls are bare bytes, which UTF-8 never has. */
	if (value <= UINT8_MAX && unicode == (length != 0))
		code = converter->code.to_ebcdic[value];
	if (code == NVT_UNMAPPED &&
	    !unmapped(job, span->in, length != 0 ? "U+" : "0x", value,
		length != 0 ? "" : why_not_utf8(job, span)))
		return false;
	*span->out++ = code == NVT_UNMAPPED ? EBCDIC_SUB : (uint8_t)code;
	span->in += length != 0 ? length : 1;
	return true;
}

static bool
decode_one(const struct job *job, struct nvt_span *span)
{
	const int value = job->converter->code.from_ebcdic[*span->in];

	if (value == NVT_UNMAPPED &&
	    !unmapped(job, span->in, "EBCDIC ", *span->in, ""))
		return false;
	if (value == NVT_UNMAPPED)
		*span->out++ = ASCII_SUB;
	else if (job->converter->how.table == NVT_RFC452)
		*span->out++ = (uint8_t)value;
	else
		span->out += utf8_encode((char *)span->out, (uint32_t)value);
	span->in++;
	return true;
}

/* Converts characters until the input or the room runs out. */
static bool
convert_text(const struct job *job, struct nvt_span *span, bool last)
{
	const struct nvt_map *map = &job->converter->map;

	for (;;) {
		const size_t done = nvt_translate(map, span->in,
		    least((size_t)(span->end - span->in),
			(size_t)(span->full - span->out)),
		    span->out);

		span->in += done;
		span->out += done;
		const size_t left = (size_t)(span->end - span->in);
		if (left == 0 ||
		    span->full - span->out < (map->from_ascii ? 1 : 2))
			return true;
		if (map->from_ascii && !last &&
		    left < utf8_length((char)*span->in))
			return true;
		if (!(map->from_ascii ? encode_one : decode_one)(job, span))
			return false;
	}
}

/* Makes a record of the span's first line, if all of it is there. */
static bool
encode_record(const struct job *job, struct nvt_span *span, bool last)
{
	const size_t record = job->converter->how.record;
	const size_t left = (size_t)(span->end - span->in);
	const uint8_t *newline = memchr(span->in, '\n', left);
	struct nvt_span line = {span->in, newline ? newline : span->end,
	    span->out, span->out + record};
	char where[PLACE_BYTES];

	if (newline == NULL && !last && left <= UTF8_MAX * record + 1)
		return true;
	if (newline != NULL && line.end > line.in && line.end[-1] == '\r')
		line.end--;
	if (!convert_text(job, &line, true))
		return false;
	if (line.in < line.end)
		return fault_input(job->fault,
		    "%s: %s: the line does not fit a record of %zu",
		    job->converter->how.name, place(job, line.in, where),
		    record);
	memset(line.out, EBCDIC_BLANK, (size_t)(line.full - line.out));
	span->in = newline ? newline + 1 : span->end;
	span->out += record;
	return true;
}

static bool
decode_record(const struct job *job, struct nvt_span *span, bool last)
{
	const struct nvt_conversion *how = &job->converter->how;
	const size_t length =
	    least((size_t)(span->end - span->in), how->record);
	struct nvt_span text = *span;
	char where[PLACE_BYTES];

	if (length < how->record && !last)
		return true;
	text.end = text.in + length;
	while (!how->keep_blanks && text.end > text.in &&
	    text.end[-1] == EBCDIC_BLANK)
		text.end--;
	if (!convert_text(job, &text, true))
		return false;
	*text.out++ = '\n';
	span->in += length;
	span->out = text.out;
	return length == how->record ||
	    fault_input(job->fault,
		"%s: %s: the last record has %zu bytes, not %zu", how->name,
		place(job, job->start, where), length, how->record);
}

static bool
convert_records(struct job *job, struct nvt_span *span, bool last)
{
	struct nvt_converter *converter = job->converter;
	const struct nvt_conversion *how = &converter->how;

	while (span->in < span->end &&
	    (size_t)(span->full - span->out) > 2 * how->record) {
		job->start = span->in;
		if (!(how->to_ebcdic ? encode_record : decode_record)(job, span,
			last))
			return false;
		if (span->in == job->start)
			break;
		converter->records++;
	}
	return true;
}

/* A byte-order mark is no part of the text. */
static void
skip_mark(struct nvt_span *span)
{
	uint32_t first = 0;
	const size_t length = utf8_decode((const char *)span->in,
	    (size_t)(span->end - span->in), &first);

	if (first == BYTE_ORDER_MARK)
		span->in += length;
}

bool
nvt_convert(struct nvt_converter *converter, struct nvt_span *span, bool last,
    struct fault *fault)
{
	struct job job = {converter, span->in, span->in, fault};

	if (converter->how.to_ebcdic && converter->offset == 0 &&
	    span->in < span->end)
		skip_mark(span);
	const bool converted = converter->how.record == 0
	    ? convert_text(&job, span, last)
	    : convert_records(&job, span, last);
	converter->offset = offset_of(&job, span->in);
	return converted;
}
