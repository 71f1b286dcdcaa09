#include "base/log.h"

#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <syslog.h>
#include <unistd.h>

#include <skalibs/djbunix.h>
#include <skalibs/strerr.h>
#include <skalibs/uint64.h>

#include "base/clock.h"
#include "base/escape.h"
#include "base/peer.h"

enum {
	LINE_BYTES = 2048,  /* under PIPE_BUF: writers do not interleave */
	VALUE_BYTES = 400,  /* a long value leaves room for those after it */
	PATIENCE_MS = 1000, /* for a full stderr that is non-blocking */
};

struct line {
	size_t length;
	char bytes[LINE_BYTES];
};

static bool to_syslog;
static char peer[PEER_BYTES];

void
log_avoid(int fd)
{
	struct stat theirs, ours;

	if (fstat(fd, &theirs) == -1 || fstat(STDERR_FILENO, &ours) == -1 ||
	    theirs.st_dev != ours.st_dev || theirs.st_ino != ours.st_ino)
		return;
	to_syslog = true;
	/* Connect now: confinement may forbid it later. */
	openlog(PROG, LOG_PID | LOG_NDELAY, LOG_DAEMON);
	fd_move(STDERR_FILENO, open("/dev/null", O_WRONLY));
}

void
log_start(void)
{
	if (peer_address(STDIN_FILENO, peer) != PEER_NO_SOCKET)
		log_avoid(STDIN_FILENO);
}

bool
log_is_syslog(void)
{
	return to_syslog;
}

const char *
log_peer(void)
{
	return peer;
}

static void
append(struct line *line, const char *bytes, size_t length)
{
	const size_t room = sizeof line->bytes - 1 - line->length;

	if (length > room)
		length = room;
	memcpy(line->bytes + line->length, bytes, length);
	line->length += length;
}

static void
append_value(struct line *line, const char *value, size_t length)
{
	char escaped[VALUE_BYTES];

	append(line, escaped,
	    escape_value(escaped, sizeof escaped, value, length));
}

static void
begin(struct line *line)
{
	line->length = 0;
	if (to_syslog || PROG == NULL)
		return;
	append(line, PROG, strlen(PROG));
	append(line, ": ", 2);
}

static void
emit(struct line *line)
{
	struct pollfd log = {.fd = STDERR_FILENO, .events = POLLOUT};
	const int error = errno;

	line->bytes[line->length] = '\n';
	if (to_syslog)
		syslog(LOG_INFO, "%.*s", (int)line->length, line->bytes);
	else
		while (write(log.fd, line->bytes, line->length + 1) == -1 &&
		    (errno == EAGAIN || errno == EINTR) &&
		    wait_until(&log, 1, clock_now() + PATIENCE_MS) > 0)
			continue;
	errno = error;
}

/* Takes an integer with the given length modifier, extending its sign. */
static uint64_t
next_integer(const char *modifier, bool is_signed, va_list *values)
{
	if (modifier[0] == 'l' && modifier[1] == 'l')
		return va_arg(*values, unsigned long long);
	if (modifier[0] == 'l' || modifier[0] == 'z')
		return is_signed ? (uint64_t)va_arg(*values, long)
				 : va_arg(*values, unsigned long);
	return is_signed ? (uint64_t)va_arg(*values, int)
			 : va_arg(*values, unsigned);
}

/* Appends the conversion that follows a %, and returns what is after it. */
static const char *
append_conversion(struct line *line, const char *format, va_list *values)
{
	const char *letter = format + strspn(format, ".*lz");
	char digits[UINT64_FMT + 1];

	if (*letter == 's') {
		const int length = *format == '.' ? va_arg(*values, int) : -1;
		const char *value = va_arg(*values, const char *);

		append_value(line, value,
		    length < 0 ? strlen(value) : (size_t)length);
	} else if (*letter == 'd') {
		const uint64_t n = next_integer(format, true, values);

		append(line, digits, int64_fmt(digits, (int64_t)n));
	} else if (*letter == 'u' || *letter == 'x') {
		const uint64_t n = next_integer(format, false, values);

		append(line, digits,
		    uint64_fmt_generic(digits, n, *letter == 'u' ? 10 : 16));
	} else {
		abort(); /* a mistake in our own format */
	}
	return letter + 1;
}

void
log_event(const char *format, ...)
{
	struct line line;
	va_list values;

	begin(&line);
	va_start(values, format);
	while (*format != '\0') {
		const size_t literal = strcspn(format, "%");

		append(&line, format, literal);
		format += literal;
		if (*format == '%')
			format = append_conversion(&line, format + 1, &values);
	}
	va_end(values);
	if (peer[0] != '\0') {
		append(&line, " peer=", 6);
		append_value(&line, peer, strlen(peer));
	}
	emit(&line);
}

void
log_vmessage(const char *format, va_list values)
{
	char message[LINE_BYTES], escaped[LINE_BYTES];
	struct line line;

	vsnprintf(message, sizeof message, format, values);
	begin(&line);
	append(&line, escaped,
	    escape_text(escaped, sizeof escaped, message, strlen(message)));
	emit(&line);
}

void
log_message(const char *format, ...)
{
	va_list values;

	va_start(values, format);
	log_vmessage(format, values);
	va_end(values);
}
