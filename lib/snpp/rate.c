#include "snpp/rate.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <skalibs/djbunix.h>
#include <skalibs/fmtscan.h>
#include <skalibs/uint64.h>

#include "base/durable.h"
#include "snpp/segment.h"

#define PREFIX "rate."

enum { TIME_BYTES = 8 };

struct history {
	int fd;
	size_t count;
	char times[SNPP_LIMIT_PAGES_MAX][TIME_BYTES];
};

/* The name is a stranger's, so it enters the path only in hexadecimal. */
static int
open_file(const struct snpp_spool *spool, const char *name)
{
	char file[sizeof PREFIX + 2 * (size_t)SNPP_NAME_MAX];
	char *at = stpcpy(file, PREFIX);

	for (size_t i = 0; i < SNPP_NAME_MAX && name[i] != '\0'; i++)
		at +=
		    ucharn_fmt(at, &(char){(char)tolower((uint8_t)name[i])}, 1);
	*at = '\0';
	return durable_create(spool->directory, file, O_RDWR, 0600);
}

static void
close_history(struct snpp_spool *spool, const struct history *history)
{
	if (history->fd != -1)
		fd_close(history->fd);
	snpp_spool_unlock(spool);
}

static bool
open_history(struct snpp_spool *spool, const char *name,
    struct history *history)
{
	ssize_t length = -1;

	if (!snpp_spool_lock(spool))
		return false;
	history->fd = open_file(spool, name);
	if (history->fd != -1)
		length =
		    read(history->fd, history->times, sizeof history->times);
	if (length == -1) {
		snpp_spool_failed(spool, "count pages in");
		close_history(spool, history);
		return false;
	}
	history->count = (size_t)length / TIME_BYTES;
	return true;
}

/* A time ahead of the clock would hold a pager shut until it came. */
static millis
time_at(const struct history *history, size_t index, millis latest)
{
	uint64_t time = 0;

	if (index < history->count)
		uint64_unpack(history->times[index], &time);
	return time > (uint64_t)latest ? 0 : (millis)time;
}

static void
set_time(struct snpp_spool *spool, const struct history *history, size_t index,
    millis time)
{
	char bytes[TIME_BYTES];

	uint64_pack(bytes, (uint64_t)time);
	errno = ENOSPC;
	if (pwrite(history->fd, bytes, sizeof bytes,
		(off_t)(index * TIME_BYTES)) != sizeof bytes)
		snpp_spool_failed(spool, "count pages in");
}

millis
snpp_rate_take(struct snpp_spool *spool, const char *name,
    const struct snpp_limit *limit, millis now)
{
	const millis latest = now + limit->window;
	struct history history;
	size_t oldest = 0;

	if (!open_history(spool, name, &history))
		return 0;
	for (size_t i = 1; i < limit->pages; i++)
		if (time_at(&history, i, latest) <
		    time_at(&history, oldest, latest))
			oldest = i;
	const millis wait = time_at(&history, oldest, latest) + limit->window -
	    now;
	if (wait <= 0)
		set_time(spool, &history, oldest, now);
	close_history(spool, &history);
	return wait > 0 ? wait : 0;
}

void
snpp_rate_refund(struct snpp_spool *spool, const char *name, millis taken)
{
	struct history history;

	if (!open_history(spool, name, &history))
		return;
	for (size_t i = 0; i < history.count; i++)
		if (time_at(&history, i, taken) == taken) {
			set_time(spool, &history, i, 0);
			break;
		}
	close_history(spool, &history);
}

void
snpp_rate_sweep(struct snpp_spool *spool, millis now)
{
	DIR *names = snpp_spool_names(spool);
	const struct dirent *entry;
	struct stat file;

	if (names == NULL)
		return;
	while ((entry = readdir(names)) != NULL)
		if (strncmp(entry->d_name, PREFIX, strlen(PREFIX)) == 0 &&
		    fstatat(spool->directory, entry->d_name, &file, 0) == 0 &&
		    file.st_mtime < (now - SNPP_LIMIT_WINDOW_MAX) / SECOND)
			unlinkat(spool->directory, entry->d_name, 0);
	closedir(names);
}
