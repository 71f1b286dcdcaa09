/* Reading the user store: a folder, described in nocutils-users(5). */
#ifndef AUTH_USERS_H
#define AUTH_USERS_H

#include <sys/types.h>

#include "auth/database.h"
#include "auth/user.h"
#include "base/fault.h"

#define USERS_FILE "users.cdb"
#define USERS_THROTTLE "throttle"
#define USERS_SPENT "spent"

enum { USERS_VERSION = 1, USERS_KEY_BYTES = 32 };

/* The record under the empty name, as stored. */
struct users_header {
	char version[4];
	uint8_t key[USERS_KEY_BYTES];
	char census[METHOD_COUNT][4]; /* users of each method */
};

struct users {
	const char *path;
	int directory;
	int throttle; /* -1 until a login needs it */
	struct database database;
	ino_t inode;    /* the database's */
	unsigned loads; /* goes up whenever the users may have changed */
	struct users_header header;
};

/* Its descriptors close on exec. Logins work after confine: see login.h. */
bool users_open(struct users *, const char *path, struct fault *);
void users_close(struct users *);

/* Catches up with nocpasswd, if that has run since. */
bool users_refresh(struct users *, struct fault *);

/* False if there is no such user, and also, with the fault set, on damage. */
bool users_find(const struct users *, const char *name, struct user *,
    struct fault *);

/* The next user, from a cursor that starts at 0. Ends like users_find. */
bool users_next(const struct users *, uint32_t *cursor, struct user *,
    struct fault *);

/* A hash of two strings that only a holder of this store can foresee. */
uint64_t users_hash(const struct users *, const char *purpose,
    const char *text);

#endif
