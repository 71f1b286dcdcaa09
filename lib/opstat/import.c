#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>

#include <skalibs/djbunix.h>

#include "base/civil.h"
#include "base/durable.h"
#include "opstat/import_state.h"

struct import *
import_open(const char *path, enum import_policy policy,
    struct import_report *report, struct fault *fault)
{
	const int directory = durable_directory(AT_FDCWD, path, 0777);
	struct import *import = NULL;

	*report = (struct import_report){0};
	if (directory != -1) {
		fd_close(directory);
		import = calloc(1, sizeof *import);
	}
	if (import == NULL) {
		fault_system(fault, "cannot make the store %s", path);
		return NULL;
	}
	import->policy = policy;
	import->report = report;
	import->fault = fault;
	import->store = store_open(path, fault);
	if (import->store != NULL)
		return import;
	free(import);
	return NULL;
}

void
import_close(struct import *import)
{
	if (import == NULL)
		return;
	segment_abandon(import->tail.writer);
	segments_replace(&import->spilled, 0, import->spilled.count, NULL);
	store_close(import->store);
	batch_free(&import->batch);
	free(import);
}

bool
import_inherit(struct series_traits *traits, const struct series_traits *older,
    const struct series_id *id, struct fault *fault)
{
	char label[SERIES_LABEL_BYTES];

	if (traits->kind != older->kind)
		return fault_input(fault, "%s is a %s, and cannot become a %s",
		    series_label(label, id), series_kinds[older->kind],
		    series_kinds[traits->kind]);
	if (traits->bandwidth == 0)
		traits->bandwidth = older->bandwidth;
	if (traits->protocol == LINK_IP && traits->address[0] == '\0')
		traits->protocol = older->protocol;
	if (traits->address[0] == '\0')
		memcpy(traits->address, older->address, sizeof traits->address);
	if (traits->zone == 0)
		traits->zone = older->zone;
	return true;
}

bool
import_series(struct import *import, const struct series *series,
    size_t *handle)
{
	struct series_traits traits = series->traits;
	struct key key;

	if (import->fault->status != EXIT_DONE ||
	    !series_check(series, import->fault))
		return false;
	entry_series_key(&key, &series->id);

	struct batch_series *known = batch_find(&import->batch, &key);
	if (known == NULL)
		known = batch_add_series(&import->batch, &key, &traits);
	if (known == NULL)
		return fault_system(import->fault, "cannot hold %zu series",
		    import->batch.series_count + 1);
	if (!import_inherit(&traits, &known->traits, &series->id,
		import->fault))
		return false;
	known->traits = traits;
	*handle = known->handle;
	return true;
}

static void
mix(uint64_t *hash, uint64_t number)
{
	*hash = (*hash ^ number) * 0x9e3779b97f4a7c15;
	*hash ^= *hash >> 29;
}

/* A lone series gets a tail before the batch has touched much memory. */
static bool
is_spill_due(const struct import *import)
{
	const struct batch *batch = &import->batch;

	return batch_is_full(batch) ||
	    (import->tail.writer == NULL && batch->waiting_count == 1 &&
		batch->sample_count == 4 * BLOCK_SAMPLES_MAX);
}

bool
import_add(struct import *import, size_t handle, const struct sample *sample,
    uint64_t origin)
{
	struct batch_series *series = import->batch.by_handle[handle];
	struct tail *tail = &import->tail;

	if (import->fault->status != EXIT_DONE)
		return false;
	if (sample->time < 1 || sample->time > SAMPLE_TIME_MAX)
		return fault_input(import->fault,
		    "a sample's time must be after the start of 1970, and no "
		    "later than 9999");
	if (sample->interval == 0)
		return fault_input(import->fault,
		    "a sample's interval must be a second or more");
	if (import->policy == IMPORT_SUM) {
		mix(&import->fingerprint, series->hash);
		mix(&import->fingerprint, (uint64_t)sample->time);
		mix(&import->fingerprint, sample->value);
	}
	if (series == tail->series && sample->time > tail->last &&
	    sample->time < tail->end) {
		tail->last = sample->time;
		segment_add(tail->writer, sample);
		return true;
	}
	batch_add(&import->batch, series, sample, origin);
	return !is_spill_due(import) || import_spill(import, import->store);
}

void
import_refuse(struct import *import, const struct clash *clash, uint64_t other,
    const char *problem)
{
	struct import_report *report = import->report;
	char label[SERIES_LABEL_BYTES], time[CIVIL_ISO_BYTES];
	struct series_id id;
	struct key key;

	if (import->fault->status != EXIT_DONE)
		return;
	report->refused = true;
	report->conflict.series = clash->series->handle;
	report->conflict.origin = clash->origin;
	report->conflict.sample = *clash->sample;
	report->conflict.other = other;
	report->conflict.stored = clash->stored;
	key_set(&key, clash->series->key, clash->series->key_length);
	entry_parse_key(&id, &key);
	fault_input(import->fault,
	    "%s has %s for %s: %" PRIu64 "%s and %" PRIu64,
	    series_label(label, &id), problem,
	    civil_format(time, clash->sample->time), other,
	    clash->stored ? " (stored)" : "", clash->sample->value);
}

void
import_settle(struct import *import, enum import_policy policy,
    const struct clash *clash, struct sample *earlier)
{
	const uint64_t value = clash->sample->value;

	if (value == earlier->value &&
	    (policy != IMPORT_SUM || clash->stored)) {
		import->report->repeated++;
		return;
	}
	import->report->resolved++;
	if (policy == IMPORT_REFUSE)
		import_refuse(import, clash, earlier->value, "two values");
	else if (policy == IMPORT_LAST)
		*earlier = *clash->sample;
	else if (policy == IMPORT_SUM && value > UINT64_MAX - earlier->value)
		import_refuse(import, clash, earlier->value,
		    "a sum beyond 64 bits");
	else if (policy == IMPORT_SUM)
		earlier->value += value;
}
