/* What a TAP might give is cut up, and the pieces are joined again. */
#include <string.h>

#include "fuzz.h"
#include "ppp/offload.h"

static struct segmenter cutter;
static struct coalescer run;

static void
join(const uint8_t *frame, size_t length)
{
	/* An exact copy, so that reading past its end is caught. */
	uint8_t *copy = malloc(length);

	REQUIRE(copy != NULL);
	memcpy(copy, frame, length);
	if (!coalescer_add(&run, copy, length)) {
		REQUIRE(coalescer_take(&run) <= sizeof run.frame.bytes);
		coalescer_add(&run, copy, length);
	}
	free(copy);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const size_t note = sizeof cutter.frame.note;
	const uint8_t *segment;
	size_t length;

	if (size <= note || size > sizeof cutter.frame)
		return 0;
	memcpy(&cutter.frame, data, size);
	cutter.ethernet = run.ethernet = cutter.frame.note.hdr_len % 2 == 0;
	segmenter_start(&cutter, size - note);
	while ((segment = segmenter_next(&cutter, &length)) != NULL) {
		REQUIRE(segment >= cutter.frame.bytes &&
		    segment + length <= cutter.frame.bytes + (size - note));
		join(segment, length);
	}
	coalescer_take(&run);
	return 0;
}
