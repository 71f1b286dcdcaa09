#include "base/channel.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include <skalibs/djbunix.h>
#include <skalibs/sig.h>

#include "base/borrow.h"

enum { HANG_UP_MS = 500 };

static bool
make_nonblocking(int fd)
{
	return fd <= STDERR_FILENO ? borrow_nonblocking(fd)
				   : ndelay_on(fd) != -1;
}

bool
channel_open(struct channel *channel, int in, int out)
{
	buffer_init(&channel->in, buffer_read, in, channel->in_bytes,
	    sizeof channel->in_bytes);
	buffer_init(&channel->out, buffer_write, out, channel->out_bytes,
	    sizeof channel->out_bytes);
	return sig_altignore(SIGPIPE) && make_nonblocking(in) &&
	    make_nonblocking(out);
}

bool
channel_flush(struct channel *channel, millis deadline)
{
	while (!buffer_flush(&channel->out))
		if (errno != EAGAIN ||
		    !wait_for(channel->out.fd, POLLOUT, deadline))
			return false;
	return true;
}

bool
channel_write(struct channel *channel, const void *data, size_t length,
    millis deadline)
{
	const char *bytes = data;

	if (length > buffer_available(&channel->out) &&
	    !channel_flush(channel, deadline))
		return false;
	/* What is larger than the buffer goes round it. */
	while (length > buffer_available(&channel->out)) {
		const ssize_t n = fd_write(channel->out.fd, bytes, length);

		if (n >= 0) {
			bytes += n;
			length -= (size_t)n;
		} else if (errno != EAGAIN ||
		    !wait_for(channel->out.fd, POLLOUT, deadline)) {
			return false;
		}
	}
	buffer_putnoflush(&channel->out, bytes, length);
	return true;
}

static enum channel_result
fill(struct channel *channel, millis deadline)
{
	while (channel_flush(channel, deadline) &&
	    wait_for(channel->in.fd, POLLIN, deadline)) {
		const ssize_t n = buffer_fill(&channel->in);

		/* A pty reports its hang-up as EIO. */
		if (n == 0 || (n == -1 && errno == EIO))
			return CHANNEL_END;
		if (n > 0)
			return CHANNEL_OK;
		if (errno != EAGAIN)
			break;
	}
	return errno == ETIMEDOUT ? CHANNEL_TIMEOUT : CHANNEL_FAILED;
}

static enum channel_result
finish_line(char *line, size_t size, size_t length)
{
	if (length > size)
		return CHANNEL_TOO_LONG;
	length--;
	if (length > 0 && line[length - 1] == '\r')
		length--;
	line[length] = '\0';
	return strlen(line) == length ? CHANNEL_OK : CHANNEL_HAS_NUL;
}

enum channel_result
channel_read_line(struct channel *channel, char *line, size_t size,
    millis deadline)
{
	for (size_t length = 0; length < size + CHANNEL_ENDLESS_BYTES;) {
		struct iovec waiting[2];

		if (buffer_isempty(&channel->in)) {
			const enum channel_result result =
			    fill(channel, deadline);

			if (result != CHANNEL_OK)
				return result;
		}
		buffer_rpeek(&channel->in, waiting);
		const char *bytes = waiting[0].iov_base;
		const char *end = memchr(bytes, '\n', waiting[0].iov_len);
		const size_t n = end ? (size_t)(end + 1 - bytes)
				     : waiting[0].iov_len;

		if (length + n <= size)
			memcpy(line + length, bytes, n);
		length += n;
		buffer_rseek(&channel->in, n);
		if (end != NULL)
			return finish_line(line, size, length);
	}
	return CHANNEL_ENDLESS;
}

void
channel_hang_up(struct channel *channel)
{
	const millis deadline = clock_now() + HANG_UP_MS;

	if (!channel_flush(channel, deadline) ||
	    shutdown(channel->out.fd, SHUT_WR) == -1)
		return;
	do
		buffer_rseek(&channel->in, buffer_len(&channel->in));
	while (clock_now() < deadline && fill(channel, deadline) == CHANNEL_OK);
}
