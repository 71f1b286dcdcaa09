/* Calls a loopback port often, as an SNPP client that awaits each reply. */
#include <arpa/inet.h>
#include <netinet/in.h>
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/number.h"
#include "base/program.h"

static const struct program program = {"snpp_calls",
    "[-e | -i] port calls [command ...]",
    "Prints the calls made a second. Every reply must be 2xx.\n"
    "\n"
    "  -e  expect nothing but the end of each call\n"
    "  -i  leave all calls open, and wait to be killed\n"};

static int
dial(uint16_t port)
{
	const struct sockaddr_in address = {.sin_family = AF_INET,
	    .sin_port = htons(port),
	    .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
	const int fd = socket(AF_INET, SOCK_STREAM, 0);

	if (fd == -1 ||
	    connect(fd, (const struct sockaddr *)&address, sizeof address) ==
		-1)
		die_system("cannot call port %u", port);
	return fd;
}

static void
hear(int fd)
{
	char reply[512] = "";
	size_t length = 0;

	while (length == 0 || reply[length - 1] != '\n') {
		const ssize_t n =
		    read(fd, reply + length, sizeof reply - 1 - length);

		if (n <= 0)
			die(EXIT_NO, "no reply");
		length += (size_t)n;
	}
	if (reply[0] != '2')
		die(EXIT_NO, "wrong reply: %s", reply);
}

static void
converse(int fd, const char *const *commands)
{
	for (hear(fd); *commands != NULL; commands++) {
		dprintf(fd, "%s\r\n", *commands);
		hear(fd);
	}
}

int
main(int argc, char **argv)
{
	struct arguments arguments;
	uint64_t port, calls;
	int mode = 0;

	program_start(&program, &arguments, argc, argv);
	for (int letter; (letter = option_next(&arguments, "ei")) != 0;)
		mode = letter;
	if (!number_parse(operand_required(&arguments, "port"), 1, 65535,
		&port) ||
	    !number_parse(operand_required(&arguments, "calls"), 1, 1000000,
		&calls))
		die_usage("the port and the calls must be numbers");

	const millis start = clock_now();
	for (uint64_t i = 0; i < calls; i++) {
		const int fd = dial((uint16_t)port);

		if (mode != 'e')
			converse(fd, operands_rest(&arguments));
		else if (read(fd, &(char){0}, 1) != 0)
			die(EXIT_NO, "the call did not just end");
		if (mode != 'i')
			close(fd);
	}
	printf("%.1f\n",
	    1000.0 * (double)calls / (double)(clock_now() - start));
	if (mode == 'i' && fflush(stdout) == 0)
		pause();
	return program_finish(EXIT_DONE);
}
