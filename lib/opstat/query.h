/* RFC 1856's SELECT, on a store: plan it, then read its rows. */
#ifndef OPSTAT_QUERY_H
#define OPSTAT_QUERY_H

#include "opstat/store.h"

enum aggregate {
	AGGREGATE_NONE, /* the samples of that very granularity, as stored */
	AGGREGATE_TOTAL,
	AGGREGATE_PEAK
};

/* A set of the outcomes of a comparison: less 1, equal 2, greater 4. */
enum condition {
	CONDITION_NONE,
	CONDITION_LT,
	CONDITION_EQ,
	CONDITION_LE,
	CONDITION_GT,
	CONDITION_NE,
	CONDITION_GE
};

struct query {
	struct series_id id; /* with the granularity of the rows */
	int64_t from, to;    /* the first and last second: 00:00:00, 23:59:59 */
	enum aggregate aggregate;
	enum condition condition; /* on the rows, after aggregation */
	uint64_t operand;
};

/* What one series holds within a range. */
struct extent {
	uint32_t granularity;
	uint64_t samples, seconds;
	int64_t start;       /* of the first sample's interval */
	int64_t first, last; /* sample times */
	uint64_t total;      /* UINT64_MAX if it is that or more */
};

/* Granularities of one variable that a query will weigh. MRTG has four. */
enum { PLAN_PARTS_MAX = 8 };

/*
 * A variable may be stored at several granularities. A counter's TOTAL draws on
 * them all; anything else takes the one that covers most of the range.
 */
struct plan {
	struct query query;
	struct series_traits traits;
	uint32_t period; /* the finest granularity among the parts */
	size_t count;
	struct extent parts[PLAN_PARTS_MAX]; /* the finest first */
	uint64_t edition; /* of the store that it was made from */
};

/*
 * Succeeds only if there is a row. The fault is EXIT_NO if nothing matches,
 * and EXIT_USAGE for a granularity that cannot be had or a sum beyond 64 bits.
 * Damaged samples are left for rows_next to report.
 */
bool query_plan(const struct store *, const struct query *, struct plan *,
    struct fault *);

/* Fails if a later snapshot has lost samples that the plan counted. */
bool query_still_holds(const struct store *, const struct plan *,
    struct fault *);

/* Measures the id's very series from one second to another, inclusive. */
bool query_extent(const struct store *, const struct series_id *, int64_t from,
    int64_t to, struct extent *, struct fault *);

/* Sets the fault that query_plan gives for a series that does not exist. */
bool query_no_series(struct fault *);

/* The time of the row to which a sample of that time goes. */
int64_t query_row_time(const struct query *, int64_t time);

struct rows;

/* The store and the plan must outlive the result. */
struct rows *rows_open(const struct store *, const struct plan *,
    struct fault *);
void rows_close(struct rows *);

/*
 * Points at the next rows, oldest first, and returns their number: 0 at the
 * end, and once the fault is set. An aggregated row has the time of its
 * bucket's end, and as its interval the seconds that its samples cover.
 */
size_t rows_next(struct rows *, const struct sample **);

#endif
