#include "opstat/query.h"

#include <errno.h>
#include <inttypes.h>

#include "opstat/scan.h"
#include "opstat/snapshot.h"

/* The stored granularities from which a query could be answered. */
struct choices {
	size_t count;
	struct series_traits traits[PLAN_PARTS_MAX];
	struct extent extents[PLAN_PARTS_MAX];
	uint32_t unfit; /* one that it could not, or 0 */
};

bool
query_no_series(struct fault *fault)
{
	return fault_set(fault, EXIT_NO, "no such series");
}

static void
measure(struct scan *scan, struct extent *extent)
{
	const struct sample *first = scan_peek(scan);
	struct summary summary;

	if (first == NULL)
		return;
	extent->first = first->time;
	extent->start = first->time - first->interval;
	while (scan_summary(scan, &summary)) {
		extent->last = summary.last;
		extent->samples += summary.samples;
		extent->seconds += summary.seconds;
		extent->total = sum_or_most(extent->total, summary.total);
	}
}

bool
query_extent(const struct store *store, const struct series_id *id,
    int64_t from, int64_t to, struct extent *extent, struct fault *fault)
{
	const struct segments *segments = &store->manifest.segments;
	struct scan *scan = scan_open(segments->each, segments->count, fault);
	struct key key;

	*extent = (struct extent){.granularity = id->granularity};
	if (scan == NULL)
		return false;
	entry_series_key(&key, id);
	scan_start(scan, &key, from < SAMPLE_TIME_MAX ? from + 1 : SCAN_END,
	    to < SAMPLE_TIME_MAX ? to + 1 : SCAN_END);
	measure(scan, extent);
	scan_close(scan);
	return fault->status == EXIT_DONE;
}

/*
 * Measures a series in the query's range. If that is damaged, it makes up an
 * extent that leads the reader of the rows to the damage.
 */
static void
weigh(const struct store *store, const struct query *query,
    const struct series_id *id, struct extent *extent, struct fault *fault)
{
	struct fault problem = {0};

	if (query_extent(store, id, query->from, query->to, extent, &problem))
		return;
	if (problem.error != EBADMSG)
		*fault = problem;
	*extent = (struct extent){
	    .granularity = id->granularity,
	    .samples = UINT64_MAX,
	    .seconds = UINT64_MAX,
	    .start = query->from,
	    .first = query->from + 1,
	    .last = query->to < SAMPLE_TIME_MAX ? query->to + 1
						: SAMPLE_TIME_MAX,
	};
}

static bool
is_fit(const struct query *query, uint32_t stored)
{
	return query->aggregate == AGGREGATE_NONE
	    ? query->id.granularity == stored
	    : query->id.granularity % stored == 0;
}

static bool
find_choices(const struct store *store, const struct query *query,
    struct choices *choices, struct fault *fault)
{
	struct catalog *catalog = catalog_open(store, fault);
	const struct series *series;

	if (catalog == NULL)
		return false;
	catalog_narrow(catalog, &query->id, SERIES_NAMES);
	while (choices->count < PLAN_PARTS_MAX &&
	    (series = catalog_next(catalog)) != NULL) {
		const uint32_t stored = series->id.granularity;

		if (is_fit(query, stored)) {
			choices->traits[choices->count] = series->traits;
			weigh(store, query, &series->id,
			    &choices->extents[choices->count++], fault);
		} else if (choices->unfit == 0) {
			choices->unfit = stored;
		}
	}
	catalog_close(catalog);
	return fault->status == EXIT_DONE;
}

static bool
explain_granularity(const struct query *query, uint32_t stored,
    struct fault *fault)
{
	const uint32_t asked = query->id.granularity;

	if (stored == 0)
		return query_no_series(fault);
	if (asked % stored == 0)
		return fault_input(fault,
		    "the stored granularity is %" PRIu32 " seconds: %" PRIu32
		    " needs TOTAL or PEAK",
		    stored, asked);
	return fault_input(fault,
	    "granularity %" PRIu32 " is not a multiple of the stored %" PRIu32
	    " seconds",
	    asked, stored);
}

/*
 * Increases add up, however often they were polled. Peaks and readings of
 * different granularities do not compare, so the choice that covers most wins.
 */
static bool
choose_parts(const struct choices *choices, struct plan *plan,
    struct fault *fault)
{
	for (size_t i = 0; i < choices->count; i++) {
		const struct extent *extent = &choices->extents[i];
		const bool joins = plan->query.aggregate == AGGREGATE_TOTAL &&
		    plan->traits.kind == SERIES_COUNTER &&
		    choices->traits[i].kind == SERIES_COUNTER;

		if (extent->samples == 0)
			continue;
		if (plan->count > 0 && joins) {
			plan->parts[plan->count++] = *extent;
		} else if (extent->seconds > plan->parts[0].seconds ||
		    plan->count == 0) {
			plan->parts[0] = *extent;
			plan->count = 1;
			plan->period = extent->granularity;
			plan->traits = choices->traits[i];
		}
	}
	return plan->count > 0 ||
	    fault_set(fault, EXIT_NO, "no data in that range");
}

/* Looks for a row, and where a sum could overflow, at all of them. */
static bool
try_rows(const struct store *store, const struct plan *plan,
    struct fault *fault)
{
	struct fault problem = {0};
	uint64_t total = 0, found = 0;
	size_t count;

	for (size_t i = 0; i < plan->count; i++)
		total = sum_or_most(total, plan->parts[i].total);
	const bool may_overflow = total == UINT64_MAX &&
	    plan->query.aggregate == AGGREGATE_TOTAL;
	if (!may_overflow && plan->query.condition == CONDITION_NONE)
		return true;

	struct rows *rows = rows_open(store, plan, &problem);
	while (rows != NULL && (found == 0 || may_overflow) &&
	    (count = rows_next(rows, &(const struct sample *){NULL})) > 0)
		found += count;
	rows_close(rows);
	if (problem.status == EXIT_DONE && found == 0)
		return fault_set(fault, EXIT_NO, "no row meets the condition");
	if (problem.error != EBADMSG)
		*fault = problem;
	return fault->status == EXIT_DONE;
}

bool
query_plan(const struct store *store, const struct query *query,
    struct plan *plan, struct fault *fault)
{
	struct choices choices = {0};

	*plan = (struct plan){.query = *query, .edition = store->edition};
	if (query->to < query->from)
		return fault_input(fault, "the range ends before it starts");
	if (!find_choices(store, query, &choices, fault))
		return false;
	if (choices.count == 0)
		return explain_granularity(query, choices.unfit, fault);
	return choose_parts(&choices, plan, fault) &&
	    try_rows(store, plan, fault);
}

bool
query_still_holds(const struct store *store, const struct plan *plan,
    struct fault *fault)
{
	struct series_id id = plan->query.id;

	if (store->edition != 0 && store->edition == plan->edition)
		return true;
	for (size_t i = 0; i < plan->count; i++) {
		const struct extent *part = &plan->parts[i];
		struct extent now;

		id.granularity = part->granularity;
		if (!query_extent(store, &id, part->first - 1, part->last - 1,
			&now, fault))
			return false;
		if (now.samples < part->samples)
			return fault_set(fault, EXIT_NO,
			    "data has vanished since it was selected");
	}
	return true;
}
