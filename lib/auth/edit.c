#include "auth/edit.h"

#include <errno.h>
#include <fcntl.h>
#include <search.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <skalibs/cdbmake.h>
#include <skalibs/djbunix.h>
#include <skalibs/uint32.h>

#include "auth/entropy.h"
#include "auth/spent.h"
#include "auth/throttle.h"
#include "base/durable.h"

#define DRAFT "." USERS_FILE ".new"

struct edit_change {
	struct edit_change *next;
	size_t length; /* of the record; 0 to delete */
	bool is_superseded;
	char name[]; /* then the record */
};

static bool
cannot_write(const struct edit *edit, const char *name, struct fault *fault)
{
	return fault_system(fault, "cannot write %s/%s", edit->users.path,
	    name);
}

/* Private, unless the folder is plainly meant for a group: mode 770. */
static bool
choose_modes(struct edit *edit, struct fault *fault)
{
	struct stat folder;

	if (fstat(edit->users.directory, &folder) == -1)
		return cannot_write(edit, "", fault);
	edit->file_mode = (folder.st_mode & 077) == 070 ? 0660 : 0600;
	umask(edit->file_mode == 0660 ? 007 : 077);
	return true;
}

bool
edit_start(struct edit *edit, const char *path, bool make, struct fault *fault)
{
	struct users *users = &edit->users;

	*edit = (struct edit){.lock = -1, .last = &edit->first};
	if (make) {
		const int made = durable_directory(AT_FDCWD, path, 0700);

		if (made == -1)
			return fault_system(fault, "cannot make %s", path);
		fd_close(made);
	}
	if (!users_open(users, path, fault) || !choose_modes(edit, fault))
		return false;
	edit->lock =
	    durable_create(users->directory, "lock", O_RDWR, edit->file_mode);
	if (edit->lock == -1 || flock(edit->lock, LOCK_EX) == -1)
		return cannot_write(edit, "lock", fault);
	if (!users_refresh(users, fault))
		return false;
	if (users->database.fd == -1)
		entropy_fill(users->header.key, sizeof users->header.key);
	else
		database_map(&users->database);
	return true;
}

static int
compare_names(const void *a, const void *b)
{
	return strcmp(a, b);
}

static struct edit_change *
change_at(void *node)
{
	char *name = *(char **)node;

	return (void *)(name - offsetof(struct edit_change, name));
}

static bool
decode(const struct edit_change *change, struct user *user)
{
	const size_t size = strlen(change->name) + 1;

	memcpy(user->name, change->name, size);
	return user_decode(user, change->name + size, change->length);
}

static bool
note(struct edit *edit, const char *name, const char *record, size_t length,
    struct fault *fault)
{
	struct edit_change *change =
	    calloc(1, sizeof *change + strlen(name) + 1 + length);

	if (change == NULL)
		return fault_system(fault, "cannot hold so many users");
	change->length = length;
	memcpy(stpcpy(change->name, name) + 1, record, length);
	*edit->last = change;
	edit->last = &change->next;

	char **node = tsearch(change->name, &edit->by_name, compare_names);
	if (node == NULL)
		return fault_system(fault, "cannot hold so many users");
	change_at(node)->is_superseded = *node != change->name;
	*node = change->name;
	return true;
}

bool
edit_put(struct edit *edit, const struct user *user, struct fault *fault)
{
	char record[USER_RECORD_MAX];

	return note(edit, user->name, record, user_encode(user, record), fault);
}

bool
edit_delete(struct edit *edit, const char *name, struct fault *fault)
{
	return note(edit, name, "", 0, fault);
}

bool
edit_find(const struct edit *edit, const char *name, struct user *user)
{
	void *node = tfind(name, &edit->by_name, compare_names);

	return node != NULL && decode(change_at(node), user);
}

