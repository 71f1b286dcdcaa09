#include "ppp/folder.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/durable.h"

enum { FOLDER_MODE = 0755 };

/* What fails here shows when the folder itself is made. */
static void
make_parents(const char *path)
{
	char parent[PATH_MAX];

	for (size_t i = 0; path[i] != '\0' && i < sizeof parent; i++) {
		parent[i] = '\0';
		if (i > 0 && path[i] == '/') {
			const int fd =
			    durable_directory(AT_FDCWD, parent, FOLDER_MODE);

			if (fd != -1)
				close(fd);
		}
		parent[i] = path[i];
	}
}

bool
link_folder_open(struct link_folder *folder, const char *path, bool make,
    struct fault *fault)
{
	folder->path = path;
	folder->fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (folder->fd == -1 && errno == ENOENT && make) {
		make_parents(path);
		folder->fd = durable_directory(AT_FDCWD, path, FOLDER_MODE);
	}
	if (folder->fd != -1)
		return true;
	if (errno == ENOENT || errno == ENOTDIR || errno == EACCES)
		return fault_input(fault,
		    "cannot open the state folder %s: %s; -s names another",
		    path, strerror(errno));
	return fault_system(fault, "cannot open the state folder %s", path);
}

bool
link_name_check(const char *name, struct fault *fault)
{
	const size_t length = strlen(name);
	bool good = length > 0 && length < IF_NAMESIZE && name[0] != '.';

	for (size_t i = 0; i < length; i++)
		good = good && name[i] > ' ' && name[i] <= '~' &&
		    strchr("/:%", name[i]) == NULL;
	return good ||
	    fault_input(fault,
		"\"%.40s\" is no name for a link: use 1 to %d ASCII characters, "
		"with no blank, /, : or %%, and no dot first",
		name, IF_NAMESIZE - 1);
}

struct link_file
link_file(const char *name, const char *suffix)
{
	struct link_file file;

	snprintf(file.name, sizeof file.name, "%s%s", name, suffix);
	return file;
}

void
link_folder_share(const struct link_folder *folder, int fd)
{
	struct stat parent, file;

	/* A second link could be one that the owner made to root's own file. */
	if (fstat(folder->fd, &parent) == -1 || fstat(fd, &file) == -1 ||
	    file.st_nlink != 1)
		return;

	const mode_t writers = parent.st_mode & 0222;
	if (fchmod(fd, writers | writers << 1) == -1 ||
	    fchown(fd, (uid_t)-1, parent.st_gid) == -1 ||
	    fchown(fd, parent.st_uid, (gid_t)-1) == -1)
		return;
}
