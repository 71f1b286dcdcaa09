#include "ppp/post.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <skalibs/djbunix.h>

#include "base/clock.h"
#include "base/durable.h"

/*
 * The bytes of the status file that a link locks. It takes the second only
 * once it has replaced what a killed link left there.
 */
enum lock { CLAIMED, PUBLISHED };

enum {
	OPEN_QUIETLY = O_NONBLOCK | O_NOFOLLOW | O_CLOEXEC,
	/* A write takes microseconds, and even a stopped link finishes it. */
	READ_TRIES = 5
};

static struct flock
lock_on(enum lock which)
{
	return (struct flock){.l_type = F_WRLCK,
	    .l_whence = SEEK_SET,
	    .l_start = which,
	    .l_len = 1};
}

static bool
take(int fd, enum lock which)
{
	struct flock lock = lock_on(which);

	return fcntl(fd, F_SETLK, &lock) == 0;
}

static bool
is_held(int fd, enum lock which)
{
	struct flock lock = lock_on(which);

	return fcntl(fd, F_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
}

static int
claim(const struct link_folder *folder, const char *name, struct fault *fault)
{
	const struct link_file file = link_file(name, ".status");
	const int fd = durable_create(folder->fd, file.name, O_RDWR, 0644);
	struct stat claimed;

	if (fd == -1) {
		fault_system(fault, "cannot open %s/%s", folder->path,
		    file.name);
		return -1;
	}
	/* With no link to it, the file was removed before we had the lock. */
	if (take(fd, CLAIMED) && fstat(fd, &claimed) == 0 &&
	    claimed.st_nlink == 1)
		return fd;
	fd_close(fd);
	fault_set(fault, EXIT_SYSTEM, "the link %s in %s is in use", name,
	    folder->path);
	return -1;
}

/* Making it anew changes the folder, which tells managers to list it again. */
static int
make_wake(const struct link_folder *folder, const char *name)
{
	const struct link_file file = link_file(name, ".wake");

	unlinkat(folder->fd, file.name, 0);
	if (mkfifoat(folder->fd, file.name, 0600) == -1)
		return -1;
	/* Being a writer too, we never see the end of the file. */
	const int fd = openat(folder->fd, file.name, O_RDWR | OPEN_QUIETLY);
	if (fd != -1)
		link_folder_share(folder, fd);
	return fd;
}

bool
link_post_claim(struct link_post *post, const struct link_folder *folder,
    const char *name, const struct link_status *status, struct fault *fault)
{
	post->status = claim(folder, name, fault);
	if (post->status == -1)
		return false;
	post->length = LINK_STATUS_BYTES;
	if (link_post_publish(post, status) && take(post->status, PUBLISHED)) {
		post->wake = make_wake(folder, name);
		if (post->wake != -1)
			return true;
	}
	fd_close(post->status);
	return fault_system(fault, "cannot publish the link %s in %s", name,
	    folder->path);
}

bool
link_post_publish(struct link_post *post, const struct link_status *status)
{
	char text[LINK_STATUS_BYTES];
	const size_t length = link_status_format(text, status);

	errno = ENOSPC; /* the cause of a short write */
	if (pwrite(post->status, text, length, 0) != (ssize_t)length ||
	    (length < post->length &&
		ftruncate(post->status, (off_t)length) == -1))
		return false;
	post->length = length;
	return true;
}

bool
link_post_woken(const struct link_post *post)
{
	char knocks[4096];

	return read(post->wake, knocks, sizeof knocks) > 0;
}

static enum link_status_result
read_status(int fd, struct link_status *status)
{
	char text[LINK_STATUS_BYTES];
	const ssize_t length = pread(fd, text, sizeof text - 1, 0);

	text[length > 0 ? length : 0] = '\0';
	return link_status_parse(text, status);
}

/* A restart of the machine hands the interfaces' numbers out again. */
static bool
predates_boot(int fd)
{
	struct stat file;

	return fstat(fd, &file) == 0 &&
	    file.st_mtime + 1 < (clock_date() - clock_now()) / SECOND;
}

static enum link_status_result
read_post(int fd, struct link_status *status)
{
	const bool running = is_held(fd, PUBLISHED);
	enum link_status_result result = read_status(fd, status);

	for (int i = 1; running && result == LINK_STATUS_TORN && i < READ_TRIES;
	     i++) {
		wait_until(NULL, 0, clock_now() + 1);
		result = read_status(fd, status);
	}
	if (running || result == LINK_STATUS_UNKNOWN_VERSION)
		return result;
	/* A status is never synced, so a crash may leave anything. */
	if (result == LINK_STATUS_TORN || predates_boot(fd))
		*status = (struct link_status){0};
	status->state = LINK_DOWN;
	return LINK_STATUS_OK;
}

bool
link_post_read(const struct link_folder *folder, const char *name,
    struct link_status *status, struct fault *fault)
{
	const struct link_file file = link_file(name, ".status");
	const int fd = openat(folder->fd, file.name, O_RDONLY | OPEN_QUIETLY);

	*status = (struct link_status){0};
	if (fd == -1)
		return errno == ENOENT ||
		    fault_system(fault, "cannot open %s/%s", folder->path,
			file.name);

	const enum link_status_result result = read_post(fd, status);
	fd_close(fd);
	if (result == LINK_STATUS_UNKNOWN_VERSION)
		return fault_input(fault,
		    "%s/%s has an unknown version; this program reads 1",
		    folder->path, file.name);
	if (result == LINK_STATUS_TORN)
		return fault_set(fault, EXIT_SYSTEM, "%s/%s is damaged",
		    folder->path, file.name);
	if (status->state != LINK_OPENED)
		status->terms = (struct bridged_terms){0};
	return true;
}

bool
link_post_wake(const struct link_folder *folder, const char *name,
    struct fault *fault)
{
	const struct link_file file = link_file(name, ".wake");
	/* Being a reader too, we get no SIGPIPE from a link that just ended. */
	const int fd = openat(folder->fd, file.name, O_RDWR | OPEN_QUIETLY);
	struct stat fifo;

	if (fd == -1 && errno == ENOENT)
		return true;
	/* A full pipe has been knocked on already. */
	const bool woken = fd != -1 && fstat(fd, &fifo) == 0 &&
	    (!S_ISFIFO(fifo.st_mode) || write(fd, "", 1) == 1 ||
		errno == EAGAIN);
	if (fd != -1)
		fd_close(fd);
	return woken ||
	    fault_system(fault, "cannot tell the link through %s/%s",
		folder->path, file.name);
}

bool
link_post_remove(const struct link_folder *folder, const char *name,
    struct fault *fault)
{
	const struct link_file wake = link_file(name, ".wake");
	const struct link_file status = link_file(name, ".status");
	const int fd = claim(folder, name, fault);

	if (fd == -1)
		return false;
	unlinkat(folder->fd, wake.name, 0);
	const bool removed = unlinkat(folder->fd, status.name, 0) == 0;
	fd_close(fd);
	return removed ||
	    fault_system(fault, "cannot remove %s/%s", folder->path,
		status.name);
}
