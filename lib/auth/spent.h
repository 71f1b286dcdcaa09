/*
 * How far a one-time user has got. Each enrolment has a small file, which
 * nocpasswd makes and which a login rewrites in place, in one sector.
 */
#ifndef AUTH_SPENT_H
#define AUTH_SPENT_H

#include "auth/users.h"

enum {
	SPENT_RECORD_BYTES = 20,
	SPENT_PATH_BYTES = sizeof USERS_SPENT "/" + OTP_HEX_BYTES
};

struct spent {
	uint64_t counter;  /* the count last accepted; a token's next counter */
	uint64_t password; /* the one with that count */
};

/* Has a file, so that a decoy can do the same work as a real user. */
const struct user *spent_decoy(void);

/* Does the method need such a file? */
bool spent_is_kept(enum method);

/* Its path in the store, which changes when the user's secret does. */
void spent_path(char out[SPENT_PATH_BYTES], const struct users *,
    const struct user *);

/* The record of a user who has not yet logged in. */
void spent_first(char record[SPENT_RECORD_BYTES], const struct user *);

/*
 * Reads it, and returns a descriptor that holds its lock until closed; or -1.
 */
int spent_open(const struct users *, const struct user *, struct spent *,
    struct fault *);

/* Once this returns true, it is on disk. */
bool spent_write(int fd, const struct spent *);

#endif
