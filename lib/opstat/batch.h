/* An import's series, and those of its samples that are still in memory. */
#ifndef OPSTAT_BATCH_H
#define OPSTAT_BATCH_H

#include "opstat/series.h"
#include "opstat/tree.h"

#define BATCH_NONE UINT32_MAX

/* A link in its series' chain. */
struct batch_sample {
	int64_t time;
	uint64_t value, origin;
	uint32_t interval, next;
};

struct batch_series {
	struct batch_series *same_hash;
	size_t handle;
	uint32_t hash;
	uint32_t head, tail; /* of its chain */
	bool is_sorted;
	struct series_traits traits;
	size_t key_length;
	uint8_t key[];
};

/* Start it as {0}. Where a function fails, memory has run out. */
struct batch {
	size_t series_count, series_room;
	struct batch_series **by_handle, **by_hash;
	size_t waiting_count;
	struct batch_series **waiting; /* the series that have a chain */
	size_t sample_count, sample_room;
	struct batch_sample *samples;
};

/* The series with that key, or NULL. */
struct batch_series *batch_find(const struct batch *, const struct key *);

/* Adds one that is not there yet. */
struct batch_series *batch_add_series(struct batch *, const struct key *,
    const struct series_traits *);

static inline bool
batch_is_full(const struct batch *batch)
{
	return batch->sample_count == batch->sample_room;
}

/* The batch must not be full. */
static inline void
batch_add(struct batch *batch, struct batch_series *series,
    const struct sample *sample, uint64_t origin)
{
	const uint32_t place = (uint32_t)batch->sample_count++;

	batch->samples[place] = (struct batch_sample){sample->time,
	    sample->value, origin, sample->interval, BATCH_NONE};
	if (series->head == BATCH_NONE) {
		batch->waiting[batch->waiting_count++] = series;
		series->head = place;
		series->is_sorted = true;
	} else {
		struct batch_sample *tail = &batch->samples[series->tail];

		tail->next = place;
		series->is_sorted &= tail->time <= sample->time;
	}
	series->tail = place;
}

/* Sorts `waiting` by key, and each chain by time and then by arrival. */
void batch_sort(struct batch *);

/* Forgets the samples, and keeps the series. */
void batch_clear(struct batch *);
void batch_free(struct batch *);

#endif