/* A file that is there stays: the same key again must not revive its codes. */
static bool
make_spent(const struct edit *edit, const struct user *user)
{
	const mode_t mode = edit->file_mode;
	char path[SPENT_PATH_BYTES], record[SPENT_RECORD_BYTES];

	spent_path(path, &edit->users, user);
	spent_first(record, user);
	const char *name = strchr(path, '/') + 1;
	const int folder =
	    durable_directory(edit->users.directory, USERS_SPENT, mode | 0110);
	if (folder == -1)
		return false;
	const bool made = faccessat(folder, name, F_OK, 0) == 0
	    ? fsync(folder) == 0
	    : durable_replace(folder, name, record, sizeof record, mode);
	fd_close(folder);
	return made;
}

static bool
add_user(struct edit *edit, cdbmaker *maker, const struct user *user)
{
	char *census = edit->users.header.census[user->method];
	char record[USER_RECORD_MAX];
	uint32_t count;

	uint32_unpack_big(census, &count);
	uint32_pack_big(census, count + 1);
	return cdbmake_add(maker, user->name, (unsigned)strlen(user->name),
	    record, (unsigned)user_encode(user, record));
}

static bool
write_users(struct edit *edit, int fd, struct fault *fault)
{
	struct users_header *header = &edit->users.header;
	cdbmaker maker = CDBMAKER_ZERO;
	uint32_t cursor = 0;
	struct user user;
	bool ok = cdbmake_start(&maker, fd);

	uint32_pack_big(header->version, USERS_VERSION);
	memset(header->census, 0, sizeof header->census);
	while (ok && users_next(&edit->users, &cursor, &user, fault))
		if (tfind(user.name, &edit->by_name, compare_names) == NULL)
			ok = add_user(edit, &maker, &user);
	for (const struct edit_change *c = edit->first; ok && c; c = c->next)
		if (!c->is_superseded && decode(c, &user))
			ok = add_user(edit, &maker, &user) &&
			    (!spent_is_kept(user.method) ||
				(make_spent(edit, spent_decoy()) &&
				    make_spent(edit, &user)));
	return ok &&
	    cdbmake_add(&maker, "", 0, (const char *)header, sizeof *header) &&
	    cdbmake_finish(&maker) && fault->status == EXIT_DONE;
}

static bool
replace_users(struct edit *edit, struct fault *fault)
{
	const int folder = edit->users.directory;

	unlinkat(folder, DRAFT, 0);
	const int fd =
	    durable_create(folder, DRAFT, O_WRONLY | O_EXCL, edit->file_mode);
	if (fd == -1)
		return cannot_write(edit, USERS_FILE, fault);
	const bool replaced = write_users(edit, fd, fault) && fsync(fd) == 0 &&
	    renameat(folder, DRAFT, folder, USERS_FILE) == 0 &&
	    fsync(folder) == 0;
	if (!replaced) {
		cannot_write(edit, USERS_FILE, fault);
		unlinkat(folder, DRAFT, 0);
	}
	fd_close(fd);
	return replaced;
}

/* One that a crash leaves behind does no harm. */
static void
remove_old_spent(const struct edit *edit, const char *name)
{
	char before[SPENT_PATH_BYTES], now[SPENT_PATH_BYTES] = "";
	struct user user;

	if (!users_find(&edit->users, name, &user, &(struct fault){0}) ||
	    !spent_is_kept(user.method))
		return;
	spent_path(before, &edit->users, &user);
	if (edit_find(edit, name, &user))
		spent_path(now, &edit->users, &user);
	if (strcmp(before, now) != 0)
		unlinkat(edit->users.directory, before, 0);
}

bool
edit_commit(struct edit *edit, struct fault *fault)
{
	/* Made here, where it gets the mode that every server needs. */
	if (!throttle_make(&edit->users, edit->file_mode))
		return cannot_write(edit, USERS_THROTTLE, fault);
	if (!replace_users(edit, fault))
		return false;
	for (const struct edit_change *c = edit->first; c != NULL; c = c->next)
		remove_old_spent(edit, c->name);
	return true;
}

static void
keep(void *name)
{
	(void)name;
}

void
edit_end(struct edit *edit)
{
	tdestroy(edit->by_name, keep);
	for (struct edit_change *c = edit->first, *next; c != NULL; c = next) {
		next = c->next;
		explicit_bzero(c->name, strlen(c->name) + 1 + c->length);
		free(c);
	}
	fd_close(edit->lock);
	users_close(&edit->users);
}
