#include "line.h"

#include <errno.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "base/borrow.h"
#include "base/program.h"
#include "base/tty.h"
#include "capture.h"

/*
 * Large writes make a fast line faster, but on a slow one whatever is queued
 * delays the echoes behind it. So a batch is what the line takes in a moment.
 */
enum { BATCH_BYTES_MIN = 1024, BATCH_MS = 20 };

static int
open_tty(const char *path, uint32_t baud)
{
	struct fault fault = {0};
	/* Lock first, lest we change the modes under another link. */
	const int fd = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);

	if (fd == -1)
		die_system("cannot open %s", path);
	if (!isatty(fd))
		die(EXIT_USAGE, "%s is not a terminal", path);
	if (flock(fd, LOCK_EX | LOCK_NB) == -1 && errno == EWOULDBLOCK)
		die(EXIT_SYSTEM, "%s is in use", path);
	if (!tty_raw(fd, baud, &fault))
		die_fault(&fault);
	return fd;
}

static void
borrow_standard(int fd, uint32_t baud)
{
	struct fault fault = {0};
	const int on = 1;

	if (isatty(fd) && !tty_raw(fd, baud, &fault))
		die_fault(&fault);
	if (!borrow_nonblocking(fd))
		die_system("cannot use the line");
	/* Frames are gathered here already. On other lines this just fails. */
	setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
}

void
line_open(struct line *line, const struct options *options)
{
	if (options->tty != NULL) {
		line->in = line->out = open_tty(options->tty, options->baud);
	} else {
		line->in = STDIN_FILENO;
		line->out = STDOUT_FILENO;
		if (options->baud != 0 && !isatty(line->in))
			die(EXIT_USAGE,
			    "-S needs a terminal: give one with -d");
		borrow_standard(line->in, options->baud);
		borrow_standard(line->out, options->baud);
	}
	line->batch = BATCH_BYTES_MIN;
}

void
line_close(struct line *line)
{
	borrow_give_back();
	close(line->in);
	if (line->out != line->in)
		close(line->out);
}

static bool
is_passing(int error)
{
	return error == EAGAIN || error == EINTR;
}

void
line_read(struct line *line)
{
	const ssize_t got = read(line->in, line->input, sizeof line->input);

	line->unread = line->read_end = line->input;
	if (got > 0) {
		line->read_end += got;
		line->bytes_in += (uint64_t)got;
	} else if (got == 0 || !is_passing(errno)) {
		line->hung_up = true;
	}
}

const uint8_t *
line_next_frame(struct line *line, uint32_t accm, size_t *length)
{
	line->decoder.accm = accm;
	*length = hdlc_decode(&line->decoder, &line->unread, line->read_end);
	if (*length == 0)
		return NULL;
	capture_frame(RECEIVED, line->decoder.frame, *length);
	return line->decoder.frame;
}

static bool
fits(const struct line *line, size_t length)
{
	return HDLC_ENCODED_MAX(length) <= sizeof line->output - line->queued;
}

void
line_send(struct line *line, uint32_t accm, const uint8_t *frame, size_t length)
{
	if (!fits(line, length) && line->written > 0) {
		line->queued -= line->written;
		memmove(line->output, line->output + line->written,
		    line->queued);
		line->written = 0;
	}
	if (!fits(line, length))
		return;
	capture_frame(SENT, frame, length);
	line->queued +=
	    hdlc_encode(line->output + line->queued, accm, frame, length);
}

millis
line_slow_at(const struct line *line)
{
	return line->lagging ? line->lagging_since + BATCH_MS : NEVER;
}

/* After the line has taken all that was queued. */
static void
fit_batch(struct line *line)
{
	const millis lag = line->lagging ? clock_now() - line->lagging_since
					 : 0;

	if (lag >= BATCH_MS) {
		for (millis left = lag;
		     left >= BATCH_MS && line->batch > BATCH_BYTES_MIN;
		     left /= 2)
			line->batch /= 2;
	} else if (!line_has_room(line) && line->batch < LINE_BATCH_BYTES) {
		line->batch *= 2;
		/* A fast pipe should hold two. Other lines just refuse. */
		if (line->batch == LINE_BATCH_BYTES)
			fcntl(line->out, F_SETPIPE_SZ, 2 * LINE_BATCH_BYTES);
	}
}

void
line_write(struct line *line)
{
	if (line_is_idle(line))
		return;
	const ssize_t taken = write(line->out, line->output + line->written,
	    line->queued - line->written);
	if (taken > 0) {
		line->written += (size_t)taken;
		line->bytes_out += (uint64_t)taken;
	} else if (!is_passing(errno)) {
		line->hung_up = true;
	}
	if (line->written == line->queued) {
		fit_batch(line);
		line->written = line->queued = 0;
		line->lagging = false;
	} else if (!line->lagging) {
		line->lagging = true;
		line->lagging_since = clock_now();
	}
}

void
line_discard(struct line *line)
{
	line_write(line);
	const uint8_t *flag = memchr(line->output + line->written, HDLC_FLAG,
	    line->queued - line->written);
	if (flag != NULL)
		line->queued = (size_t)(flag - line->output) + 1;
}
