#include "mib/roster.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/clock.h"
#include "ppp/post.h"

/* Changes within one tick of the kernel's clock leave the same time stamp. */
enum { TICK_MS_MAX = 20 };

void
roster_free(struct roster *roster)
{
	if (roster->folder.fd != -1)
		close(roster->folder.fd);
	free(roster->links);
	*roster = (struct roster){.folder = {-1, roster->folder.path}};
}

/* False for a file that is no link's, or that another file stands for. */
static bool
link_of(const struct link_folder *folder, const char *file,
    char name[IF_NAMESIZE])
{
	const char *suffix = strrchr(file, '.');

	if (suffix == NULL || suffix - file >= IF_NAMESIZE)
		return false;
	memcpy(name, file, (size_t)(suffix - file));
	name[suffix - file] = '\0';
	if (!link_name_check(name, &(struct fault){0}))
		return false;
	if (strcmp(suffix, ".settings") != 0)
		return strcmp(suffix, ".status") == 0;

	const struct link_file status = link_file(name, ".status");
	return faccessat(folder->fd, status.name, F_OK, 0) == -1;
}

static bool
add(struct roster *roster, const char *file)
{
	struct roster_link link = {0};
	struct link_status status;

	if (!link_of(&roster->folder, file, link.name))
		return true;
	link.unreadable = !link_post_read(&roster->folder, link.name, &status,
	    &(struct fault){0});
	if (!link.unreadable) {
		link.index = status.index;
		link.running = status.state != LINK_DOWN;
	}
	if (roster->count == roster->room) {
		const size_t room = 2 * roster->room + 64;
		struct roster_link *links =
		    realloc(roster->links, room * sizeof link);

		if (links == NULL)
			return false;
		roster->links = links;
		roster->room = room;
	}
	roster->links[roster->count++] = link;
	return true;
}

static int
by_claim(const void *left, const void *right)
{
	const struct roster_link *a = left, *b = right;

	if (a->index != b->index)
		return a->index < b->index ? -1 : 1;
	if (a->running != b->running)
		return a->running ? -1 : 1;
	return strcmp(a->name, b->name);
}

static bool
list(struct roster *roster)
{
	DIR *directory = opendir(roster->folder.path);
	const struct dirent *entry;

	if (directory == NULL)
		return false;
	do {
		errno = 0;
		entry = readdir(directory);
	} while (entry != NULL && add(roster, entry->d_name));

	const int error = errno;
	closedir(directory);
	if (roster->count > 0)
		qsort(roster->links, roster->count, sizeof *roster->links,
		    by_claim);
	errno = error;
	return error == 0;
}

static bool
is_current(const struct roster *roster)
{
	const struct stat *then = &roster->listed;
	struct stat now;

	return roster->settled && stat(roster->folder.path, &now) == 0 &&
	    now.st_dev == then->st_dev && now.st_ino == then->st_ino &&
	    now.st_mtim.tv_sec == then->st_mtim.tv_sec &&
	    now.st_mtim.tv_nsec == then->st_mtim.tv_nsec;
}

bool
roster_refresh(struct roster *roster, struct fault *fault)
{
	const struct timespec *changed = &roster->listed.st_mtim;
	const millis started = clock_date();

	if (is_current(roster))
		return true;
	roster_free(roster);
	if (!link_folder_open(&roster->folder, roster->folder.path, false,
		fault))
		return false;
	if (fstat(roster->folder.fd, &roster->listed) == -1 || !list(roster)) {
		roster->count = 0;
		return fault_system(fault, "cannot list %s",
		    roster->folder.path);
	}
	roster->settled = llabs(changed->tv_sec * SECOND +
			      changed->tv_nsec / 1000000 - started) >
	    TICK_MS_MAX;
	return true;
}

const struct roster_link *
roster_from(const struct roster *roster, uint64_t index)
{
	size_t low = 0, high = roster->count;

	while (low < high) {
		const size_t middle = low + (high - low) / 2;

		if (roster->links[middle].index < index)
			low = middle + 1;
		else
			high = middle;
	}
	return low < roster->count ? &roster->links[low] : NULL;
}

const struct roster_link *
roster_at(const struct roster *roster, uint32_t index)
{
	const struct roster_link *link = roster_from(roster, index);

	return index != 0 && link != NULL && link->index == index ? link : NULL;
}

const struct roster_link *
roster_named(const struct roster *roster, const char *name)
{
	for (size_t i = 0; i < roster->count; i++)
		if (strcmp(roster->links[i].name, name) == 0)
			return &roster->links[i];
	return NULL;
}

const struct roster_link *
roster_rival(const struct roster *roster, const struct roster_link *link)
{
	const struct roster_link *next = link + 1;

	if (link->index == 0 || next == roster->links + roster->count ||
	    next->index != link->index || next->running != link->running)
		return NULL;
	return next;
}
