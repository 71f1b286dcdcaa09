#include <stdlib.h>

#include "base/civil.h"
#include "opstat/query.h"
#include "opstat/scan.h"
#include "opstat/snapshot.h"

struct rows {
	const struct plan *plan;
	struct fault *fault;
	struct scan *scan;
	size_t parts_begun;
	int64_t bucket_end; /* of the row being made, or 0 */
	uint64_t value, seconds;
	size_t count;
	struct sample ready[BLOCK_SAMPLES_MAX];
};

static bool
begin_part(struct rows *rows)
{
	if (rows->parts_begun == rows->plan->count)
		return false;

	const struct extent *part = &rows->plan->parts[rows->parts_begun++];
	struct series_id id = rows->plan->query.id;
	struct key key;
	id.granularity = part->granularity;
	entry_series_key(&key, &id);
	scan_start(rows->scan, &key, part->first, part->last);
	return true;
}

struct rows *
rows_open(const struct store *store, const struct plan *plan,
    struct fault *fault)
{
	const struct segments *segments = &store->manifest.segments;
	struct rows *rows = calloc(1, sizeof *rows);

	if (rows == NULL) {
		fault_system(fault, "cannot read %s", store->path);
		return NULL;
	}
	rows->plan = plan;
	rows->fault = fault;
	rows->scan = scan_open(segments->each, segments->count, fault);
	if (rows->scan != NULL && begin_part(rows))
		return rows;
	rows_close(rows);
	return NULL;
}

void
rows_close(struct rows *rows)
{
	if (rows != NULL)
		scan_close(rows->scan);
	free(rows);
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

/* Adds what lies within the bucket of that time. */
static void
accumulate(struct rows *rows, int64_t time, uint64_t value, uint64_t seconds)
{
	const struct query *query = &rows->plan->query;
	char stamp[CIVIL_ISO_BYTES];

	if (time > rows->bucket_end) {
		end_bucket(rows);
		rows->bucket_end = query_row_time(query, time);
	}
	rows->seconds += seconds;
	if (query->aggregate == AGGREGATE_PEAK)
		rows->value = value > rows->value ? value : rows->value;
	else if (__builtin_add_overflow(rows->value, value, &rows->value))
		fault_input(rows->fault,
		    "the total up to %s overflows 64 bits: ask for a finer "
		    "granularity",
		    civil_format(stamp, rows->bucket_end));
}

/* Takes a block by its summary, if it lies within one bucket. */
static bool
take_block(struct rows *rows, int64_t time)
{
	const struct query *query = &rows->plan->query;
	const struct block *block =
	    scan_block(rows->scan, query_row_time(query, time));

	if (block == NULL)
		return false;

	const struct summary *summary = &block->summary;
	if (query->aggregate == AGGREGATE_PEAK) {
		accumulate(rows, time, summary->peak, summary->seconds);
	} else if (summary->total < UINT64_MAX) {
		accumulate(rows, time, summary->total, summary->seconds);
	} else {
		/* Only the samples can tell the largest sum from an overflow.
		 */
		scan_put_back(rows->scan);
		return false;
	}
	return true;
}

static void
take_samples(struct rows *rows)
{
	const bool is_raw = rows->plan->query.aggregate == AGGREGATE_NONE;
	const struct sample *sample;

	for (size_t n = scan_samples(rows->scan, &sample); n > 0; n--, sample++)
		if (is_raw)
			offer(rows, sample);
		else
			accumulate(rows, sample->time, sample->value,
			    sample->interval);
}

size_t
rows_next(struct rows *rows, const struct sample **ready)
{
	const struct query *query = &rows->plan->query;
	const bool is_raw = query->aggregate == AGGREGATE_NONE;

	if (is_raw && query->condition == CONDITION_NONE)
		return scan_samples(rows->scan, ready);
	*ready = rows->ready;
	rows->count = 0;
	while (rows->count == 0 && rows->fault->status == EXIT_DONE) {
		const int64_t time = scan_next_time(rows->scan);

		if (time == SCAN_END && !begin_part(rows)) {
			end_bucket(rows);
			break;
		}
		if (time != SCAN_END && (is_raw || !take_block(rows, time)))
			take_samples(rows);
	}
	return rows->fault->status == EXIT_DONE ? rows->count : 0;
}
