/* snpp-tap: deliver a page to a paging terminal, on a tty, a modem or TCP. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <termios.h>

#include "base/channel.h"
#include "base/confine.h"
#include "base/escape.h"
#include "base/log.h"
#include "base/net.h"
#include "base/program.h"
#include "base/text.h"
#include "base/tty.h"
#include "snpp/client_message.h"
#include "snpp/tap.h"

static const struct program program = {"snpp-tap",
    "-d tty [-b baud] [-8] [-n number [-i setup]] [option ...] [pager [message ...]]\n"
    "-s host:port [option ...] [pager [message ...]]",
    "Sends a page by TAP. With no message, it is read from stdin. As a\n"
    "delivery program of snppd, it needs no pager.\n"
    "\n"
    "  -d tty        the serial line to the terminal or the modem\n"
    "  -b baud       its speed (default 1200)\n"
    "  -8            8 bits, no parity (default 7 bits, even parity)\n"
    "  -n number     have a Hayes modem dial this\n"
    "  -i setup      a command for the modem first, such as ATM0\n"
    "  -s host:port  reach the terminal, or the modem, by TCP\n"
    "  -p file       the terminal's password is in this file\n"
    "  -o            an old terminal: send blanks for control characters\n"
    "  -t time       wait this long for each answer (default 20)\n"
    "  -v            show the conversation on stderr\n"};

enum {
	FIELD_MAX = 64, /* a password, a telephone number or a modem command */
	LOCK_POLL_MS = 50,
	LOCK_PATIENCE = 15 /* times that for an answer: a few others' calls */
};

struct options {
	const char *tty, *server, *number, *setup;
	uint32_t baud;
	bool eight_bits, verbose;
	millis patience;
	char password[FIELD_MAX + 1];
	struct tap_page page;
};

struct line {
	struct channel channel;
	const struct options *options;
};

static void
show(const char *direction, const char *bytes, size_t length)
{
	char text[4 * sizeof((struct channel *)NULL)->in_bytes + 16];

	escape_text(text, sizeof text, bytes, length);
	fprintf(stderr, "%s %s\n", direction, text);
}

static int
read_byte(void *context, millis deadline)
{
	struct line *line = context;
	buffer *in = &line->channel.in;
	char byte;

	while (buffer_isempty(in)) {
		struct iovec fresh[2];

		if (!wait_for(in->fd, POLLIN, deadline))
			return TAP_READ_LATE;
		const ssize_t n = buffer_fill(in);
		if (n == 0 || (n == -1 && errno != EAGAIN))
			return TAP_READ_ENDED;
		buffer_rpeek(in, fresh);
		if (line->options->verbose)
			show("<", fresh[0].iov_base, fresh[0].iov_len);
	}
	buffer_getnofill(in, &byte, 1);
	return (unsigned char)byte;
}

static void
write_bytes(void *context, const char *bytes, size_t length, millis deadline)
{
	struct line *line = context;

	/* A logon is shown without its password. */
	if (line->options->verbose)
		show(">", bytes,
		    *bytes == TAP_ESC ? strlen("\x1bPG1") : length);
	if (channel_write(&line->channel, bytes, length, deadline))
		channel_flush(&line->channel, deadline);
}

/* Pages take turns on a line. The lock lasts until exit. */
static void
lock_tty(const char *path, millis deadline)
{
	const int fd = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);

	if (fd == -1)
		die_system("cannot open %s", path);
	while (flock(fd, LOCK_EX | LOCK_NB) == -1) {
		if (errno != EWOULDBLOCK)
			die_system("cannot lock %s", path);
		if (clock_now() >= deadline)
			die(EXIT_SYSTEM, "%s is still in use", path);
		wait_until(NULL, 0, clock_now() + LOCK_POLL_MS);
	}
}

static void
set_framing(int fd, const struct options *options)
{
	struct termios modes;

	if (tcgetattr(fd, &modes) == -1)
		die_system("cannot read the modes of %s", options->tty);
	modes.c_cflag &= ~(tcflag_t)(CSIZE | PARODD | CSTOPB | CRTSCTS);
	modes.c_cflag |= CLOCAL | (options->eight_bits ? CS8 : CS7 | PARENB);
	modes.c_cflag |= HUPCL; /* a modem hangs up even if we are killed */
	modes.c_iflag |= IXON;
	/* A pty has no framing, which some C libraries report as EINVAL. */
	if (tcsetattr(fd, TCSANOW, &modes) == -1 && errno != EINVAL)
		die_system("cannot set the modes of %s", options->tty);
	/* What an earlier call left unread is no answer to this one. */
	tcflush(fd, TCIFLUSH);
}

