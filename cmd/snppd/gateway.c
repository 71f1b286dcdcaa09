/* What a session asks of the world, and the confinement that it does so in. */
#include <fcntl.h>
#include <time.h>
#include <unistd.h>

#include <skalibs/random.h>

#include "auth/login.h"
#include "base/confine.h"
#include "base/log.h"
#include "snppd.h"

static const struct settings *settings;
static struct snpp_directory directory;
static struct snpp_spool spool;
static struct users users;

static bool
is_down(void)
{
	if (settings->down != NULL)
		return access(settings->down, F_OK) == 0;
	return settings->spool != NULL &&
	    faccessat(spool.directory, "down", F_OK, 0) == 0;
}

static uint64_t
random_below(uint64_t bound)
{
	uint64_t bits;

	random_buf((char *)&bits, sizeof bits);
	return bits % bound;
}

/* SNPP cannot carry a challenge, which leaves the methods that need none. */
static enum snpp_answer
log_in(const char *name, const char *password)
{
	static struct login login;
	struct fault fault = {0};

	if (settings->users == NULL)
		return SNPP_YES; /* HylaFAX always logs in */
	const bool accepted =
	    login_start_direct(&login, &users, name,
		ONLY(METHOD_NONE) | ONLY(METHOD_PASSWORD) | ANY_TOKEN,
		&fault) &&
	    login_check(&login, password, &fault);
	if (fault.status != EXIT_DONE) {
		log_event("error cause=%s", fault.text);
		return SNPP_TROUBLE;
	}
	log_event("login user=%s result=%s", name, login.reason);
	return accepted ? SNPP_YES : SNPP_NO;
}

static void
send_through(struct snpp_sending *sending)
{
	send_pages(sending, &directory, settings->spool ? &spool : NULL);
}

/* Says what the runner will do when it comes, so that MSTAtus is not behind. */
static void
foresee_expiry(struct snpp_page *page)
{
	if (page->expiry_hours == 0 || page->progress.stage != SNPP_QUEUED ||
	    page->progress.expires == 0 ||
	    page->progress.expires > clock_date() ||
	    !snpp_spool_claim(&spool, page->id))
		return;
	snpp_progress_advance(page, &directory, page->progress.expires);
	snpp_spool_release(&spool, page->id);
}

static enum snpp_answer
look_up(uint64_t tag, uint32_t pass_code, bool kill, struct snpp_page *page)
{
	if (!snpp_spool_edit(&spool, tag, page))
		return snpp_spool_complain(&spool) ? SNPP_TROUBLE : SNPP_NO;
	const bool known = page->pass_code == pass_code &&
	    !page->progress.tag_killed;

	if (known && kill) {
		snpp_progress_kill_tag(page);
		snpp_spool_commit(&spool, page);
		return snpp_spool_complain(&spool) ? SNPP_TROUBLE : SNPP_YES;
	}
	foresee_expiry(page);
	snpp_spool_abandon(&spool);
	return known ? SNPP_YES : SNPP_NO;
}

static bool
open_directory(struct fault *fault)
{
	directory.default_route = settings->route;
	if (settings->pagers == NULL)
		return true;
	if (!snpp_directory_load(&directory, settings->pagers, fault))
		return false;
	const size_t line = snpp_directory_needs_spool(&directory);
	return settings->spool != NULL || line == 0 ||
	    fault_input(fault, "%s:%zu: this needs a spool: give -q",
		settings->pagers, line);
}

static bool
open_spool(struct fault *fault)
{
	if (settings->spool == NULL)
		return true;
	if (snpp_spool_open(&spool, settings->spool))
		return confine_path(settings->spool, PATH_WRITE, fault);
	*fault = spool.fault;
	return false;
}

/*
 * Root becomes the owner of what it must write. Delivery programs run as the
 * spool's owner too; with no spool, as whoever started us.
 */
static bool
give_up_root(struct fault *fault)
{
	const bool has_spool = settings->spool != NULL &&
	    access(settings->spool, F_OK) == 0;
	const char *owned = has_spool ? settings->spool : "/";

	if (snpp_directory_has_routes(&directory) &&
	    !helper_start(&directory, owned, fault))
		return false;
	if (settings->spool != NULL)
		return confine_user(owned, fault);
	if (settings->users != NULL)
		return confine_user(settings->users, fault);
	/* To nobody, a -d file in a private folder would seem not to exist. */
	return confine_user(settings->down ? owned : NULL, fault);
}

const struct snpp_gateway *
gateway_open(const struct settings *chosen, struct fault *fault)
{
	static struct snpp_gateway gateway = {.directory = &directory,
	    .is_down = is_down,
	    .random = random_below,
	    .log_in = log_in,
	    .send = send_through,
	    .look_up = look_up};

	settings = chosen;
	gateway.has_spool = settings->spool != NULL;
	gateway.needs_login = settings->users != NULL && !settings->anonymous;
	tzset(); /* while the zone's file is within reach */
	if (!open_directory(fault) || !give_up_root(fault) ||
	    !open_spool(fault))
		return NULL;
	if (settings->users != NULL &&
	    (!users_open(&users, settings->users, fault) ||
		!confine_path(settings->users, PATH_WRITE, fault)))
		return NULL;
	return confine(CALLS_FILES, fault) ? &gateway : NULL;
}
