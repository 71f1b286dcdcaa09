#include "base/civil.h"
#include "opstat/query.h"
#include "opstat/scan.h"
#include "opstat/snapshot.h"
#include "opstat/spare.h"

struct rows {
	const struct plan *plan;
	struct fault *fault;
	struct scan *scans[PLAN_PARTS_MAX]; /* one for each part */
	size_t leader;      /* the part that gave the last sample, */
	int64_t covered;    /* and that sample's time; 0 before any */
	int64_t bucket_end; /* of the row being made, or 0 */
	uint64_t value, seconds;
	size_t count;
	struct sample ready[BLOCK_SAMPLES_MAX];
};

static struct scan *
scan_part(const struct store *store, const struct plan *plan,
    const struct extent *part, struct fault *fault)
{
	struct scan *scan = scan_open(store->manifest.segments.each,
	    store->manifest.segments.count, fault);
	struct series_id id = plan->query.id;
	struct key key;

	id.granularity = part->granularity;
	entry_series_key(&key, &id);
	if (scan != NULL)
		scan_start(scan, &key, part->first, part->last);
	return scan;
}

struct rows *
rows_open(const struct store *store, const struct plan *plan,
    struct fault *fault)
{
	struct rows *rows = spare_take(sizeof *rows);

	if (rows == NULL) {
		fault_system(fault, "cannot read %s", store->path);
		return NULL;
	}
	*rows = (struct rows){.plan = plan, .fault = fault};
	for (size_t i = 0; i < plan->count; i++)
		rows->scans[i] = scan_part(store, plan, &plan->parts[i], fault);
	if (fault->status == EXIT_DONE)
		return rows;
	rows_close(rows);
	return NULL;
}

void
rows_close(struct rows *rows)
{
	for (size_t i = 0; rows != NULL && i < PLAN_PARTS_MAX; i++)
		scan_close(rows->scans[i]);
	spare_give(rows);
}

static void
offer(struct rows *rows, const struct sample *row)
{
	const struct query *query = &rows->plan->query;
	const enum condition outcome = row->value < query->operand
	    ? CONDITION_LT
	    : row->value > query->operand ? CONDITION_GT
					  : CONDITION_EQ;

	if (query->condition == CONDITION_NONE || (query->condition & outcome))
		rows->ready[rows->count++] = *row;
}

int64_t
query_row_time(const struct query *query, int64_t time)
{
	const int64_t width = query->id.granularity;

	if (query->aggregate == AGGREGATE_NONE)
		return time;
	time = (time + width - 1) / width * width;
	return time < SAMPLE_TIME_MAX ? time : SAMPLE_TIME_MAX;
}

static void
end_bucket(struct rows *rows)
{
	const uint64_t seconds = rows->seconds < UINT32_MAX ? rows->seconds
							    : UINT32_MAX;

	if (rows->bucket_end != 0)
		offer(rows,
		    &(struct sample){rows->bucket_end, rows->value,
			(uint32_t)seconds});
	rows->bucket_end = 0;
	rows->value = rows->seconds = 0;
}

static void
overflow(const struct rows *rows)
{
	char stamp[CIVIL_ISO_BYTES];

	fault_input(rows->fault,
	    "the total up to %s overflows 64 bits: ask for a finer granularity",
	    civil_format(stamp, rows->bucket_end));
}

/* Adds what lies within the bucket of that time. */
static inline void
accumulate(struct rows *rows, int64_t time, uint64_t value, uint64_t seconds)
{
	const struct query *query = &rows->plan->query;

	if (time > rows->bucket_end) {
		end_bucket(rows);
		rows->bucket_end = query_row_time(query, time);
	}
	rows->seconds += seconds;
	if (query->aggregate == AGGREGATE_PEAK)
		rows->value = value > rows->value ? value : rows->value;
	else if (__builtin_add_overflow(rows->value, value, &rows->value))
		overflow(rows);
}

/* Takes a block by its summary, if it lies within one bucket. */
static bool
take_block(struct rows *rows, struct scan *scan)
{
	const struct query *query = &rows->plan->query;
	const int64_t time = scan_next_time(scan);
	const struct block *block = time == SCAN_END
	    ? NULL
	    : scan_block(scan, query_row_time(query, time));

	if (block == NULL)
		return false;

	const struct summary *summary = &block->summary;
	if (query->aggregate == AGGREGATE_PEAK) {
		accumulate(rows, time, summary->peak, summary->seconds);
	} else if (summary->total < UINT64_MAX) {
		accumulate(rows, time, summary->total, summary->seconds);
	} else {
		/* Only the samples tell the largest sum from an overflow. */
		scan_put_back(scan);
		return false;
	}
	return true;
}

static bool
take_samples(struct rows *rows, struct scan *scan)
{
	const struct sample *samples;
	const size_t count = scan_samples(scan, &samples);

	if (rows->plan->query.aggregate == AGGREGATE_NONE)
		for (size_t i = 0; i < count; i++)
			offer(rows, &samples[i]);
	else
		for (size_t i = 0; i < count; i++)
			accumulate(rows, samples[i].time, samples[i].value,
			    samples[i].interval);
	return count > 0;
}

static int64_t
start_of(const struct sample *sample)
{
	return sample->time - sample->interval;
}

/* A part's next sample that counts no second which another has counted. */
static const struct sample *
next_uncounted(const struct rows *rows, size_t part)
{
	struct scan *scan = rows->scans[part];
	const struct sample *sample;

	scan_pass(scan, rows->covered);
	while ((sample = scan_peek(scan)) != NULL && part != rows->leader &&
	    rows->covered > 0 && start_of(sample) < rows->covered)
		scan_pass(scan, sample->time);
	return sample;
}

/* Takes the sample that starts first: of equals the leader's, or the finest. */
static bool
take_earliest(struct rows *rows)
{
	const struct sample *best = next_uncounted(rows, rows->leader);
	size_t leader = rows->leader;

	for (size_t part = 0; part < rows->plan->count; part++) {
		const struct sample *sample = next_uncounted(rows, part);

		if (sample != NULL &&
		    (best == NULL || start_of(sample) < start_of(best))) {
			best = sample;
			leader = part;
		}
	}
	if (best == NULL)
		return false;
	rows->leader = leader;
	rows->covered = best->time;
	accumulate(rows, best->time, best->value, best->interval);
	return true;
}

/* False at the end. */
static bool
take_next(struct rows *rows)
{
	if (rows->plan->count > 1)
		return take_earliest(rows);
	return (rows->plan->query.aggregate != AGGREGATE_NONE &&
		   take_block(rows, rows->scans[0])) ||
	    take_samples(rows, rows->scans[0]);
}

size_t
rows_next(struct rows *rows, const struct sample **ready)
{
	const struct query *query = &rows->plan->query;

	if (query->aggregate == AGGREGATE_NONE &&
	    query->condition == CONDITION_NONE)
		return scan_samples(rows->scans[0], ready);
	*ready = rows->ready;
	rows->count = 0;
	while (rows->count == 0 && rows->fault->status == EXIT_DONE)
		if (!take_next(rows)) {
			end_bucket(rows);
			break;
		}
	return rows->fault->status == EXIT_DONE ? rows->count : 0;
}
