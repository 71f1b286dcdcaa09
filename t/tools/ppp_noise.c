/* A bad line. Which frames it harms depends only on the seed. */
#include <stdio.h>
#include <stdlib.h>

#include "base/program.h"
#include "ppp/hdlc.h"

static const struct program program = {"ppp_noise", "-s seed -p percent",
    "Copies a PPP line, losing, corrupting or cutting that share of frames.\n"};

enum harm { LOSE, FLIP_A_BIT, CUT_SHORT, BURY_IN_NOISE, HARMS };
enum { NOISE_BYTES = 40 };

static unsigned short state[3];

static size_t
below(size_t bound)
{
	return (size_t)nrand48(state) % bound;
}

/* Returns the new length. */
static size_t
harm(uint8_t *frame, size_t length)
{
	switch (below(HARMS)) {
	case LOSE:
		return 0;
	case FLIP_A_BIT:
		frame[below(length)] ^= (uint8_t)(1 << below(8));
		return length;
	case CUT_SHORT:
		return below(length);
	default:
		for (size_t i = 0; i < NOISE_BYTES; i++)
			putchar((int)below(256));
		return length;
	}
}

int
main(int argc, char **argv)
{
	static uint8_t frame[HDLC_ENCODED_MAX(HDLC_FRAME_MAX)];
	struct arguments arguments;
	size_t length = 0, percent = 0;
	int letter, c;

	program_start(&program, &arguments, argc, argv);
	while ((letter = option_next(&arguments, "s:p:")) != 0)
		if (letter == 's')
			state[2] = (unsigned short)option_number(&arguments, 0,
			    UINT16_MAX);
		else
			percent = (size_t)option_number(&arguments, 0, 100);
	while ((c = getchar()) != EOF) {
		if (c != HDLC_FLAG && length < sizeof frame) {
			frame[length++] = (uint8_t)c;
			continue;
		}
		if (length > 0 && below(100) < percent)
			length = harm(frame, length);
		fwrite(frame, 1, length, stdout);
		putchar(c);
		fflush(stdout);
		length = 0;
	}
	return program_finish(EXIT_DONE);
}
