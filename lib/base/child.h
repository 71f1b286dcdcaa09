/* Running another program. */
#ifndef BASE_CHILD_H
#define BASE_CHILD_H

#include <sys/types.h>

#include "base/clock.h"
#include "base/fault.h"

enum { CHILD_DEV_NULL = -1 };

enum child_session {
	CHILD_OUR_GROUP,
	CHILD_OWN_GROUP,   /* so that kill(-pid) ends all that it started */
	CHILD_OWN_TERMINAL /* a new session, controlled by the tty `in` */
};

struct child_setup {
	const char *const *argv; /* found through PATH */
	/* NULL, or a list ending in NULL: NAME=value sets, NAME unsets. */
	const char *const *environment;
	int in, out; /* blocking descriptors, or CHILD_DEV_NULL */
	enum child_session session;
};

/* Starts it with no signal blocked. -1 if it could not be executed. */
pid_t child_start(const struct child_setup *, struct fault *);

/* Gets waitpid's status. False if it is still running at the deadline. */
bool child_wait(pid_t, millis deadline, int *status);

#endif
