#include <sys/statvfs.h>
#include <unistd.h>

#include "opstat/import_state.h"
#include "opstat/merge.h"
#include "opstat/scan.h"
#include "opstat/update.h"

struct commit {
	struct import *import;
	enum import_policy policy; /* towards stored values */
	bool has_summed;
	struct segment_writer *writer;
	struct catalog *given_series, *stored_series;
	struct scan *given, *stored;
};

static bool
is_repeated_sum(const struct manifest *manifest, uint64_t fingerprint)
{
	for (size_t i = 0; i < manifest->sum_count; i++)
		if (manifest->sums[i] == fingerprint)
			return true;
	return false;
}

static void
remember_sum(struct manifest *manifest, uint64_t fingerprint)
{
	if (manifest->sum_count < MANIFEST_SUMS_MAX)
		manifest->sum_count++;
	memmove(manifest->sums + 1, manifest->sums,
	    (manifest->sum_count - 1) * sizeof fingerprint);
	manifest->sums[0] = fingerprint;
}

static void
commit_sample(struct commit *commit, const struct batch_series *series,
    const struct sample *sample)
{
	const struct sample *stored = scan_find(commit->stored, sample->time);

	if (stored == NULL) {
		commit->import->report->added++;
		segment_add(commit->writer, sample);
		return;
	}

	struct sample settled = *stored;
	import_settle(commit->import, commit->policy,
	    &(struct clash){series, sample, 0, true}, &settled);
	if (settled.value != stored->value) {
		commit->has_summed = commit->policy == IMPORT_SUM;
		segment_add(commit->writer, &settled);
	}
}

static void
commit_samples(struct commit *commit, const struct batch_series *series)
{
	const struct sample *samples;
	int64_t time;

	while (commit->import->fault->status == EXIT_DONE &&
	    (time = scan_next_time(commit->given)) != SCAN_END) {
		/* A block that ends before the next stored sample is new. */
		scan_pass(commit->stored, time - 1);
		const struct block *block = scan_block(commit->given,
		    scan_next_time(commit->stored) - 1);

		if (block != NULL) {
			commit->import->report->added += block->summary.samples;
			segment_add_block(commit->writer, block);
			continue;
		}
		for (size_t n = scan_samples(commit->given, &samples); n > 0;
		     n--)
			commit_sample(commit, series, samples++);
	}
}

static bool
same_traits(const struct series_traits *a, const struct series_traits *b)
{
	return a->bandwidth == b->bandwidth && a->protocol == b->protocol &&
	    a->zone == b->zone && strcmp(a->address, b->address) == 0;
}

/* Traits are only ever written beside a sample, so this repeats the last. */
static void
repeat_last(struct commit *commit, const struct key *key, int64_t last)
{
	scan_start(commit->stored, key, last, last);

	const struct sample *sample = scan_find(commit->stored, last);
	if (sample != NULL)
		segment_add(commit->writer, sample);
}

static void
commit_series(struct commit *commit, const struct series *given)
{
	const struct key *key = catalog_key(commit->given_series);
	const struct batch_series *series =
	    batch_find(&commit->import->batch, key);
	const struct series *stored =
	    catalog_find(commit->stored_series, &given->id);
	struct series_traits traits = series->traits;

	if (stored != NULL &&
	    !import_inherit(&traits, &stored->traits, &given->id,
		commit->import->fault))
		return;
	scan_start(commit->given, key, given->first, given->last);
	scan_start(commit->stored, key, given->first,
	    stored ? stored->last : 0);
	segment_begin_series(commit->writer, key);
	commit_samples(commit, series);
	if (stored != NULL && !segment_has_sample(commit->writer) &&
	    !same_traits(&traits, &stored->traits))
		repeat_last(commit, key, stored->last);
	segment_end_series(commit->writer, &traits);
}

/* Writes what the import would change, as a segment. */
static bool
write_news(struct import *import, struct update *update, struct segment *news)
{
	struct manifest *manifest = &update->store->manifest;
	const struct segments *given = &import->spilled;
	const struct segments *stored = &manifest->segments;
	struct fault *fault = import->fault;
	struct commit commit = {.import = import, .policy = import->policy};
	const struct series *series;

	if (commit.policy == IMPORT_SUM &&
	    is_repeated_sum(manifest, import->fingerprint))
		commit.policy = IMPORT_FIRST;
	commit.writer = update_segment(update, fault);
	if (commit.writer == NULL)
		return false;
	commit.given_series = catalog_of(given->each, given->count, fault);
	commit.stored_series = catalog_of(stored->each, stored->count, fault);
	commit.given = scan_open(given->each, given->count, fault);
	commit.stored = scan_open(stored->each, stored->count, fault);
	while (fault->status == EXIT_DONE &&
	    (series = catalog_next(commit.given_series)) != NULL)
		commit_series(&commit, series);
	catalog_close(commit.given_series);
	catalog_close(commit.stored_series);
	scan_close(commit.given);
	scan_close(commit.stored);
	if (commit.has_summed)
		remember_sum(manifest, import->fingerprint);
	return segment_finish(commit.writer, news);
}

/* A merge that cannot fit would only fill the disk for everyone else. */
static bool
has_room(const struct store *store, size_t start, struct fault *fault)
{
	const struct segments *segments = &store->manifest.segments;
	struct statvfs disk;
	uint64_t size = 0;

	for (size_t i = start; i < segments->count; i++)
		size += segments->each[i].file.size;
	return fstatvfs(store->directory, &disk) == -1 || disk.f_blocks == 0 ||
	    size <= (uint64_t)disk.f_bavail * disk.f_frsize ||
	    fault_set(fault, EXIT_SYSTEM,
		"%s has too little free space to merge its files", store->path);
}

/* Neither damage nor a lack of room may stop an import: it merges fewer. */
static void
merge_newest(struct update *update, struct fault *warning)
{
	struct segments *segments = &update->store->manifest.segments;

	for (size_t start = merge_due(segments, 0); start < segments->count;
	     start = merge_due(segments, start + 1)) {
		const size_t count = segments->count - start;
		struct fault fault = {0};
		struct segment merged;

		if (has_room(update->store, start, &fault)) {
			if (merge_segments(update_segment(update, &fault),
				segments->each + start, count, NULL, &merged,
				&fault)) {
				segments_replace(segments, start, count,
				    &merged);
				return;
			}
			update_discard(update);
		}
		if (warning->status == EXIT_DONE)
			*warning = fault;
	}
}

static bool
commit_locked(struct import *import, struct update *update)
{
	struct store *store = update->store;
	struct segments *segments = &store->manifest.segments;
	struct segment news;

	if (!import_spill_all(import, store) ||
	    !write_news(import, update, &news))
		return false;
	segments_replace(&import->spilled, 0, import->spilled.count, NULL);
	if (news.file.size == 0) {
		/* Whoever stored it all may have died before syncing. */
		segment_close(&news);
		return fsync(store->directory) == 0 ||
		    fault_system(import->fault, "cannot sync %s", store->path);
	}
	if (segments->count == SEGMENTS_MAX) {
		segment_close(&news);
		return fault_set(import->fault, EXIT_SYSTEM,
		    "%s has the most segments that a store can have: drop old "
		    "data",
		    store->path);
	}
	segments->each[segments->count++] = news;
	merge_newest(update, &import->report->warning);
	return update_publish(update, import->fault);
}

bool
import_commit(struct import *import)
{
	struct update update;

	if (import->fault->status != EXIT_DONE)
		return false;

	const bool committed =
	    update_begin(&update, import->store->path, import->fault) &&
	    commit_locked(import, &update);
	update_end(&update);
	return committed;
}
