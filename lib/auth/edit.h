/*
 * Changing the user store. Changes gather in memory under a lock, and then take
 * effect all together or not at all. Logins never wait for them.
 */
#ifndef AUTH_EDIT_H
#define AUTH_EDIT_H

#include "auth/users.h"

struct edit_change;

struct edit {
	struct users users; /* as they were before */
	int lock;
	mode_t file_mode;
	void *by_name; /* a tsearch tree of the changes */
	struct edit_change *first, **last;
};

/* Waits for other editors. With `make`, the folder need not exist. */
bool edit_start(struct edit *, const char *path, bool make, struct fault *);

/* Adds a user, or replaces the one of that name. */
bool edit_put(struct edit *, const struct user *, struct fault *);
bool edit_delete(struct edit *, const char *name, struct fault *);

/* What this edit has put under the name so far, if anything. */
bool edit_find(const struct edit *, const char *name, struct user *);

/* Once this returns true, the changes are on disk. */
bool edit_commit(struct edit *, struct fault *);

/* Drops what was not committed, and the lock. */
void edit_end(struct edit *);

#endif
