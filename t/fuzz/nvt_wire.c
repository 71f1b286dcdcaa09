/* What a host or a caller sends. The first byte chooses the modes. */
#include <string.h>

#include "fuzz.h"
#include "nvt/convert.h"
#include "nvt/cursor.h"
#include "nvt/record.h"
#include "nvt/wire.h"

/* The text gets just the room that the header asks for. */
static struct nvt_text
receive(struct nvt_wire wire, const uint8_t *in, size_t size, size_t step)
{
	static struct nvt_outbox outbox;
	struct nvt_text text = {malloc(NVT_WIRE_GROWTH * size + 1), 0};

	for (const uint8_t *end = in + size; in < end;) {
		nvt_wire_receive(&wire, &in,
		    step < (size_t)(end - in) ? in + step : end, &text,
		    &outbox);
		REQUIRE(nvt_outbox_length(&outbox) <= NVT_OUTBOX_STEP);
		nvt_outbox_drop(&outbox, nvt_outbox_length(&outbox));
	}
	return text;
}

static void
show(struct nvt_text text)
{
	static FILE *nowhere;
	struct nvt_cursor cursor = {0};
	struct nvt_record record = {0};

	if (nowhere == NULL)
		nowhere = fopen("/dev/null", "w");
	nvt_cursor_follow(&cursor, text.bytes, text.length);
	REQUIRE(strlen(cursor.line) < sizeof cursor.line);
	REQUIRE(nvt_erasure_skip(&(struct nvt_erasure){.going_on = true},
		    text.bytes, text.length) <= text.length);
	nvt_record_write(&record, "@", text.bytes, text.length, nowhere);
	REQUIRE(record.characters <= NVT_RECORD_CHARACTERS);
}

static void
convert(const struct nvt_conversion *how, const uint8_t *in, size_t size)
{
	static uint8_t out[NVT_CONVERT_ROOM];
	struct nvt_converter converter;
	struct nvt_span span = {in, in + size, out, out + sizeof out};
	struct fault fault = {0};

	nvt_convert_start(&converter, how);
	while (
	    span.in < span.end && nvt_convert(&converter, &span, true, &fault))
		span.out = out;
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	if (size-- == 0)
		return 0;
	const uint8_t modes = *data++;
	struct nvt_wire wire = {
	    .old = modes & 1,
	    .ebcdic = modes & 2,
	    .from_keyboard = modes & 4,
	    .tell_line_feeds = modes & 8,
	    .table = (enum nvt_table)((modes >> 4) % (NVT_CP1047 + 1)),
	    .telnet.welcome = {UINT32_MAX, UINT32_MAX},
	};
	memset(wire.telnet.type, 'T', NVT_TYPE_MAX);

	const struct nvt_text whole = receive(wire, data, size, size);
	const struct nvt_text split = receive(wire, data, size, 1);
	REQUIRE(whole.length == split.length &&
	    memcmp(whole.bytes, split.bytes, whole.length) == 0);
	show(whole);
	free(whole.bytes);
	free(split.bytes);
	convert(&(struct nvt_conversion){.name = "input",
		    .table = wire.table,
		    .to_ebcdic = modes & 1,
		    .substitute = modes & 2,
		    .record = modes & 0x4c},
	    data, size);
	return 0;
}
