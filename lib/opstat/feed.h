/*
 * A feed makes one series' readings into samples. It holds them back until it
 * knows the granularity, and a counter's until it has them all in order.
 */
#ifndef OPSTAT_FEED_H
#define OPSTAT_FEED_H

#include "opstat/ingest.h"

/* A value and its time, as a file has them. */
struct reading {
	int64_t time;
	struct amount amount;
	uint64_t origin;
	uint32_t interval; /* or 0, if the file does not say */
	struct traffic_unit unit;
	bool time_is_start, is_date_alone;
};

/* What a file says of a series. */
struct feed_source {
	const char *names[SERIES_NAMES]; /* NULL or "" where it is silent */
	const char *own_variable;        /* where that has replaced it */
	uint32_t granularity;            /* or 0 */
	enum value_kind kind;
	struct series_traits traits; /* but for the kind */
};

struct feed {
	struct feed *next, *next_in_slot;
	uint32_t hash, stated_granularity;
	enum value_kind kind;
	struct series_traits traits;
	bool is_unwanted;
	uint32_t own_hash; /* of what the last file to name it called it */
	uint64_t file;     /* that file's origin */

	genalloc held; /* of struct reading */
	bool is_disordered;

	bool is_flowing; /* and so the rest is set */
	uint32_t granularity;
	size_t handle;
	struct sample last;

	/* For a caller's use: where the rows are heading, by the wall clock. */
	int64_t trail_time, trail_step;

	size_t names_size;
	char names[]; /* each ends in a NUL */
};

/*
 * Finds or makes a feed; or NULL. The user's network, device, interface and
 * kind come before the file's, but join two of its series only with a policy.
 */
struct feed *feed_find(struct ingest *, const struct feed_source *);

bool feed_add(struct ingest *, struct feed *, const struct reading *);

/* Whether that time is one granularity on, as it nearly always is. */
static inline bool
feed_expects(const struct feed *feed, int64_t time)
{
	return feed->is_flowing && time - feed->last.time == feed->granularity;
}

/* A short cut for a whole count that ends at an expected time. */
static inline bool
feed_add_expected(const struct ingest *ingest, struct feed *feed,
    uint64_t value, uint64_t origin)
{
	feed->last.time += feed->granularity;
	feed->last.interval = feed->granularity;
	feed->last.value = value;
	return ingest->sink->sample(feed->handle, &feed->last, origin);
}

/* The next file may have another granularity. */
bool feeds_end_file(struct ingest *);
bool feeds_finish(struct ingest *);
void feeds_free(struct ingest *);

/* Copies out its names and its stated granularity. */
void feed_identify(const struct feed *, struct series_id *);

#endif
