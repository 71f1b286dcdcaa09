/* Framing, held against a bit-by-bit reading of RFC 1662. */
#include "base/cpu.h"
#include "ppp/fcs.h"
#include "ppp/stuffing.h"
#include "unit.h"

#define BYTES(text) (const uint8_t *)(text), sizeof(text) - 1

enum { LONGEST = 2000, ROUNDS = 3000 };

static struct hdlc_decoder decoder;

static uint16_t
bitwise_fcs(uint16_t fcs, const uint8_t *bytes, size_t length)
{
	for (size_t i = 0; i < 8 * length; i++)
		fcs = (fcs ^ bytes[i / 8] >> i % 8) & 1 ? fcs >> 1 ^ 0x8408
							: fcs >> 1;
	return fcs;
}

static size_t
bytewise_encode(uint8_t *out, uint32_t accm, uint8_t *frame, size_t length)
{
	const uint16_t fcs = bitwise_fcs(0xffff, frame, length) ^ 0xffff;
	size_t n = 0;

	frame[length] = (uint8_t)fcs;
	frame[length + 1] = (uint8_t)(fcs >> 8);
	out[n++] = 0x7e;
	for (size_t i = 0; i < length + 2; i++) {
		const uint8_t byte = frame[i];
		const bool escape = byte == 0x7e || byte == 0x7d ||
		    (byte < 0x20 && accm & 1U << byte);

		if (escape)
			out[n++] = 0x7d;
		out[n++] = escape ? byte ^ 0x20 : byte;
	}
	out[n++] = 0x7e;
	return n;
}

static uint32_t
any_accm(void)
{
	const uint32_t maps[] = {0, HDLC_ACCM_ALL, 0xa0000, (uint32_t)seeded()};

	return maps[seeded_below(COUNT_OF(maps))];
}

/* Random bytes, with anything from few to nothing but awkward ones. */
static void
any_bytes(uint8_t *out, size_t length)
{
	static const uint8_t awkward[] = {0x7e, 0x7d, 0x7d, 0x5d, 0x5e, 0, 0x11,
	    0x1f, 0x20, 0x91};
	const size_t one_in = (size_t)1 << seeded_below(9);

	seeded_bytes(out, length);
	for (size_t i = 0; i < length; i++)
		if (seeded_below(one_in) == 0)
			out[i] = awkward[seeded_below(sizeof awkward)];
}

/* Decodes in pieces, and returns a digest of the good frames. */
static uint32_t
feed(const uint8_t *line, size_t length, size_t longest_piece, size_t *frames)
{
	const uint8_t *end = line + length;
	uint32_t digest = 0;

	for (*frames = 0; line < end;) {
		const size_t piece = 1 + seeded_below(longest_piece);
		const size_t n = hdlc_decode(&decoder, &line,
		    piece < (size_t)(end - line) ? line + piece : end);

		if (n > 0) {
			digest = 31 * digest + fcs_ethernet(decoder.frame, n);
			++*frames;
		}
	}
	return digest;
}

static size_t
frames_in(const uint8_t *line, size_t length)
{
	size_t frames;

	feed(line, length, SIZE_MAX, &frames);
	return frames;
}

static void
checks_match_the_published_values(void)
{
	CHECK_NUMBER(fcs16(FCS16_START, BYTES("123456789")) ^ 0xffff, 0x906e);
	CHECK_NUMBER(fcs16(FCS16_START, BYTES("123456789\x6e\x90")),
	    FCS16_GOOD);
	CHECK_NUMBER(fcs_ethernet(BYTES("123456789")), 0xcbf43926);
}

static void
every_fcs_agrees_at_every_length(void)
{
	uint8_t bytes[LONGEST + 16];

	for (size_t length = 0; length < LONGEST; length++) {
		const uint16_t start = (uint16_t)seeded();
		const uint8_t *from = bytes + seeded_below(16);

		seeded_bytes(bytes, sizeof bytes);
		const uint16_t want = bitwise_fcs(start, from, length);
		CHECK_NUMBER(fcs16_plain(start, from, length), want);
		CHECK_NUMBER(fcs16(start, from, length), want);
#if CPU_X86
		if (length >= FCS16_X86_LEAST && cpu_has(CPU_PCLMUL))
			CHECK_NUMBER(fcs16_x86(start, from, length, false),
			    want);
#endif
	}
}

static void
frames_are_encoded_exactly_and_come_back(void)
{
	uint8_t frame[LONGEST + 4], got[HDLC_ENCODED_MAX(LONGEST + 2)];
	uint8_t want[sizeof got];

	decoder = (struct hdlc_decoder){0};
	for (int round = 0; round < ROUNDS; round++) {
		const size_t length = 2 + seeded_below(LONGEST);
		const uint8_t *at = got;

		any_bytes(frame, length);
		decoder.accm = any_accm();
		const size_t n = hdlc_encode(got, decoder.accm, frame, length);
		CHECK_BYTES(got, n, want,
		    bytewise_encode(want, decoder.accm, frame, length));
		const size_t back = hdlc_decode(&decoder, &at, got + n);
		CHECK_BYTES(decoder.frame, back, frame, length);
	}
}

