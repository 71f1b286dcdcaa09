/*
 * One poll. The new readings are saved before the samples are: a crash between
 * the two then leaves a gap, where the other order would count traffic twice.
 */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <skalibs/djbunix.h>
#include <skalibs/fmtscan.h>
#include <skalibs/sha256.h>

#include "base/durable.h"
#include "base/glob.h"
#include "base/log.h"
#include "opstat/import.h"
#include "opstat/poll_state.h"
#include "poller.h"

enum { DIGEST_BYTES = 32, KEY_BYTES = 12, FILE_NAME_BYTES = 64 };

struct round {
	const struct poller *poller;
	struct fault *fault;
	int folder, lock;
	char file[FILE_NAME_BYTES];
	genalloc before, now;
};

/* Names may be long and have slashes, so the file has their digest. */
static void
name_file(struct round *round)
{
	const struct series_id *id = &round->poller->id;
	char digest[DIGEST_BYTES];
	SHA256Schedule hash = SHA256_INIT();

	for (size_t i = NAME_NETWORK; i <= NAME_DEVICE; i++)
		sha256_update(&hash, id->names[i], strlen(id->names[i]) + 1);
	sha256_final(&hash, digest);
	const size_t n = ucharn_fmt(round->file, digest, KEY_BYTES);
	snprintf(round->file + n, sizeof round->file - n, "-%" PRIu32,
	    id->granularity);
}

static bool
lock_state(struct round *round)
{
	const char *path = round->poller->store;
	const int store = durable_directory(AT_FDCWD, path, 0777);
	char lock[FILE_NAME_BYTES + sizeof ".lock"];

	name_file(round);
	snprintf(lock, sizeof lock, "%s.lock", round->file);
	if (store != -1) {
		round->folder = durable_directory(store, "poll", 0777);
		fd_close(store);
	}
	if (round->folder != -1)
		round->lock = durable_lock(round->folder, lock);
	return round->lock != -1 ||
	    fault_system(round->fault, "cannot write in %s/poll", path);
}

/* Damage costs one interval. It must not stop the polling for good. */
static bool
load_state(struct round *round)
{
	static struct text text;
	struct fault fault = {0};
	char path[PATH_MAX];

	if (fstatat(round->folder, round->file, &(struct stat){0}, 0) == -1 &&
	    errno == ENOENT)
		return true;
	snprintf(path, sizeof path, "%s/poll/%s", round->poller->store,
	    round->file);
	if (!text_open(&text, path, round->fault))
		return false;
	text.fault = &fault;
	const enum poll_state_result result =
	    poll_state_read(&text, &round->before);
	text_close(&text);
	if (result == POLL_STATE_UNKNOWN_VERSION ||
	    fault.status == EXIT_SYSTEM) {
		*round->fault = fault;
		return false;
	}
	if (result == POLL_STATE_DAMAGED)
		log_event("damaged error=%s", fault.text);
	return true;
}

static bool
is_wanted(const struct poller *poller, const struct poll_record *record)
{
	for (size_t i = 0; i < poller->pattern_count; i++)
		if (glob_matches(poller->patterns[i], record->name))
			return true;
	return poller->pattern_count == 0;
}

static bool
read_device(struct round *round)
{
	const struct poller *poller = round->poller;
	const uint64_t time = (uint64_t)(clock_date() / SECOND);
	size_t kept = 0;

	if (poller->agent.address == NULL
		? !read_kernel(&round->now, round->fault)
		: !read_agent(&poller->agent, &round->now, round->fault))
		return false;
	poll_sort(&round->now);
	struct poll_record *records = poll_records(&round->now);
	for (size_t i = 0; i < poll_count(&round->now); i++)
		if (is_wanted(poller, &records[i])) {
			records[kept] = records[i];
			records[kept++].time = time;
		}
	genalloc_setlen(struct poll_record, &round->now, kept);
	return kept > 0 ||
	    fault_set(round->fault, EXIT_NO, "%s has no interface%s",
		poller->id.names[NAME_DEVICE],
		poller->pattern_count > 0 ? " that -i matches" : "s to show");
}

