#include "snpp/segment.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>

#include <skalibs/djbunix.h>
#include <skalibs/uint64.h>

#include "base/durable.h"
#include "base/number.h"

#define PREFIX "pages."

enum {
	NAME_BYTES = sizeof PREFIX + UINT64_FMT,
	/* A sync after growth must also write the inode, so grow seldom. */
	GROWTH_SLOTS = 100
};

static const char *
name_of(char name[NAME_BYTES], uint64_t segment)
{
	char *digits = stpcpy(name, PREFIX);

	digits[uint64_fmt(digits, segment)] = '\0';
	return name;
}

static off_t
offset_of(uint64_t id)
{
	return (off_t)(id % SNPP_SEGMENT_SLOTS * SNPP_SLOT);
}

bool
snpp_spool_failed(struct snpp_spool *spool, const char *verb)
{
	return fault_system(&spool->fault, "cannot %s the spool %s", verb,
	    spool->path);
}

bool
snpp_spool_sync(struct snpp_spool *spool)
{
	bool synced = !spool->sync_failed;

	if (spool->unsynced && fdatasync(spool->segment_fd) == -1)
		synced = snpp_spool_failed(spool, "sync");
	spool->unsynced = spool->sync_failed = false;
	return synced;
}

static void
leave_segment(struct snpp_spool *spool)
{
	spool->sync_failed = !snpp_spool_sync(spool);
	if (spool->segment_fd != -1)
		fd_close(spool->segment_fd);
	spool->segment_fd = -1;
}

static bool
enter_segment(struct snpp_spool *spool, uint64_t segment)
{
	char name[NAME_BYTES];

	if (spool->segment_fd != -1 && spool->segment == segment)
		return true;
	leave_segment(spool);
	spool->segment = segment;
	spool->segment_fd = openat(spool->directory, name_of(name, segment),
	    O_RDWR | O_NOFOLLOW | O_CLOEXEC);
	return spool->segment_fd != -1;
}

ssize_t
snpp_segment_read(struct snpp_spool *spool, uint64_t id, char *out, size_t size)
{
	ssize_t length = -1;

	if (enter_segment(spool, id / SNPP_SEGMENT_SLOTS))
		length = pread(spool->segment_fd, out, size, offset_of(id));
	else if (errno == ENOENT)
		return 0;
	if (length == -1)
		snpp_spool_failed(spool, "read");
	return length;
}

bool
snpp_segment_write(struct snpp_spool *spool, uint64_t id, size_t offset,
    const char *bytes, size_t length)
{
	if (!enter_segment(spool, id / SNPP_SEGMENT_SLOTS))
		return snpp_spool_failed(spool, "write to");
	spool->unsynced = true;
	errno = ENOSPC; /* which is what a short write means */
	return pwrite(spool->segment_fd, bytes, length,
		   offset_of(id) + (off_t)offset) == (ssize_t)length ||
	    snpp_spool_failed(spool, "write to");
}

/* Real zeros: a write into what fallocate gave still changes metadata. */
bool
snpp_segment_reserve(struct snpp_spool *spool, uint64_t id, size_t size)
{
	const off_t wanted = offset_of(id) + (off_t)size;
	char zeros[SNPP_SLOT] = {0};
	struct iovec slots[GROWTH_SLOTS];
	struct stat file;

	if (!enter_segment(spool, id / SNPP_SEGMENT_SLOTS) ||
	    fstat(spool->segment_fd, &file) == -1)
		return snpp_spool_failed(spool, "write to");
	if (file.st_nlink == 0) { /* it was removed while we had it open */
		leave_segment(spool);
		errno = ENOENT;
		return snpp_spool_failed(spool, "write to");
	}
	if (file.st_size >= wanted)
		return true;
	for (size_t i = 0; i < GROWTH_SLOTS; i++)
		slots[i] = (struct iovec){zeros, sizeof zeros};
	off_t length = lseek(spool->segment_fd, 0, SEEK_END);
	while (length != -1 && length < wanted) {
		const ssize_t n =
		    writev(spool->segment_fd, slots, GROWTH_SLOTS);

		length = n > 0 ? length + n : -1;
	}
	return length != -1 || snpp_spool_failed(spool, "write to");
}

bool
snpp_segment_create(struct snpp_spool *spool, uint64_t segment)
{
	char name[NAME_BYTES];

	leave_segment(spool);
	spool->segment = segment;
	spool->segment_fd = durable_create(spool->directory,
	    name_of(name, segment), O_RDWR, 0600);
	return (spool->segment_fd != -1 && fsync(spool->directory) == 0) ||
	    snpp_spool_failed(spool, "write to");
}

bool
snpp_segment_remove(struct snpp_spool *spool, uint64_t segment)
{
	char name[NAME_BYTES];

	leave_segment(spool);
	return unlinkat(spool->directory, name_of(name, segment), 0) == 0 ||
	    errno == ENOENT || snpp_spool_failed(spool, "tidy");
}

DIR *
snpp_spool_names(struct snpp_spool *spool)
{
	const int fd =
	    openat(spool->directory, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	DIR *names = fd == -1 ? NULL : fdopendir(fd);

	if (names == NULL)
		snpp_spool_failed(spool, "list");
	if (names == NULL && fd != -1)
		fd_close(fd);
	return names;
}

bool
snpp_segment_find(struct snpp_spool *spool, uint64_t after, uint64_t *first,
    uint64_t *last)
{
	DIR *names = snpp_spool_names(spool);
	const struct dirent *entry;
	uint64_t segment;

	*first = *last = 0;
	if (names == NULL)
		return false;
	for (errno = 0; (entry = readdir(names)) != NULL;) {
		if (strncmp(entry->d_name, PREFIX, strlen(PREFIX)) != 0 ||
		    !number_parse(entry->d_name + strlen(PREFIX), 1,
			SNPP_ID_MAX / SNPP_SEGMENT_SLOTS, &segment))
			continue;
		if (segment > after && (*first == 0 || segment < *first))
			*first = segment;
		if (segment > *last)
			*last = segment;
	}
	const bool listed = errno == 0 || snpp_spool_failed(spool, "list");
	closedir(names);
	return listed;
}
