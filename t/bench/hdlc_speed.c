/*
 * Encodes and decodes random frames of 1500 bytes, with an ACCM of 0, and
 * prints how many megabytes of them go through both in a second.
 *
 * usage: hdlc_speed ours | table | table-fcs  megabytes
 *
 * `table` works a byte at a time with RFC 1662's table. `table-fcs` is only
 * that table's loop, once each way, with no escaping or copying at all.
 */
#include <stdio.h>
#include <string.h>
#include <time.h>

#include <skalibs/random.h>

#include "base/number.h"
#include "base/program.h"
#include "ppp/fcs.h"
#include "ppp/hdlc.h"

/* More escapes than a branch predictor can learn; a batch as ppplink's. */
enum { FRAME = 1500, BATCH = 64, BATCHES = 64 };

static uint8_t frames[BATCHES][BATCH][FRAME];
static uint8_t line[BATCH * HDLC_ENCODED_MAX(FRAME)];
static uint16_t table[256];
static struct hdlc_decoder decoder;

static uint16_t
table_fcs(uint16_t fcs, const uint8_t *bytes, size_t length)
{
	for (size_t i = 0; i < length; i++)
		fcs = fcs >> 8 ^ table[(fcs ^ bytes[i]) & 0xff];
	return fcs;
}

static size_t
table_encode(uint8_t *out, uint32_t accm, const uint8_t *frame, size_t length)
{
	uint16_t fcs = FCS16_START;
	size_t n = 0;

	(void)accm;
	out[n++] = HDLC_FLAG;
	for (size_t i = 0; i < length + HDLC_FCS_BYTES; i++) {
		uint8_t byte = i < length ? frame[i]
					  : (uint8_t)(~fcs >> 8 * (i - length));

		if (i < length)
			fcs = table_fcs(fcs, &byte, 1);
		if (byte == HDLC_FLAG || byte == HDLC_ESCAPE) {
			out[n++] = HDLC_ESCAPE;
			byte ^= HDLC_FLIP;
		}
		out[n++] = byte;
	}
	out[n++] = HDLC_FLAG;
	return n;
}

static size_t
table_decode(struct hdlc_decoder *into, const uint8_t **in, const uint8_t *end)
{
	const uint8_t *at = *in + 1;
	uint16_t fcs = FCS16_START;
	size_t n = 0;

	for (; at < end && *at != HDLC_FLAG; at++) {
		const uint8_t byte = *at == HDLC_ESCAPE ? *++at ^ HDLC_FLIP
							: *at;

		fcs = table_fcs(fcs, &byte, 1);
		into->frame[n++] = byte;
	}
	*in = at + 1;
	return fcs == FCS16_GOOD ? n - HDLC_FCS_BYTES : 0;
}

struct codec {
	size_t (*encode)(uint8_t *, uint32_t, const uint8_t *, size_t);
	size_t (
	    *decode)(struct hdlc_decoder *, const uint8_t **, const uint8_t *);
};

static void
round_trip(struct codec codec, size_t batch, bool compare)
{
	const uint8_t *at = line;
	size_t length = 0;

	for (size_t i = 0; i < BATCH; i++)
		length +=
		    codec.encode(line + length, 0, frames[batch][i], FRAME);
	for (size_t i = 0; i < BATCH; i++)
		if (codec.decode(&decoder, &at, line + length) != FRAME ||
		    (compare &&
			memcmp(decoder.frame, frames[batch][i], FRAME) != 0))
			die(EXIT_NO, "a frame did not come back");
}

static void
only_check(size_t batch)
{
	static volatile uint16_t fcs; /* so that no pass is left out */

	for (size_t i = 0; i < 2 * BATCH; i++)
		fcs = table_fcs(fcs, frames[batch][i / 2], FRAME);
}

static double
cpu_seconds(void)
{
	return (double)clock() / CLOCKS_PER_SEC;
}

int
main(int argc, char **argv)
{
	const struct codec ours = {hdlc_encode, hdlc_decode};
	const struct codec plain = {table_encode, table_decode};
	uint64_t megabytes;

	if (argc != 3 || !number_parse(argv[2], 1, 1000000, &megabytes))
		return EXIT_USAGE;
	for (size_t i = 0; i < COUNT_OF(table); i++)
		table[i] = fcs16_plain(0, &(uint8_t){(uint8_t)i}, 1);
	random_buf((char *)frames, sizeof frames);
	/* Each must read what the other writes. */
	for (size_t i = 0; i < BATCHES; i++) {
		round_trip((struct codec){ours.encode, plain.decode}, i, true);
		round_trip((struct codec){plain.encode, ours.decode}, i, true);
	}

	const size_t batches = megabytes * 1000000 / sizeof frames[0];
	const double start = cpu_seconds();
	for (size_t i = 0; i < batches; i++) {
		if (strcmp(argv[1], "table-fcs") == 0)
			only_check(i % BATCHES);
		else
			round_trip(strcmp(argv[1], "ours") == 0 ? ours : plain,
			    i % BATCHES, false);
	}
	printf("%.0f\n", (double)megabytes / (cpu_seconds() - start));
	return EXIT_DONE;
}
