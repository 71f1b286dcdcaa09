/* Enrolling one user. */
#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "auth/edit.h"
#include "auth/entropy.h"
#include "auth/grants.h"
#include "auth/password.h"
#include "auth/secret.h"
#include "auth/spent.h"
#include "auth/throttle.h"
#include "auth/token.h"
#include "base/log.h"
#include "base/number.h"
#include "nocpasswd.h"

static void
read_operands(struct user *user, struct arguments *arguments)
{
	const char *name = operand_required(arguments, "name");
	const char *method = operand_required(arguments, "method");
	const char *grant, *problem = user_name_problem(name);

	if (problem != NULL)
		die(EXIT_USAGE, "%s", problem);
	stpcpy(user->name, name);
	if (!method_parse(method, &user->method))
		die(EXIT_USAGE,
		    "unknown method %s; use none, password, md5, skey, otp-md5, "
		    "otp-sha1, hotp or totp",
		    method);
	while ((grant = operand_next(arguments)) != NULL)
		if (grant[0] == '-')
			die_usage("%s: options go before the name", grant);
		else if ((problem = grants_add(user, grant)) != NULL)
			die(EXIT_USAGE, "grant %s: %s", grant, problem);
}

static void
apply_options(struct user *user, const struct options *options)
{
	const bool is_chain = method_in(user->method, ANY_OTP);
	const uint64_t most = is_chain
	    ? (uint64_t)OTP_COUNT_MAX - options->by_password
	    : UINT32_MAX;
	uint64_t bits;

	if (options->seed != NULL && !is_chain)
		die(EXIT_USAGE, "-s is for skey, otp-md5 and otp-sha1");
	if (options->by_password && !is_chain)
		die(EXIT_USAGE, "-p is for skey, otp-md5 and otp-sha1");
	if (options->count != NULL && !is_chain && user->method != METHOD_HOTP)
		die(EXIT_USAGE, "-n is for skey, otp-md5, otp-sha1 and hotp");
	user->counter = is_chain ? OTP_COUNT_USUAL : 0;
	if (options->count != NULL &&
	    !number_parse(options->count, 0, most, &user->counter))
		die(EXIT_USAGE, "-n %s: not a number from 0 to %" PRIu64,
		    options->count, most);
	if (!is_chain)
		return;
	if (options->by_password && options->seed == NULL &&
	    !isatty(STDIN_FILENO))
		die(EXIT_USAGE,
		    "-p needs -s seed, unless it can ask on a terminal");
	user->counter++; /* what is stored checks the password below it */
	entropy_fill(&bits, sizeof bits);
	otp_seed_from(user->seed, bits);
	if (options->seed != NULL && !otp_seed_parse(user->seed, options->seed))
		die(EXIT_USAGE, "-s %s: a seed is 1 to 16 letters or digits",
		    options->seed);
}

static void
read_secret(char secret[USER_SECRET_MAX + 1], enum method method)
{
	const bool is_token = method_in(method, ANY_TOKEN);
	const char *prompt = "Secret: ";
	char again[USER_SECRET_MAX + 1];
	struct fault fault = {0};

	if (method == METHOD_PASSWORD)
		prompt = "Password: ";
	else if (method_in(method, ANY_OTP))
		prompt = "Pass phrase: ";
	else if (is_token)
		prompt = "Key in base32, or nothing for a new one: ";
	if (!secret_read(prompt, secret, &fault))
		die_fault(&fault);
	if (is_token)
		return;
	if (secret[0] == '\0')
		die(EXIT_USAGE, "the secret is empty; give it on stdin");
	if (!isatty(STDIN_FILENO))
		return;
	if (!secret_read("Again: ", again, &fault))
		die_fault(&fault);
	if (strcmp(secret, again) != 0)
		die(EXIT_USAGE, "the two differ; nothing was changed");
	explicit_bzero(again, sizeof again);
}

static struct otp_challenge
chain_top(const struct user *user)
{
	struct otp_challenge top = {.hash = method_hash(user->method),
	    .count = (unsigned)user->counter};

	memcpy(top.seed, user->seed, sizeof top.seed);
	return top;
}

static void
enrol_chain(struct user *user, const char *phrase)
{
	const struct otp_challenge top = chain_top(user);

	if (strlen(phrase) < OTP_PHRASE_MIN)
		die(EXIT_USAGE, "a pass phrase is at least %d characters",
		    OTP_PHRASE_MIN);
	otp_to_hex(user->secret, otp_compute(&top, phrase));
}

