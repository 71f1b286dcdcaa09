#include "auth/decoy.h"

#include <string.h>

#include <skalibs/uint32.h>

#include "auth/password.h"

/* Good as hex and as base32. No answer is ever accepted for it. */
static const char secret[] = "DEC2DEC2DEC2DEC2";

static uint32_t
census(const struct users *users, enum method method, unsigned methods)
{
	uint32_t count;

	uint32_unpack_big(users->header.census[method], &count);
	return method_in(method, methods) ? count : 0;
}

/* Each name keeps its place on a scale, so a new user changes few decoys. */
static enum method
draw_method(const struct users *users, uint64_t bits, unsigned methods)
{
	const uint64_t place = bits >> 40;
	uint64_t total = 0, below = 0;
	enum method method;

	for (method = 0; method < METHOD_COUNT; method++)
		total += census(users, method, methods);
	for (method = 0; method < METHOD_COUNT; method++) {
		below += census(users, method, methods);
		if (method_in(method, methods) &&
		    (total == 0 || below > place * total >> 24))
			return method;
	}
	return METHOD_PASSWORD;
}

/* Like a real user, it shows its own method to every server that takes it. */
static enum method
choose_method(const struct users *users, const char *name, unsigned methods)
{
	const uint64_t bits = users_hash(users, "method", name);
	const enum method own = draw_method(users, bits, ~0U);

	return method_in(own, methods)
	    ? own
	    : draw_method(users, bits << 32, methods);
}

/* Real chains start at the usual count, many have not gone far, and few end. */
static uint64_t
choose_count(uint64_t bits)
{
	const uint64_t whole = OTP_COUNT_USUAL + 1;
	const uint64_t used = (uint32_t)bits % (whole + 1);

	return whole - (used >> (bits >> 32) % 12);
}

void
decoy_make(struct user *user, const struct users *users, unsigned methods)
{
	user->method = choose_method(users, user->name, methods);
	stpcpy(user->secret,
	    user->method == METHOD_PASSWORD ? password_decoy : secret);
	otp_seed_from(user->seed, users_hash(users, "seed", user->name));
	user->counter = choose_count(users_hash(users, "count", user->name));
	user->grants_length = 0;
}