static bool
add_samples(const struct round *round, struct import *import,
    const struct poll_record *record, const struct sample *samples)
{
	struct series series = {.id = round->poller->id,
	    .traits.bandwidth = record->speed};
	size_t handle;

	for (size_t i = 0; i < POLL_VARIABLES; i++) {
		series.traits.kind = i < POLL_COUNTERS ? SERIES_COUNTER
						       : SERIES_GAUGE;
		if (samples[i].interval != 0 &&
		    (!series_set_name(&series.id, NAME_INTERFACE, record->name,
			 round->fault) ||
			!series_set_name(&series.id, NAME_VARIABLE,
			    poll_variable_names[i], round->fault) ||
			!import_series(import, &series, &handle) ||
			!import_add(import, handle, &samples[i], 0)))
			return false;
	}
	return true;
}

static void
log_doubts(const struct round *round, const struct poll_record *record,
    const char *gap)
{
	const struct series_id *id = &round->poller->id;

	if (gap == NULL)
		return;
	if (poll_count(&round->before) > 0)
		log_event("gap device=%s interface=%s cause=%s",
		    id->names[NAME_DEVICE], record->name, gap);
	/* Said once: at such a speed, a wrap can pass unseen. */
	if (strcmp(gap, "first") == 0 && record->bits[POLL_IN_OCTETS] == 32 &&
	    record->speed / 8 > UINT32_MAX / id->granularity)
		log_event("narrow device=%s interface=%s wrap_seconds=%" PRIu64,
		    id->names[NAME_DEVICE], record->name,
		    UINT32_MAX / (record->speed / 8));
}

static bool
compare(const struct round *round, struct import *import)
{
	for (size_t i = 0; i < poll_count(&round->now); i++) {
		struct poll_record *now = &poll_records(&round->now)[i];
		const struct poll_record *before =
		    poll_find(&round->before, now);

		/* Within the same second, the next poll will count it all. */
		if (before != NULL && before->time == now->time) {
			*now = *before;
			continue;
		}
		const struct poll_samples made =
		    poll_compare(before, now, round->poller->id.granularity);
		log_doubts(round, now, made.gap);
		if (!add_samples(round, import, now, made.samples))
			return false;
	}
	return true;
}

/* Keeps the readings that a poll with other patterns left. */
static bool
save_state(struct round *round)
{
	const struct poll_record *before = poll_records(&round->before);
	stralloc text = STRALLOC_ZERO;
	bool good = true;

	for (size_t i = 0; i < poll_count(&round->before) && good; i++)
		good = is_wanted(round->poller, &before[i]) ||
		    genalloc_append(struct poll_record, &round->now,
			&before[i]);
	good = good && poll_state_format(&round->now, &text) &&
	    durable_replace(round->folder, round->file, text.s, text.len, 0666);
	if (!good)
		fault_system(round->fault, "cannot write %s/poll/%s",
		    round->poller->store, round->file);
	stralloc_free(&text);
	return good;
}

/* A supervisor's order to stop waits for both steps. */
static bool
commit(struct round *round, struct import *import)
{
	sigset_t stops, usual;

	sigemptyset(&stops);
	sigaddset(&stops, SIGTERM);
	sigaddset(&stops, SIGINT);
	sigprocmask(SIG_BLOCK, &stops, &usual);
	const bool done = save_state(round) && import_commit(import);
	sigprocmask(SIG_SETMASK, &usual, NULL);
	return done;
}

static bool
store_samples(struct round *round)
{
	const struct poller *poller = round->poller;
	const size_t count = poll_count(&round->now);
	struct import_report report = {0};
	struct import *import =
	    import_open(poller->store, IMPORT_FIRST, &report, round->fault);

	if (import == NULL)
		return false;
	const bool done = compare(round, import) && commit(round, import);
	import_close(import);
	if (report.warning.status != EXIT_DONE)
		log_event("warning error=%s", report.warning.text);
	if (done && poll_count(&round->before) == 0)
		log_event("first network=%s device=%s interfaces=%zu note=%s",
		    poller->id.names[NAME_NETWORK],
		    poller->id.names[NAME_DEVICE], count,
		    "traffic is counted from here to the next poll");
	return done;
}

bool
poll_once(const struct poller *poller, struct fault *fault)
{
	struct round round = {poller, fault, .folder = -1, .lock = -1};
	const bool done = lock_state(&round) && load_state(&round) &&
	    read_device(&round) && store_samples(&round);

	genalloc_free(struct poll_record, &round.before);
	genalloc_free(struct poll_record, &round.now);
	if (round.lock != -1)
		fd_close(round.lock);
	if (round.folder != -1)
		fd_close(round.folder);
	return done;
}
