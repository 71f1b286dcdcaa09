/* Lets a script be the far end of a PPP line. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include <skalibs/fmtscan.h>

#include "base/program.h"
#include "ppp/hdlc.h"

static const struct program program = {"ppp_hex", "[-d]",
    "Makes each line of hexadecimal, where blanks are ignored, a frame.\n"
    "  -d  the reverse\n"};

static void
encode(void)
{
	static char line[4 * HDLC_FRAME_MAX];
	static uint8_t frame[sizeof line / 2];
	static uint8_t out[HDLC_ENCODED_MAX(sizeof frame)];

	while (fgets(line, sizeof line, stdin) != NULL) {
		size_t length = 0;

		for (const char *at = line; *(at += strspn(at, " \n")) != '\0';
		     at += 2)
			if (ucharn_scan(at, (char *)&frame[length++], 1) == 0)
				die(EXIT_USAGE, "not hexadecimal: %s", at);
		fwrite(out, 1, hdlc_encode(out, HDLC_ACCM_ALL, frame, length),
		    stdout);
		fflush(stdout);
	}
}

static void
decode(void)
{
	static struct hdlc_decoder decoder;
	uint8_t bytes[4096];
	ssize_t got;
	size_t length;

	while ((got = read(STDIN_FILENO, bytes, sizeof bytes)) > 0) {
		const uint8_t *at = bytes;

		while ((length = hdlc_decode(&decoder, &at, bytes + got)) > 0) {
			for (size_t i = 0; i < length; i++)
				printf("%02x", decoder.frame[i]);
			putchar('\n');
			fflush(stdout);
		}
	}
}

int
main(int argc, char **argv)
{
	struct arguments arguments;

	program_start(&program, &arguments, argc, argv);
	if (option_next(&arguments, "d") != 0)
		decode();
	else
		encode();
	return program_finish(EXIT_DONE);
}
