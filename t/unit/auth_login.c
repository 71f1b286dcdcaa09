/* Logins against a real store: what no conversation can show. */
#include <fcntl.h>
#include <ftw.h>
#include <stdlib.h>
#include <unistd.h>

#include "auth/decoy.h"
#include "auth/edit.h"
#include "auth/grants.h"
#include "auth/login.h"
#include "auth/password.h"
#include "auth/throttle.h"
#include "unit.h"

enum { STORED = 3000 };

static char path[] = "/tmp/auth_login.XXXXXX";
static struct fault fault;
static struct users users;

static void
put(const struct user *user)
{
	struct edit edit;

	if (CHECK(edit_start(&edit, path, true, &fault))) {
		CHECK(edit_put(&edit, user, &fault) &&
		    edit_commit(&edit, &fault));
		edit_end(&edit);
	}
}

static void
add(const char *name, enum method method, const char *secret)
{
	struct user user = {.method = method};

	stpcpy(user.name, name);
	stpcpy(user.secret, secret);
	put(&user);
}

static const char *
attempt(const char *name, unsigned methods, const char *answer)
{
	struct login login;

	CHECK(login_start(&login, &users, name, methods, &fault));
	const bool accepted = login_check(&login, answer, &fault);
	CHECK(accepted == (strcmp(login.reason, "accepted") == 0));
	CHECK(!login_check(&login, answer, &fault));
	CHECK_STRING(fault.text, "");
	return login.reason;
}

static void
only_the_users_own_method_and_secret_pass(void)
{
	const unsigned password = ONLY(METHOD_PASSWORD),
		       none = ONLY(METHOD_NONE);
	char hash[USER_SECRET_MAX + 1];

	CHECK(password_hash(hash, "sesame"));
	add("carol", METHOD_PASSWORD, hash);
	add("guest", METHOD_NONE, "");
	add("alice", METHOD_MD5, "s3cret");
	CHECK_STRING(attempt("carol", password, "sesame"), "accepted");
	CHECK_STRING(attempt("carol", password, hash), "wrong-answer");
	CHECK_STRING(attempt("carol", none, "sesame"), "wrong-method");
	CHECK_STRING(attempt("carol", 0, "sesame"), "wrong-method");
	CHECK_STRING(attempt("guest", none, "anything"), "accepted");
	CHECK_STRING(attempt("alice", ONLY(METHOD_MD5), "s3cret"),
	    "wrong-answer");
	CHECK_STRING(attempt("nobody", none, ""), "unknown-user");
	CHECK_STRING(attempt("", password, ""), "unknown-user");
}

static void
grants_are_those_at_the_verdict(void)
{
	struct user guest = {.name = "guest"};
	struct login login;

	CHECK(grants_add(&guest, "*") == NULL);
	put(&guest);
	CHECK(login_start(&login, &users, "guest", ONLY(METHOD_NONE), &fault));
	CHECK_NUMBER(login.user.grants_length, sizeof "*");
	add("guest", METHOD_NONE, "");
	CHECK(login_check(&login, "", &fault));
	CHECK_NUMBER(login.user.grants_length, 0);
}

static void
the_decoy_password_costs_what_a_real_one_does(void)
{
	const size_t parameters = strlen("$y$j9T$");
	char hash[USER_SECRET_MAX + 1];
	bool right = true;

	CHECK(password_hash(hash, "sesame"));
	CHECK_BYTES(hash, parameters, password_decoy, parameters);
	CHECK(password_check(password_decoy, "", &right) && !right);
}

static void
decoys_have_the_real_mix_of_methods(void)
{
	unsigned counts[METHOD_COUNT] = {0};
	struct login login;
	char name[16];

	add("bob", METHOD_MD5, "x");
	add("dave", METHOD_MD5, "x");
	add("token", METHOD_TOTP, "GEZDGNBVGY3TQOJQ");
	for (int i = 0; i < 4000; i++) {
		snprintf(name, sizeof name, "stranger%d", i);
		CHECK(login_start(&login, &users, name,
		    ONLY(METHOD_MD5) | ANY_OTP | ANY_TOKEN, &fault));
		counts[login.method]++;
	}
	CHECK_NUMBER(counts[METHOD_MD5] + counts[METHOD_TOTP], 4000);
	CHECK(counts[METHOD_TOTP] > 800 && counts[METHOD_TOTP] < 1200);
}

static struct user
decoy_for(int number, unsigned methods)
{
	struct user user = {0};

	snprintf(user.name, sizeof user.name, "stranger%d", number);
	decoy_make(&user, &users, methods);
	return user;
}

