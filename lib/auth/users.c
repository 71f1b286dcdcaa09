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

/* A name and its record, as stored. */
struct entry {
	struct database_field key, value;
	char name[USER_NAME_MAX], record[USER_RECORD_MAX];
};

static void
prepare(struct entry *entry)
{
	entry->key =
	    (struct database_field){entry->name, sizeof entry->name, 0};
	entry->value =
	    (struct database_field){entry->record, sizeof entry->record, 0};
}

static enum database_result
find(const struct users *users, const char *name, struct entry *entry)
{
	prepare(entry);
	return database_find(&users->database, name, &entry->key,
	    &entry->value);
}

static bool
read_header(struct users *users, struct fault *fault)
{
	struct entry header;
	uint32_t version;

	if (find(users, "", &header) != DATABASE_FOUND ||
	    header.value.length < sizeof version)
		return damaged(users, fault);
	uint32_unpack_big(header.record, &version);
	if (version != USERS_VERSION)
		return fault_input(fault,
		    "%s/" USERS_FILE " is of version %u; only %d is known",
		    users->path, version, USERS_VERSION);
	if (header.value.length != sizeof users->header)
		return damaged(users, fault);
	memcpy(&users->header, header.record, sizeof users->header);
	return true;
}

static bool
load(struct users *users, struct fault *fault)
{
	struct database *database = &users->database;
	struct stat file;

	database_close(database);
	users->inode = 0;
	users->loads++;
	users->header = (struct users_header){0};
	database->fd =
	    openat(users->directory, USERS_FILE, O_RDONLY | O_CLOEXEC);
	if (database->fd == -1 && errno == ENOENT)
		return true; /* a new folder: nobody may log in yet */
	if (database->fd == -1 || fstat(database->fd, &file) == -1)
		return fault_system(fault, "cannot read %s/" USERS_FILE,
		    users->path);
	database->size = (uint32_t)file.st_size;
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
	    .database.fd = -1,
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
	database_close(&users->database);
	fd_close(users->directory);
	if (users->throttle != -1)
		fd_close(users->throttle);
}

/* The descriptor keeps the old inode alive, so a new file cannot reuse it. */
bool
users_refresh(struct users *users, struct fault *fault)
{
	struct stat file;

	return (fstatat(users->directory, USERS_FILE, &file, 0) == 0 &&
		   file.st_ino == users->inode) ||
	    load(users, fault);
}

/* The entry's secret is wiped, whoever's it was. */
static bool
take(const struct users *users, enum database_result result,
    struct entry *entry, struct user *user, struct fault *fault)
{
	if (result == DATABASE_FOUND &&
	    !user_decode(user, entry->record, entry->value.length))
		result = DATABASE_DAMAGED;
	explicit_bzero(entry->record, USER_RECORD_MAX - USER_GRANTS_MAX);
	if (result != DATABASE_FOUND)
		return result == DATABASE_DAMAGED && damaged(users, fault);
	memcpy(user->name, entry->name, entry->key.length);
	user->name[entry->key.length] = '\0';
	return true;
}

bool
users_find(const struct users *users, const char *name, struct user *user,
    struct fault *fault)
{
	struct entry entry;

	return name[0] != '\0' &&
	    take(users, find(users, name, &entry), &entry, user, fault);
}

bool
users_next(const struct users *users, uint32_t *cursor, struct user *user,
    struct fault *fault)
{
	enum database_result result;
	struct entry entry;

	prepare(&entry);
	do
		result = database_next(&users->database, cursor, &entry.key,
		    &entry.value);
	while (result == DATABASE_FOUND && entry.key.length == 0);
	return take(users, result, &entry, user, fault);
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
