/* What t/lib/eap.bash would otherwise start four programs for. */
#include <stdio.h>
#include <unistd.h>

#include "base/program.h"

static const struct program program = {"eap_hex", "[text]",
    "Prints in hex the text, or else one EAP packet from stdin.\n"};

enum { HEADER_BYTES = 4, PATIENCE_MS = 30000 };

/* A byte at a time, to leave the next packet unread. */
static void
print_packet(void)
{
	const millis deadline = clock_now() + PATIENCE_MS;
	size_t length = 0;
	uint8_t byte;

	for (size_t at = 0; at < HEADER_BYTES || at < length; at++) {
		if (!wait_for(STDIN_FILENO, POLLIN, deadline) ||
		    read(STDIN_FILENO, &byte, 1) != 1)
			die(EXIT_NO, "no whole packet came");
		if (at == 2 || at == 3)
			length = length << 8 | byte;
		printf("%02X", byte);
	}
}

int
main(int argc, char **argv)
{
	struct arguments arguments;

	program_start(&program, &arguments, argc, argv);
	const char *text = operand_next(&arguments);
	if (text == NULL)
		print_packet();
	else
		while (*text != '\0')
			printf("%02X", (uint8_t)*text++);
	return program_finish(EXIT_DONE);
}
