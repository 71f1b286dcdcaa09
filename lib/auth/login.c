#include "auth/login.h"

#include <string.h>

#include <skalibs/djbunix.h>

#include "auth/decoy.h"
#include "auth/digest.h"
#include "auth/login_steps.h"
#include "auth/password.h"
#include "auth/spent.h"
#include "auth/throttle.h"
#include "auth/token.h"
#include "base/log.h"

enum {
	HOTP_WINDOW = 10, /* presses of the button that never reached us */
	TOTP_DRIFT = 1    /* steps, either way */
};

struct answer {
	const char *text;
	/* For METHOD_MD5. */
	const uint8_t *digest;
	uint8_t id;
	struct bytes challenge;
};

static const char *const prompts[METHOD_COUNT] = {
    [METHOD_NONE] = "Who are you?",
    [METHOD_PASSWORD] = "Password",
    [METHOD_HOTP] = "Token code",
    [METHOD_TOTP] = "Token code",
};

static bool
failed(const struct fault *fault)
{
	return fault->status != EXIT_DONE;
}

void
login_make_decoy(struct login *login, const char *reason)
{
	if (!login->is_decoy)
		login->reason = reason;
	login->is_decoy = true;
}

int
login_open_spent(const struct login *login, struct spent *spent,
    struct fault *fault)
{
	if (!login->is_decoy)
		return spent_open(login->users, &login->user, spent, fault);
	const int fd =
	    spent_open(login->users, spent_decoy(), spent, &(struct fault){0});
	*spent = (struct spent){.counter = login->user.counter};
	return fd;
}

bool
login_begin(struct login *login, struct users *users, const char *name,
    unsigned methods, struct fault *fault)
{
	struct user *user = &login->user, real;

	*login = (struct login){.users = users, .reason = "no-answer"};
	if (!users_refresh(users, fault))
		return false;
	login->loads = users->loads;
	memcpy(user->name, name, strnlen(name, USER_NAME_MAX));
	decoy_make(user, users, methods); /* for everyone, to take as long */
	if (!users_find(users, name, &real, fault))
		login_make_decoy(login, "unknown-user");
	else if (!method_in(real.method, methods))
		login_make_decoy(login, "wrong-method");
	else
		*user = real;
	explicit_bzero(real.secret, sizeof real.secret);

	login->method = user->method;
	if (prompts[login->method] != NULL)
		stpcpy(login->challenge, prompts[login->method]);
	return !failed(fault);
}

bool
login_start_direct(struct login *login, struct users *users, const char *name,
    unsigned methods, struct fault *fault)
{
	return login_begin(login, users, name, methods & ~ANY_OTP, fault);
}

static bool
advance_token(const struct user *user, const char *text, struct spent *spent)
{
	const uint64_t least = spent->counter;
	uint64_t first = least, counter = 0;
	unsigned window = HOTP_WINDOW;
	struct token_key key;

	if (user->method == METHOD_TOTP) {
		first = (uint64_t)(clock_date() / SECOND) / TOKEN_STEP_SECONDS -
		    TOTP_DRIFT;
		window = 2 * TOTP_DRIFT + 1;
	}
	const bool found = token_key_parse(&key, user->secret) == NULL &&
	    token_find(&key, text, first, window, &counter);
	explicit_bzero(&key, sizeof key);
	spent->counter = counter + 1;
	return found && counter >= least;
}

static bool
spend(const struct login *login, const char *text, struct fault *fault)
{
	struct spent spent = {0};
	const int fd = login_open_spent(login, &spent, fault);
	bool right = method_in(login->method, ANY_OTP)
	    ? login->advance_chain(login, text, &spent)
	    : advance_token(&login->user, text, &spent);

	if (fd == -1)
		return false;
	if (right && !login->is_decoy && !spent_write(fd, &spent))
		right = fault_system(fault, "cannot write in %s/" USERS_SPENT,
		    login->users->path);
	fd_close(fd);
	return right;
}

static bool
is_right(const struct login *login, const struct answer *answer,
    struct fault *fault)
{
	const char *secret = login->user.secret;
	uint8_t wanted[MD5_BYTES];
	bool right;

	if ((login->method == METHOD_MD5) != (answer->digest != NULL))
		return false;
	switch (login->method) {
	case METHOD_NONE:
		return true;
	case METHOD_PASSWORD:
		return password_check(secret, answer->text, &right)
		    ? right
		    : fault_system(fault, "cannot check a password");
	case METHOD_MD5:
		digest_chap(answer->id, secret, answer->challenge, wanted);
		return digest_equal(wanted, answer->digest, sizeof wanted);
	default:
		return spend(login, answer->text, fault);
	}
}

/* nocpasswd may have shut the user out, or cut the grants, meanwhile. */
static bool
look_again(struct login *login, struct fault *fault)
{
	const struct user *before = &login->user;
	struct user now;

	if (!users_refresh(login->users, fault))
		return false;
	if (login->users->loads == login->loads)
		return true;
	if (!users_find(login->users, before->name, &now, fault) ||
	    now.method != before->method ||
	    strcmp(now.secret, before->secret) != 0)
		login_make_decoy(login, "changed");
	else if (!login->is_decoy)
		login->user = now;
	explicit_bzero(now.secret, sizeof now.secret);
	return !failed(fault);
}

static bool
check_throttled(struct login *login, const struct answer *answer,
    struct fault *fault)
{
	struct throttle throttle;

	if (!throttle_enter(&throttle, login->users, login->user.name,
		log_peer(), login->method, fault)) {
		login->reason = "throttled";
		return false;
	}
	const bool accepted = look_again(login, fault) &&
	    is_right(login, answer, fault) && !login->is_decoy;
	if (!login->is_decoy)
		login->reason = accepted ? "accepted" : "wrong-answer";
	login->was_checked = throttle_leave(&throttle, accepted, fault) &&
	    !failed(fault);
	return accepted && login->was_checked;
}

static bool
judge(struct login *login, const struct answer *answer, struct fault *fault)
{
	/* An answer out of turn is no guess, and is not held against anyone. */
	const bool out_of_turn = method_in(login->method, ANY_OTP) &&
	    !login->has_turn;
	const bool accepted = !login->is_over && !out_of_turn &&
	    check_throttled(login, answer, fault);

	if (failed(fault))
		login->reason = "fault";
	if (!accepted && !login->is_over)
		login->user.grants_length = 0;
	login_abandon(login);
	return accepted;
}

bool
login_check(struct login *login, const char *answer, struct fault *fault)
{
	return judge(login, &(struct answer){.text = answer}, fault);
}

bool
login_check_md5(struct login *login, uint8_t id, const uint8_t *challenge,
    size_t length, const uint8_t answer[LOGIN_MD5_BYTES], struct fault *fault)
{
	return judge(login,
	    &(struct answer){"", answer, id, {challenge, length}}, fault);
}

void
login_abandon(struct login *login)
{
	if (login->has_turn)
		throttle_end_turn(login->users, login->user.name);
	login->has_turn = false;
	login->is_over = true;
	explicit_bzero(login->user.secret, sizeof login->user.secret);
}