/* What no decoy ever shows would prove that a user exists. */
static void
decoys_show_all_that_real_chains_do(void)
{
	unsigned alike_at_two_servers = 0;
	uint64_t least = UINT64_MAX, most = 0;

	add("old", METHOD_SKEY, "0123456789ABCDEF");
	add("new", METHOD_OTP_SHA1, "0123456789ABCDEF");
	CHECK(users_refresh(&users, &fault));
	for (int i = 0; i < 20000 || (least > 0 && i < 1000000); i++) {
		const struct user one =
		    decoy_for(i, ONLY(METHOD_MD5) | ANY_OTP);

		if (one.method == decoy_for(i, ANY_OTP).method)
			alike_at_two_servers |= ONLY(one.method);
		least = one.counter < least ? one.counter : least;
		most = one.counter > most ? one.counter : most;
	}
	CHECK_NUMBER(alike_at_two_servers,
	    ONLY(METHOD_SKEY) | ONLY(METHOD_OTP_SHA1));
	CHECK_NUMBER(least, 0);
	CHECK_NUMBER(most, OTP_COUNT_USUAL + 1);
}

static void
the_pause_has_a_ceiling(void)
{
	CHECK_NUMBER(throttle_pause(7, METHOD_MD5), 0);
	CHECK_NUMBER(throttle_pause(8, METHOD_MD5), 250);
	CHECK_NUMBER(throttle_pause(10, METHOD_MD5), 1000);
	CHECK_NUMBER(throttle_pause(UINT32_MAX, METHOD_MD5), 4000);
	CHECK_NUMBER(throttle_pause(UINT32_MAX, METHOD_TOTP), 600000);
}

static bool
may_try(const char *address)
{
	struct throttle throttle;

	return throttle_enter(&throttle, &users, "victim", address, METHOD_TOTP,
		   &fault) &&
	    throttle_leave(&throttle, false, &fault);
}

/* Rewrites the victim's slot as if a siege had last been seen at that date. */
static void
besiege(struct throttle *throttle, millis date)
{
	const struct throttle_slot slot = {date, 1000, throttle->caller};

	CHECK(pwrite(throttle->fd, &slot, sizeof slot, throttle->offset) ==
	    sizeof slot);
}

static void
a_siege_spares_the_owner_and_is_forgotten(void)
{
	struct throttle owner;

	CHECK(throttle_enter(&owner, &users, "victim", "192.0.2.1", METHOD_TOTP,
	    &fault));
	CHECK(throttle_leave(&owner, true, &fault));
	besiege(&owner, clock_date());
	CHECK(!may_try("192.0.2.66") && !may_try(""));
	CHECK(may_try("192.0.2.1"));

	besiege(&owner, clock_date() - 500 * SECOND);
	CHECK(!may_try("192.0.2.66"));
	besiege(&owner, clock_date() - 601 * SECOND);
	CHECK(may_try("192.0.2.66") && !may_try("192.0.2.66"));
	besiege(&owner, clock_date() - 86401 * SECOND);
	CHECK(may_try("192.0.2.66") && may_try("192.0.2.66"));
	besiege(&owner, clock_date() + 3600 * SECOND);
	CHECK(may_try("192.0.2.66"));
	besiege(&owner, clock_date());
	throttle_forgive(&users, "victim");
	CHECK(may_try("192.0.2.66"));
}

/* Of any bytes; and the first two have one hash, as has the absent third. */
static void
seeded_name(char *name, int number)
{
	static const char *const colliding[] = {"ad2", "aeS", "afp"};

	if (number < 2 || number == STORED) {
		stpcpy(name, colliding[number < 2 ? number : 2]);
		return;
	}
	name += sprintf(name, "%d.", number);
	for (size_t n = seeded_below(USER_NAME_MAX - 5); n > 0; n--)
		*name++ = (char)(1 + seeded_below(255));
	*name = '\0';
}

static void
every_name_stored_is_found_and_no_other(void)
{
	struct user user = {.method = METHOD_MD5, .secret = "x"}, found;
	struct edit edit;

	if (!CHECK(edit_start(&edit, path, false, &fault)))
		return;
	for (int i = 0; i < STORED; i++) {
		seeded_name(user.name, i);
		user.counter = (uint64_t)i;
		CHECK(edit_put(&edit, &user, &fault));
	}
	CHECK(edit_commit(&edit, &fault) && users_refresh(&users, &fault));
	edit_end(&edit);
	unit.seed = 0;
	for (int i = 0; i < 2 * STORED; i++) {
		seeded_name(user.name, i);
		if (users_find(&users, user.name, &found, &fault))
			CHECK_NUMBER(found.counter, i);
		else
			CHECK(i >= STORED);
	}
	CHECK_STRING(fault.text, "");
}

static int
remove_one(const char *name, const struct stat *file, int kind, struct FTW *at)
{
	(void)file, (void)kind, (void)at;
	return remove(name);
}

int
main(void)
{
	if (mkdtemp(path) == NULL || !users_open(&users, path, &fault))
		return EXIT_SYSTEM;
	RUN(only_the_users_own_method_and_secret_pass);
	RUN(grants_are_those_at_the_verdict);
	RUN(the_decoy_password_costs_what_a_real_one_does);
	RUN(decoys_have_the_real_mix_of_methods);
	RUN(decoys_show_all_that_real_chains_do);
	RUN(the_pause_has_a_ceiling);
	RUN(a_siege_spares_the_owner_and_is_forgotten);
	RUN(every_name_stored_is_found_and_no_other);
	nftw(path, remove_one, 4, FTW_DEPTH | FTW_PHYS);
	return finish();
}