#if CPU_X86
typedef uint8_t *filter(uint8_t *, uint32_t, const uint8_t **, const uint8_t *);

static void
compare_filters(filter *vector, filter *plain)
{
	uint8_t in[300], got[HDLC_ENCODED_MAX(sizeof in)], want[sizeof got];
	const size_t length = seeded_below(sizeof in);
	const uint8_t *got_to = in, *want_to = in, *end = in + length;
	const uint32_t accm = any_accm();

	any_bytes(in, length);
	const uint8_t *want_end = plain(want, accm, &want_to, end);
	uint8_t *got_end = cpu_has(CPU_AVX2) ? vector(got, accm, &got_to, end)
					     : got;
	got_end = plain(got_end, accm, &got_to, end);
	CHECK(got_to == want_to);
	CHECK_BYTES(got, (size_t)(got_end - got), want,
	    (size_t)(want_end - want));
}

static void
vector_and_plain_stuffing_agree(void)
{
	for (int round = 0; round < 10 * ROUNDS; round++) {
		compare_filters(stuff_x86, stuff_plain);
		compare_filters(unstuff_x86, unstuff_plain);
	}
}
#endif

static void
any_split_of_a_noisy_line_reads_the_same(void)
{
	static uint8_t line[40 * HDLC_ENCODED_MAX(LONGEST)];
	uint8_t frame[LONGEST];

	for (int round = 0; round < 30; round++) {
		const uint32_t accm = any_accm();
		size_t length = 0, frames, frames_split;

		for (int i = 0; i < 20; i++) {
			const size_t noise = seeded_below(200);
			const size_t size = 2 + seeded_below(LONGEST - 2);

			any_bytes(line + length, noise);
			any_bytes(frame, size);
			length += noise;
			length += hdlc_encode(line + length, accm, frame, size);
		}
		decoder = (struct hdlc_decoder){.accm = accm};
		const uint32_t whole = feed(line, length, SIZE_MAX, &frames);
		const struct hdlc_errors errors = decoder.errors;
		CHECK_NUMBER(frames, 20);
		decoder = (struct hdlc_decoder){.accm = accm};
		CHECK_NUMBER(
		    feed(line, length, round % 2 ? 1 : 200, &frames_split),
		    whole);
		CHECK_NUMBER(decoder.errors.bad_fcs, errors.bad_fcs);
		CHECK_NUMBER(decoder.errors.malformed, errors.malformed);
	}
}

static void
damage_is_counted_by_kind(void)
{
	decoder = (struct hdlc_decoder){0};
	CHECK_NUMBER(frames_in(BYTES("login: ~~~")), 0);
	CHECK_NUMBER(decoder.errors.bad_fcs + decoder.errors.malformed, 0);
	CHECK_NUMBER(frames_in(BYTES("123456780\x6e\x90~")), 0);
	CHECK_NUMBER(decoder.errors.bad_fcs, 1);
	CHECK_NUMBER(frames_in(BYTES("abc~123456789\x6e\x90}~")), 0);
	CHECK_NUMBER(decoder.errors.malformed, 2);
	CHECK_NUMBER(frames_in(BYTES("123456789\x6e\x90~123456789\x6e\x90~")),
	    2);
}

static void
flow_control_is_dropped_even_after_an_escape(void)
{
	decoder = (struct hdlc_decoder){.accm = 0xa0000};
	CHECK_NUMBER(frames_in(BYTES("~1\x11}\x13\x12"
				     "3456789\x6e\x90\x11~")),
	    1);
	CHECK_BYTES(decoder.frame, 9, "123456789", 9);
}

static void
the_longest_frame_passes_and_one_more_byte_does_not(void)
{
	static uint8_t frame[3 * HDLC_FRAME_MAX];
	static uint8_t line[HDLC_ENCODED_MAX(sizeof frame)];
	const size_t lengths[] = {HDLC_FRAME_MAX + 1, sizeof frame,
	    HDLC_FRAME_MAX};

	decoder = (struct hdlc_decoder){0};
	seeded_bytes(frame, sizeof frame);
	for (size_t i = 0; i < COUNT_OF(lengths); i++)
		CHECK_NUMBER(
		    frames_in(line, hdlc_encode(line, 0, frame, lengths[i])),
		    lengths[i] == HDLC_FRAME_MAX);
	CHECK_NUMBER(decoder.errors.malformed, 2);
}

int
main(void)
{
	RUN(checks_match_the_published_values);
	RUN(every_fcs_agrees_at_every_length);
	RUN(frames_are_encoded_exactly_and_come_back);
#if CPU_X86
	RUN(vector_and_plain_stuffing_agree);
#endif
	RUN(any_split_of_a_noisy_line_reads_the_same);
	RUN(damage_is_counted_by_kind);
	RUN(flow_control_is_dropped_even_after_an_escape);
	RUN(the_longest_frame_passes_and_one_more_byte_does_not);
	return finish();
}
