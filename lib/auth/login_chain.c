/* Logins by one-time password. Apart, so that snppd links no dictionary. */
#include <string.h>

#include <skalibs/djbunix.h>

#include "auth/digest.h"
#include "auth/login_steps.h"
#include "auth/throttle.h"

static bool
advance_chain(const struct login *login, const char *text, struct spent *spent)
{
	uint64_t readings[2];

	if (spent->counter != login->otp.count + 1)
		return false;
	for (size_t i = 0, n = otp_readings(text, readings); i < n; i++) {
		const uint64_t next = otp_step(login->otp.hash, readings[i]);

		if (digest_equal(&next, &spent->password, sizeof next)) {
			*spent = (struct spent){login->otp.count, readings[i]};
			return true;
		}
	}
	return false;
}

/*
 * Only one login at a time is shown a chain's true seed. Were a second shown it
 * too, a listener there could hand in the first one's answer.
 */
static bool
ask_otp(struct login *login, struct fault *fault)
{
	const char *name = login->user.name;
	struct otp_challenge *otp = &login->otp;
	struct spent spent = {0};

	login->has_turn = throttle_take_turn(login->users, name, fault);
	const int fd = login_open_spent(login, &spent, fault);
	if (fd != -1)
		fd_close(fd);
	otp->hash = method_hash(login->method);
	otp->count = spent.counter > 0 ? (unsigned)spent.counter - 1 : 0;
	memcpy(otp->seed, login->user.seed, sizeof otp->seed);
	if (!login->has_turn || spent.counter == 0) {
		const char *reason = login->has_turn ? "exhausted" : "busy";

		login_make_decoy(login, reason);
		otp_seed_from(otp->seed,
		    users_hash(login->users, reason, name));
	}
	otp_challenge_format(login->challenge, otp);
	login->advance_chain = advance_chain;
	return fault->status == EXIT_DONE;
}

bool
login_start(struct login *login, struct users *users, const char *name,
    unsigned methods, struct fault *fault)
{
	return login_begin(login, users, name, methods, fault) &&
	    (!method_in(login->method, ANY_OTP) || ask_otp(login, fault));
}
