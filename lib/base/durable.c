#include "base/durable.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <skalibs/allreadwrite.h>
#include <skalibs/djbunix.h>

enum { OPEN_DIRECTORY = O_RDONLY | O_DIRECTORY | O_CLOEXEC };

static void
hand_to_owner(int directory, int fd)
{
	struct stat folder, file;

	if (directory == AT_FDCWD || geteuid() != 0 ||
	    fstat(directory, &folder) == -1 || folder.st_uid == 0)
		return;
	/* A second link could be one that the owner made to root's own file. */
	if (fstat(fd, &file) == -1 ||
	    (!S_ISDIR(file.st_mode) && file.st_nlink != 1))
		return;
	/* Where root may not give files away, they work as they are. */
	if (fchown(fd, folder.st_uid, folder.st_gid) == -1)
		return;
}

static bool
sync_parent(int directory)
{
	const int parent = openat(directory, "..", OPEN_DIRECTORY);

	if (parent == -1)
		return false;
	const bool synced = fsync(parent) == 0;
	fd_close(parent);
	return synced;
}

int
durable_directory(int parent, const char *name, mode_t mode)
{
	/* In a service's folder, a link could lead root anywhere. */
	int fd = openat(parent, name,
	    OPEN_DIRECTORY | (parent == AT_FDCWD ? 0 : O_NOFOLLOW));

	if (fd != -1 || errno != ENOENT)
		return fd;
	if (mkdirat(parent, name, mode) == -1 && errno != EEXIST)
		return -1;
	fd = openat(parent, name, OPEN_DIRECTORY | O_NOFOLLOW);
	if (fd == -1)
		return -1;
	hand_to_owner(parent, fd);
	if (sync_parent(fd))
		return fd;
	fd_close(fd);
	return -1;
}

int
durable_create(int directory, const char *name, int flags, mode_t mode)
{
	const int fd = openat(directory, name,
	    flags | O_CREAT | O_NOFOLLOW | O_CLOEXEC, mode);

	if (fd != -1)
		hand_to_owner(directory, fd);
	return fd;
}

int
durable_lock(int directory, const char *name)
{
	const int fd = durable_create(directory, name, O_RDWR, 0600);

	while (fd != -1 && flock(fd, LOCK_EX) == -1)
		if (errno != EINTR) {
			fd_close(fd);
			return -1;
		}
	return fd;
}

bool
durable_replace(int directory, const char *name, const void *bytes,
    size_t length, mode_t mode)
{
	char draft[NAME_MAX + 1];

	if (snprintf(draft, sizeof draft, ".%s.new", name) > NAME_MAX) {
		errno = ENAMETOOLONG;
		return false;
	}
	unlinkat(directory, draft, 0);
	const int fd =
	    durable_create(directory, draft, O_WRONLY | O_EXCL, mode);
	if (fd == -1)
		return false;
	const bool written = allwrite(fd, bytes, length) == length &&
	    fsync(fd) == 0;
	fd_close(fd);
	if (written && renameat(directory, draft, directory, name) == 0)
		return fsync(directory) == 0;

	const int error = errno;
	unlinkat(directory, draft, 0);
	errno = error;
	return false;
}