static int
open_line(const struct options *options)
{
	struct fault fault = {0};
	struct endpoint endpoint;
	int fd = -1;

	if (options->tty != NULL) {
		lock_tty(options->tty,
		    clock_now() + LOCK_PATIENCE * options->patience);
		fd = tty_open(options->tty, options->baud, &fault);
	} else if (endpoint_parse(&endpoint, options->server, NULL, &fault)) {
		fd = net_connect(&endpoint, SOCK_STREAM,
		    clock_now() + options->patience, &fault);
	}
	if (fd == -1)
		die_fault(&fault);
	if (options->tty != NULL)
		set_framing(fd, options);
	return fd;
}

static const char *
modem_text(const struct arguments *arguments)
{
	const char *value = arguments->value;
	size_t length = 0;

	while (value[length] >= ' ' && value[length] <= '~')
		length++;
	if (length == 0 || length > FIELD_MAX || value[length] != '\0')
		die(EXIT_USAGE, "-%c %s: not 1 to %d characters of plain ASCII",
		    arguments->letter, value, FIELD_MAX);
	return value;
}

static void
take_option(struct options *options, const struct arguments *arguments)
{
	struct fault fault = {0};

	switch (arguments->letter) {
	case 'd':
		options->tty = arguments->value;
		break;
	case 'b':
		options->baud =
		    (uint32_t)option_number(arguments, 1, UINT32_MAX);
		break;
	case '8':
		options->eight_bits = true;
		break;
	case 'n':
		options->number = modem_text(arguments);
		break;
	case 'i':
		options->setup = modem_text(arguments);
		break;
	case 's':
		options->server = arguments->value;
		break;
	case 'p':
		if (!text_secret(arguments->value, options->password,
			sizeof options->password, &fault))
			die_fault(&fault);
		break;
	case 'o':
		options->page.no_escapes = true;
		break;
	case 't':
		options->patience = option_duration(arguments);
		break;
	case 'v':
		options->verbose = true;
		break;
	}
}

static void
read_options(struct options *options, struct arguments *arguments)
{
	const char *pager = client_delivery_address();
	struct fault fault = {0};

	while (option_next(arguments, "d:b:8n:i:s:p:ot:v") != 0)
		take_option(options, arguments);
	if ((options->tty == NULL) == (options->server == NULL))
		die_usage("give either -d or -s");
	if (options->setup != NULL && options->number == NULL)
		die_usage("-i needs -n");
	if (pager == NULL || *operands_rest(arguments) != NULL)
		pager = operand_required(arguments, "pager");
	options->page.fields[0] = pager;
	options->page.fields[1] =
	    client_message(operands_rest(arguments), &fault);
	if (options->page.fields[1] == NULL)
		die_fault(&fault);
}

int
main(int argc, char **argv)
{
	struct options options = {.baud = 1200, .patience = 20 * SECOND};
	struct line line = {.options = &options};
	struct tap_call call = {.context = &line,
	    .read = read_byte,
	    .write = write_bytes,
	    .now = clock_now};
	struct arguments arguments;

	program_start(&program, &arguments, argc, argv);
	read_options(&options, &arguments);
	call.patience = options.patience;

	const int fd = open_line(&options);
	if (!channel_open(&line.channel, fd, fd))
		die_system("cannot use the line");
	if (!confine(CALLS_BASIC, &call.fault))
		die_fault(&call.fault);

	if (options.number != NULL &&
	    !tap_dial(&call, options.setup, options.number))
		die_fault(&call.fault);
	const bool sent = tap_send(&call, options.password, options.page);
	if (options.number != NULL)
		tap_hang_up(&call);
	if (!sent)
		die_fault(&call.fault);
	if (call.cut_short)
		log_message("the terminal cut the page short");
	return program_finish(EXIT_DONE);
}
