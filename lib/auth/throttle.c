#include "auth/throttle.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "base/durable.h"

enum {
	SLOTS = 1 << 16,
	TABLE_BYTES = SLOTS * sizeof(struct throttle_slot),
	FREE_FAILURES = 8, /* two calls' worth of typing mistakes */
	FIRST_PAUSE_MS = 250,
	PAUSE_MAX_MS = 4000,
	TOKEN_PAUSE_MAX_MS = 10 * 60 * 1000, /* six digits are soon guessed */
	PATIENCE_MS = 5000,
	FORGET_MS = 24 * 60 * 60 * 1000,
	TURN_PATIENCE_MS = 250, /* for a login that is just ending */
	TURN_POLL_MS = 10
};

static bool
open_table(struct users *users, struct fault *fault)
{
	if (users->throttle == -1)
		users->throttle = durable_create(users->directory,
		    USERS_THROTTLE, O_RDWR, 0600);
	return users->throttle != -1 ||
	    fault_system(fault, "cannot open %s/" USERS_THROTTLE, users->path);
}

bool
throttle_make(struct users *users, mode_t mode)
{
	users->throttle =
	    durable_create(users->directory, USERS_THROTTLE, O_RDWR, mode);
	if (users->throttle == -1)
		return false;
	/* Where room can be set aside, a full disk shuts no one out. */
	fallocate(users->throttle, 0, 0, TABLE_BYTES);
	return true;
}

static bool
lock_byte(int fd, int command, short type, off_t offset)
{
	const struct flock byte = {.l_type = type,
	    .l_start = offset,
	    .l_len = 1};

	while (fcntl(fd, command, &byte) == -1)
		if (errno != EINTR)
			return false;
	return true;
}

static void
unlock_byte(int fd, off_t offset)
{
	lock_byte(fd, F_OFD_SETLK, F_UNLCK, offset);
}

millis
throttle_pause(uint32_t failures, enum method method)
{
	const millis most = method_in(method, ANY_TOKEN) ? TOKEN_PAUSE_MAX_MS
							 : PAUSE_MAX_MS;
	millis pause = failures < FREE_FAILURES ? 0 : FIRST_PAUSE_MS;

	for (; failures > FREE_FAILURES && pause < most; failures--)
		pause *= 2;
	return pause < most ? pause : most;
}

static off_t
slot_offset(uint64_t hash)
{
	return (off_t)(hash % SLOTS * sizeof(struct throttle_slot));
}

static bool
lock_slot(struct throttle *throttle, uint64_t hash, struct fault *fault)
{
	struct throttle_slot *slot = &throttle->slot;

	throttle->offset = slot_offset(hash);
	*slot = (struct throttle_slot){0};
	if (!lock_byte(throttle->fd, F_OFD_SETLKW, F_WRLCK, throttle->offset) ||
	    pread(throttle->fd, slot, sizeof *slot, throttle->offset) == -1)
		return fault_system(fault, "cannot read the count of failures");

	/* A date to come means that the clock was set back. */
	const millis now = clock_date();
	if (slot->failed_at > now || slot->failed_at < now - FORGET_MS)
		*slot = (struct throttle_slot){.friend = slot->friend};
	return true;
}

bool
throttle_enter(struct throttle *throttle, struct users *users, const char *name,
    const char *address, enum method method, struct fault *fault)
{
	const millis deadline = clock_now() + PATIENCE_MS;
	const struct throttle_slot *slot = &throttle->slot;
	uint64_t hash = users_hash(users, "throttle", name);
	const uint64_t own = *address ? users_hash(users, address, name) : 0;

	if (!open_table(users, fault))
		return false;
	throttle->fd = users->throttle;
	throttle->caller = (uint32_t)(own >> 32);
	while (lock_slot(throttle, hash, fault)) {
		const millis wait = slot->failed_at - clock_date() +
		    throttle_pause(slot->failures, method);
		const bool is_friend = throttle->caller != 0 &&
		    throttle->caller == slot->friend;

		if (wait <= 0)
			return true;
		unlock_byte(throttle->fd, throttle->offset);
		if (is_friend && hash != own)
			hash = own;
		else if (clock_now() + wait > deadline)
			return false;
		else
			wait_until(NULL, 0, clock_now() + wait);
	}
	return false;
}

static bool
write_slot(int fd, off_t offset, const struct throttle_slot *slot)
{
	errno = ENOSPC; /* for a short write */
	return pwrite(fd, slot, sizeof *slot, offset) == sizeof *slot;
}

/*
 * It is written even if nothing changed: where a wrong answer cannot be
 * counted, a right one must not pass. It is not synced, so a crash may forgive
 * a few failures.
 */
bool
throttle_leave(struct throttle *throttle, bool accepted, struct fault *fault)
{
	struct throttle_slot slot = {.friend = throttle->caller};

	if (!accepted)
		slot = (struct throttle_slot){clock_date(),
		    throttle->slot.failures + 1, throttle->slot.friend};
	const bool kept = write_slot(throttle->fd, throttle->offset, &slot) ||
	    fault_system(fault, "cannot write the count of failures");
	unlock_byte(throttle->fd, throttle->offset);
	return kept;
}

void
throttle_forgive(const struct users *users, const char *name)
{
	write_slot(users->throttle,
	    slot_offset(users_hash(users, "throttle", name)),
	    &(struct throttle_slot){0});
}

/* A lock far past the table's end, where names need not share. */
static off_t
turn_offset(const struct users *users, const char *name)
{
	return TABLE_BYTES + (off_t)(users_hash(users, "turn", name) >> 2);
}

bool
throttle_take_turn(struct users *users, const char *name, struct fault *fault)
{
	const millis deadline = clock_now() + TURN_PATIENCE_MS;
	const off_t offset = turn_offset(users, name);

	if (!open_table(users, fault))
		return false;
	while (!lock_byte(users->throttle, F_OFD_SETLK, F_WRLCK, offset)) {
		if (errno != EAGAIN && errno != EACCES)
			return fault_system(fault,
			    "cannot lock %s/" USERS_THROTTLE, users->path);
		if (clock_now() >= deadline)
			return false;
		wait_until(NULL, 0, clock_now() + TURN_POLL_MS);
	}
	return true;
}

void
throttle_end_turn(const struct users *users, const char *name)
{
	unlock_byte(users->throttle, turn_offset(users, name));
}
