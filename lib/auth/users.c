#include "auth/users.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>

#include <skalibs/djbunix.h>
#include <skalibs/uint32.h>
#include <skalibs/uint64.h>

#include "auth/digest.h"

static bool
damaged(const struct users *users, struct fault *fault)
{
	return fault_set(fault, EXIT_SYSTEM, "%s/" USERS_FILE " is damaged",
	    users->path);
}

/* skalibs hands back a damaged record's lengths unchecked. */
static bool
is_mapped(const struct users *users, cdb_data data)
{
	return (uintptr_t)data.s - (uintptr_t)users->map.map +
	    (uint64_t)data.len <=
	    users->map.size;
}

static bool
read_header(struct users *users, struct fault *fault)
{
	cdb_data header;
	uint32_t version;

	if (cdb_find(&users->map, &header, "", 0) != 1 ||
	    !is_mapped(users, header) || header.len < sizeof version)
		return damaged(users, fault);
	uint32_unpack_big(header.s, &version);
	if (version != USERS_VERSION)
		return fault_input(fault,
		    "%s/" USERS_FILE " is of version %u; only %d is known",
		    users->path, version, USERS_VERSION);
	if (header.len != sizeof users->header)
		return damaged(users, fault);
	memcpy(&users->header, header.s, sizeof users->header);
	return true;
}

static void
forget(struct users *users)
{
	if (users->map.map != NULL)
		cdb_free(&users->map);
	users->inode = 0;
	users->header = (struct users_header){0};
}

static bool
load(struct users *users, struct fault *fault)
{
	const int fd =
	    openat(users->directory, USERS_FILE, O_RDONLY | O_CLOEXEC);
	struct stat file;

	forget(users);
	if (fd == -1 && errno == ENOENT)
		return true; /* a new folder: nobody may log in yet */
	const bool mapped = fd != -1 && fstat(fd, &file) == 0 &&
	    cdb_init_fromfd(&users->map, fd);
	if (fd != -1)
		fd_close(fd);
	if (!mapped)
		return fault_system(fault, "cannot read %s/" USERS_FILE,
		    users->path);
	if (!read_header(users, fault))
		return false;
	users->inode = file.st_ino;
	return true;
}

bool
users_open(struct users *users, const char *path, struct fault *fault)
{
	*users = (struct users){
	    .path = path,
	    .directory = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC),
	    .throttle = -1,
	};
	if (users->directory != -1)
		return load(users, fault);
	if (errno == ENOENT || errno == ENOTDIR)
		return fault_input(fault,
		    "%s is not a user store; nocpasswd add makes one", path);
	return fault_system(fault, "cannot open %s", path);
}

void
users_close(struct users *users)
{
	forget(users);
	fd_close(users->directory);
	if (users->throttle != -1)
		fd_close(users->throttle);
}

/* The mapping keeps the old inode alive, so a new file cannot reuse it. */
bool
users_refresh(struct users *users, struct fault *fault)
{
	struct stat file;

	return (fstatat(users->directory, USERS_FILE, &file, 0) == 0 &&
		   file.st_ino == users->inode) ||
	    load(users, fault);
}

static bool
decode(const struct users *users, cdb_data name, cdb_data record,
    struct user *user, struct fault *fault)
{
	if (name.len > USER_NAME_MAX || !is_mapped(users, record) ||
	    !user_decode(user, record.s, record.len))
		return damaged(users, fault);
	memmove(user->name, name.s, name.len);
	user->name[name.len] = '\0';
	return true;
}

bool
users_find(const struct users *users, const char *name, struct user *user,
    struct fault *fault)
{
	const cdb_data key = {name, (uint32_t)strnlen(name, USER_NAME_MAX + 1)};
	cdb_data record;

	if (users->map.map == NULL || key.len == 0)
		return false;
	const int found = cdb_find(&users->map, &record, key.s, key.len);
	if (found == -1)
		return damaged(users, fault);
	return found == 1 && decode(users, key, record, user, fault);
}

bool
users_next(const struct users *users, uint32_t *cursor, struct user *user,
    struct fault *fault)
{
	cdb_data name, record;
	int found;

	if (users->map.map == NULL)
		return false;
	if (*cursor == 0)
		cdb_traverse_init(cursor);
	do
		found = cdb_traverse_next(&users->map, &name, &record, cursor);
	while (found == 1 && name.len == 0 && is_mapped(users, record));
	if (found == -1)
		return damaged(users, fault);
	return found == 1 && decode(users, name, record, user, fault);
}

/* The key is secret and the result cut short, so it cannot be extended. */
uint64_t
users_hash(const struct users *users, const char *purpose, const char *text)
{
	const struct bytes parts[] = {
	    {users->header.key, sizeof users->header.key},
	    {purpose, strlen(purpose) + 1},
	    {text, strlen(text)},
	};
	char digest[SHA1_BYTES];
	uint64_t hash;

	digest_parts(DIGEST_SHA1, parts, COUNT_OF(parts), (uint8_t *)digest);
	uint64_unpack_big(digest, &hash);
	return hash;
}
