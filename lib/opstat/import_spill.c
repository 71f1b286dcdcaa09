#include "opstat/import_state.h"
#include "opstat/merge.h"
#include "opstat/scan.h"
#include "opstat/update.h"

/* Fewer spills than this cost less to read side by side than to merge. */
enum { SPILLS_UNMERGED = 16 };

struct spill {
	struct import *import;
	struct segment_writer *writer;
	struct scan *spilled;
	struct scan *stored; /* empty unless a clash with it is refused */
};

static struct sample
sample_of(const struct batch_sample *link)
{
	return (struct sample){link->time, link->value, link->interval};
}

/* The commit would find this too, but could no longer tell the origin. */
static void
refuse_early(const struct spill *spill, const struct batch_series *series,
    const struct batch_sample *link)
{
	const struct sample *stored = scan_find(spill->stored, link->time);
	const struct sample sample = sample_of(link);

	if (stored != NULL && stored->value != sample.value)
		import_refuse(spill->import,
		    &(struct clash){series, &sample, link->origin, true},
		    stored->value, "two values");
}

/* Writes one sample for all the links of one time, and returns the next. */
static uint32_t
spill_time(const struct spill *spill, const struct batch_series *series,
    uint32_t at)
{
	struct import *import = spill->import;
	const struct batch_sample *links = import->batch.samples;
	const struct sample *earlier =
	    scan_find(spill->spilled, links[at].time);
	struct sample kept = earlier ? *earlier : sample_of(&links[at]);

	if (earlier == NULL) {
		refuse_early(spill, series, &links[at]);
		at = links[at].next;
	}
	for (; at != BATCH_NONE && links[at].time == kept.time;
	     at = links[at].next) {
		const struct sample sample = sample_of(&links[at]);

		import_settle(import, import->policy,
		    &(struct clash){series, &sample, links[at].origin, false},
		    &kept);
	}
	segment_add(spill->writer, &kept);
	return at;
}

/* The first time from that one on which may have a sample already. */
static int64_t
next_taken(const struct spill *spill, int64_t time)
{
	scan_pass(spill->spilled, time - 1);
	scan_pass(spill->stored, time - 1);

	const int64_t spilled = scan_next_time(spill->spilled);
	const int64_t stored = scan_next_time(spill->stored);
	return spilled < stored ? spilled : stored;
}

/* Writes the links that clash with nothing, and returns the first that may. */
static uint32_t
spill_clear(const struct spill *spill, uint32_t at)
{
	const struct batch_sample *links = spill->import->batch.samples;
	const int64_t end = next_taken(spill, links[at].time);

	for (uint32_t next; (next = links[at].next) != BATCH_NONE &&
	     links[at].time < end && links[at].time < links[next].time;
	     at = next) {
		const struct sample sample = sample_of(&links[at]);

		segment_add(spill->writer, &sample);
	}
	return at;
}

/* Ends the tail's series, and makes this one the tail's. */
static void
spill_series(const struct spill *spill, const struct batch_series *series)
{
	struct import *import = spill->import;
	const struct batch_sample *links = import->batch.samples;
	const int64_t first = links[series->head].time;
	int64_t last = first;
	struct key key;

	if (import->tail.series != NULL)
		segment_end_series(spill->writer, &import->tail.series->traits);
	key_set(&key, series->key, series->key_length);
	scan_start(spill->spilled, &key, first, SCAN_END);
	scan_start(spill->stored, &key, first,
	    import->policy == IMPORT_REFUSE ? SCAN_END : 0);
	segment_begin_series(spill->writer, &key);
	for (uint32_t at = series->head; at != BATCH_NONE;) {
		at = spill_clear(spill, at);
		last = links[at].time;
		at = spill_time(spill, series, at);
	}
	import->tail.series = series;
	import->tail.last = last;
}

static bool
close_tail(struct import *import)
{
	const struct tail tail = import->tail;
	struct segments *spilled = &import->spilled;

	if (tail.writer == NULL)
		return true;
	import->tail = (struct tail){0};
	segment_end_series(tail.writer, &tail.series->traits);
	if (!segment_finish(tail.writer, &spilled->each[spilled->count]))
		return false;
	spilled->count++;
	return true;
}

static bool
merge_spilled(struct import *import)
{
	struct segments *spilled = &import->spilled;
	const size_t start = merge_due(spilled, 0);
	const size_t count = spilled->count - start;
	struct segment merged;

	if (count == 0 || spilled->count < SPILLS_UNMERGED)
		return true;
	if (!merge_segments(update_scratch(import->store, import->fault),
		spilled->each + start, count, NULL, &merged, import->fault))
		return false;
	segments_replace(spilled, start, count, &merged);
	return true;
}

bool
import_spill(struct import *import, const struct store *store)
{
	const struct segments *stored = &store->manifest.segments;
	const struct segments *spilled = &import->spilled;
	struct batch *batch = &import->batch;
	struct fault *fault = import->fault;
	struct spill spill = {.import = import};

	if (!close_tail(import) || !merge_spilled(import))
		return false;
	if (spilled->count == SEGMENTS_MAX)
		return fault_input(fault, "too much for one import");
	import->tail.writer = spill.writer = update_scratch(store, fault);
	spill.spilled = scan_open(spilled->each, spilled->count, fault);
	spill.stored = scan_open(stored->each, stored->count, fault);
	batch_sort(batch);
	for (size_t i = 0;
	     i < batch->waiting_count && fault->status == EXIT_DONE; i++)
		spill_series(&spill, batch->waiting[i]);
	if (fault->status == EXIT_DONE)
		import->tail.end = next_taken(&spill, import->tail.last + 1);
	batch_clear(batch);
	scan_close(spill.spilled);
	scan_close(spill.stored);
	return fault->status == EXIT_DONE;
}

bool
import_spill_all(struct import *import, const struct store *store)
{
	return (import->batch.sample_count == 0 ||
		   import_spill(import, store)) &&
	    close_tail(import);
}
