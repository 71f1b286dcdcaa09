/*
 * One attempt to log in:
 *
 *	users_open(&users, path, &fault);
 *	confine_path(path, PATH_WRITE, &fault);
 *	confine(CALLS_FILES, &fault);
 *	login_start(&login, &users, name, ONLY(METHOD_PASSWORD), &fault);
 *	... send login.challenge, read the answer ...
 *	if (login_check(&login, answer, &fault)) ...
 *
 * An unknown user, or one with another method, gets a decoy: a stable challenge
 * and the same work, then a refusal. So treat every name alike.
 */
#ifndef AUTH_LOGIN_H
#define AUTH_LOGIN_H

#include "auth/spent.h"
#include "auth/users.h"

enum {
	/* Wait no longer for an answer: other logins may be waiting too. */
	LOGIN_ANSWER_SECONDS = 120,
	LOGIN_MD5_BYTES = 16
};

struct login;

/* Is the answer right? If so, it moves the record on past it. */
typedef bool login_advancer(const struct login *, const char *answer,
    struct spent *);

struct login {
	/* What to ask with: the user's, or the decoy's. */
	enum method method;
	/* `otp-md5 99 seed`, `Password`, `Token code` or `Who are you?` */
	char challenge[OTP_CHALLENGE_BYTES];
	/* How it ended, for the log and never for the peer: `unknown-user`. */
	const char *reason;
	/* False if the verdict came from a fault, a throttle or a busy name. */
	bool was_checked;
	struct user user; /* for grants_allow, once the login is accepted */

	struct users *users;
	unsigned loads; /* the store's, when the user was looked up */
	struct otp_challenge otp;
	login_advancer *advance_chain; /* see login_chain.c */
	bool is_decoy, has_turn, is_over;
};

/*
 * Looks the name up, for a set of methods; with 0, as for a type that is not
 * known, it is always a decoy. False only on a fault.
 */
bool login_start(struct login *, struct users *, const char *name,
    unsigned methods, struct fault *);

/* The same where no challenge can be shown, and so without ANY_OTP. */
bool login_start_direct(struct login *, struct users *, const char *name,
    unsigned methods, struct fault *);

/*
 * Gives the one verdict. A one-time answer is spent on disk first. After
 * repeated failures it may sleep for 5 seconds. If the store failed, it returns
 * false and sets the fault.
 */
bool login_check(struct login *, const char *answer, struct fault *);

/* The same for METHOD_MD5, whose answer is to the caller's own challenge. */
bool login_check_md5(struct login *, uint8_t id, const uint8_t *challenge,
    size_t length, const uint8_t answer[LOGIN_MD5_BYTES], struct fault *);

/* Ends an attempt that will get no answer. Exiting does too. */
void login_abandon(struct login *);

#endif