/* The pass phrase then stays with its owner (RFC 2289, section 8). */
static void
enrol_chain_by_password(struct user *user)
{
	const struct otp_challenge top = chain_top(user);
	char challenge[OTP_CHALLENGE_BYTES], answer[USER_SECRET_MAX + 1];
	char prompt[sizeof "Password for : " + sizeof challenge];
	struct fault fault = {0};
	uint64_t passwords[2];

	snprintf(prompt, sizeof prompt,
	    "Password for %s: ", otp_challenge_format(challenge, &top));
	if (!secret_read(prompt, answer, &fault))
		die_fault(&fault);
	if (otp_readings(answer, passwords) == 0)
		die(EXIT_USAGE,
		    "-p needs the answer to %s, as six words or 16 hex digits",
		    challenge);
	otp_to_hex(user->secret, passwords[0]);
}

static void
enrol_token(struct user *user, const char *base32)
{
	struct token_key key = {.length = TOKEN_KEY_USUAL};
	const char *problem;

	if (base32[0] == '\0')
		entropy_fill(key.bytes, key.length);
	else if ((problem = token_key_parse(&key, base32)) != NULL)
		die(EXIT_USAGE, "%s", problem);
	token_key_format(user->secret, &key);
	explicit_bzero(&key, sizeof key);
}

static void
enrol(struct user *user)
{
	char secret[USER_SECRET_MAX + 1];

	read_secret(secret, user->method);
	if (method_in(user->method, ANY_OTP))
		enrol_chain(user, secret);
	else if (method_in(user->method, ANY_TOKEN))
		enrol_token(user, secret);
	else if (user->method != METHOD_PASSWORD)
		stpcpy(user->secret, secret);
	else if (!password_hash(user->secret, secret))
		die_system("cannot hash the password");
	explicit_bzero(secret, sizeof secret);
}

/* Where a chain ends up if it is hashed on past any count that it can have. */
static uint64_t
chain_summit(const struct user *user)
{
	uint64_t password;

	otp_from_hex(user->secret, &password);
	for (uint64_t count = user->counter; count <= OTP_COUNT_MAX; count++)
		password = otp_step(method_hash(user->method), password);
	return password;
}

/* Its passwords have been overheard already (RFC 2289, section 8). */
static bool
is_same_chain(const struct user *old, const struct user *new)
{
	return method_in(new->method, ANY_OTP) &&
	    old->method == new->method &&chain_summit(old) == chain_summit(new);
}

/* A key that was enrolled before goes on from where it had got to. */
static void
catch_up(struct user *user, const struct users *users, struct fault *fault)
{
	struct spent spent;
	const int fd = spent_open(users, user, &spent, fault);

	if (fd == -1)
		return;
	user->counter = spent.counter;
	close(fd);
}

static void
store(const char *path, struct user *user)
{
	struct fault fault = {0};
	struct edit edit;
	struct user old;

	if (!edit_start(&edit, path, true, &fault))
		die_fault(&fault);
	const bool replaces = users_find(&edit.users, user->name, &old, &fault);
	if (replaces && is_same_chain(&old, user))
		fault_input(&fault,
		    "%s has used this seed and pass phrase; change one of them",
		    user->name);
	else if (edit_put(&edit, user, &fault) && edit_commit(&edit, &fault))
		throttle_forgive(&edit.users, user->name);
	if (fault.status == EXIT_DONE && user->method == METHOD_HOTP)
		catch_up(user, &edit.users, &fault);
	edit_end(&edit);
	if (fault.status != EXIT_DONE)
		die_fault(&fault);
	if (replaces)
		log_message("replaced %s, whose method was %s", user->name,
		    method_name(old.method));
}

static void
print_otpauth(const struct user *user)
{
	printf("otpauth://%s/nocutils:", method_name(user->method));
	for (const char *c = user->name; *c != '\0'; c++)
		if (isalnum((unsigned char)*c) || strchr("-._~@", *c) != NULL)
			putchar(*c);
		else
			printf("%%%02X", (unsigned char)*c);
	printf("?secret=%s&issuer=nocutils&algorithm=SHA1&digits=%d",
	    user->secret, TOKEN_DIGITS);
	if (user->method == METHOD_TOTP)
		printf("&period=%d\n", TOKEN_STEP_SECONDS);
	else
		printf("&counter=%" PRIu64 "\n", user->counter);
}

static void
print_first_challenge(const struct user *user)
{
	struct otp_challenge first = chain_top(user);
	char text[OTP_CHALLENGE_BYTES];

	first.count--;
	puts(otp_challenge_format(text, &first));
}

enum exit_status
command_add(const struct options *options, struct arguments *arguments)
{
	struct user user = {0};

	read_operands(&user, arguments);
	apply_options(&user, options);
	if (options->by_password)
		enrol_chain_by_password(&user);
	else if (user.method != METHOD_NONE)
		enrol(&user);
	store(options->users, &user);
	if (method_in(user.method, ANY_TOKEN))
		print_otpauth(&user);
	else if (method_in(user.method, ANY_OTP))
		print_first_challenge(&user);
	return EXIT_DONE;
}
