#include "opstat/batch.h"

#include <stdlib.h>

#include "base/crc32c.h"

enum {
	SERIES_ROOM_FIRST = 64,
	/* A megabyte of samples, and more with many series to spread them. */
	SAMPLES_LEAST = 1 << 15,
	SAMPLES_MOST = 1 << 19,
	SAMPLES_A_SERIES = 64
};

static struct batch_series **
bucket(const struct batch *batch, uint32_t hash)
{
	return &batch->by_hash[hash & (batch->series_room - 1)];
}

static void
enter(const struct batch *batch, struct batch_series *series)
{
	series->same_hash = *bucket(batch, series->hash);
	*bucket(batch, series->hash) = series;
}

struct batch_series *
batch_find(const struct batch *batch, const struct key *key)
{
	if (batch->series_count == 0)
		return NULL;

	struct batch_series *series =
	    *bucket(batch, crc32c_update(0, key->bytes, key->length));
	while (series != NULL &&
	    (series->key_length != key->length ||
		memcmp(series->key, key->bytes, key->length) != 0))
		series = series->same_hash;
	return series;
}

static bool
resize(struct batch_series ***list, size_t room)
{
	struct batch_series **moved =
	    reallocarray(*list, room, sizeof(struct batch_series *));

	if (moved != NULL)
		*list = moved;
	return moved != NULL;
}

static bool
grow_samples(struct batch *batch, size_t series)
{
	size_t room = series * SAMPLES_A_SERIES;

	room = room < SAMPLES_LEAST ? SAMPLES_LEAST : room;
	room = room > SAMPLES_MOST ? SAMPLES_MOST : room;
	struct batch_sample *moved =
	    reallocarray(batch->samples, room, sizeof *moved);
	if (moved == NULL)
		return false;
	batch->samples = moved;
	batch->sample_room = room;
	return true;
}

static bool
grow(struct batch *batch)
{
	const size_t room = batch->series_room ? 2 * batch->series_room
					       : SERIES_ROOM_FIRST;

	if (!resize(&batch->by_handle, room) ||
	    !resize(&batch->waiting, room) || !resize(&batch->by_hash, room) ||
	    !grow_samples(batch, room))
		return false;
	batch->series_room = room;
	memset(batch->by_hash, 0, room * sizeof(struct batch_series *));
	for (size_t i = 0; i < batch->series_count; i++)
		enter(batch, batch->by_handle[i]);
	return true;
}

struct batch_series *
batch_add_series(struct batch *batch, const struct key *key,
    const struct series_traits *traits)
{
	if (batch->series_count == batch->series_room && !grow(batch))
		return NULL;

	struct batch_series *series = malloc(sizeof *series + key->length);
	if (series == NULL)
		return NULL;
	*series = (struct batch_series){
	    .handle = batch->series_count,
	    .hash = crc32c_update(0, key->bytes, key->length),
	    .head = BATCH_NONE,
	    .traits = *traits,
	    .key_length = key->length,
	};
	memcpy(series->key, key->bytes, key->length);
	batch->by_handle[batch->series_count++] = series;
	enter(batch, series);
	return series;
}

static uint32_t
join_chains(struct batch_sample *samples, uint32_t earlier, uint32_t later)
{
	uint32_t head, *link = &head;

	while (earlier != BATCH_NONE && later != BATCH_NONE) {
		uint32_t *from = samples[later].time < samples[earlier].time
		    ? &later
		    : &earlier;

		*link = *from;
		link = &samples[*from].next;
		*from = *link;
	}
	*link = earlier != BATCH_NONE ? earlier : later;
	return head;
}

/* A merge sort, in which chains[i] is empty or has 2^i links. */
static uint32_t
sort_chain(struct batch_sample *samples, uint32_t rest)
{
	uint32_t chains[32], chain;
	size_t used = 0, i;

	while (rest != BATCH_NONE) {
		chain = rest;
		rest = samples[chain].next;
		samples[chain].next = BATCH_NONE;
		for (i = 0; i < used && chains[i] != BATCH_NONE; i++) {
			chain = join_chains(samples, chains[i], chain);
			chains[i] = BATCH_NONE;
		}
		used += i == used;
		chains[i] = chain;
	}
	chain = BATCH_NONE;
	for (i = 0; i < used; i++)
		chain = join_chains(samples, chains[i], chain);
	return chain;
}

/* No key is the start of another, so their lengths never decide. */
static int
compare_series(const void *left, const void *right)
{
	const struct batch_series *a = *(struct batch_series *const *)left;
	const struct batch_series *b = *(struct batch_series *const *)right;

	return memcmp(a->key, b->key,
	    a->key_length < b->key_length ? a->key_length : b->key_length);
}

void
batch_sort(struct batch *batch)
{
	qsort(batch->waiting, batch->waiting_count,
	    sizeof(struct batch_series *), compare_series);
	for (size_t i = 0; i < batch->waiting_count; i++) {
		struct batch_series *series = batch->waiting[i];

		if (!series->is_sorted)
			series->head = sort_chain(batch->samples, series->head);
	}
}

void
batch_clear(struct batch *batch)
{
	while (batch->waiting_count > 0)
		batch->waiting[--batch->waiting_count]->head = BATCH_NONE;
	batch->sample_count = 0;
}

void
batch_free(struct batch *batch)
{
	for (size_t i = 0; i < batch->series_count; i++)
		free(batch->by_handle[i]);
	free(batch->by_handle);
	free(batch->by_hash);
	free(batch->waiting);
	free(batch->samples);
}
