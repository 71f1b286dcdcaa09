/*
 * Slowing guesses down, across connections. Names are hashed into a table of
 * fixed size, so unknown ones are treated alike and cannot fill the disk. A
 * pause has a ceiling and failures are forgotten: nobody is locked out for
 * good.
 */
#ifndef AUTH_THROTTLE_H
#define AUTH_THROTTLE_H

#include "auth/users.h"
#include "base/clock.h"

struct throttle_slot {
	millis failed_at; /* the date of the last failure */
	uint32_t failures;
	uint32_t friend; /* a hash of the address that last logged in */
};

struct throttle {
	int fd;
	off_t offset;
	uint32_t caller;
	struct throttle_slot slot;
};

/* Makes the table, if need be, and opens it. On failure errno says why. */
bool throttle_make(struct users *, mode_t);

/* How long after the last of so many failures the next guess must wait. */
millis throttle_pause(uint32_t failures, enum method);

/*
 * Waits for leave to check one answer, which no one else has for this name
 * until throttle_leave. False if the wait would be long, or on a fault. The
 * address that last logged in is counted apart, so that strangers who guess at
 * a name do not hold up its owner.
 */
bool throttle_enter(struct throttle *, struct users *, const char *name,
    const char *address, enum method, struct fault *);
bool throttle_leave(struct throttle *, bool accepted, struct fault *);

/* Clears a name's count, if it can, in a table that is open. */
void throttle_forgive(const struct users *, const char *name);

/*
 * One login of a name at a time may hold its turn (RFC 2289, section 9). False
 * if another does, or on a fault.
 */
bool throttle_take_turn(struct users *, const char *name, struct fault *);
void throttle_end_turn(const struct users *, const char *name);

#endif
