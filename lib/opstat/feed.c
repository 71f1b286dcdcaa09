#include "opstat/feed.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/civil.h"
#include "opstat/counter.h"
#include "opstat/ingest_reader.h"
#include "opstat/spacing.h"

enum {
	DAY = 86400,
	PROGRESS_READINGS = 1 << 14,
	COUNTER_LOOK_READINGS = 10, /* so many in a row seldom rise by chance */
	WRAP_RATE_FACTOR = 4,       /* over the highest rate so far */
	WRAP_ALWAYS = 1 << 20,      /* a reset seldom comes so near the top */
	WRAP_AT_FIRST = 1 << 28     /* before any rate is known */
};

static const char *const known_gauges[] = {"ifOperStatus", "ifAdminStatus",
    "ifSpeed", "ifHighSpeed", "sysUpTime"};

static struct reading *
held_readings(const struct feed *feed)
{
	return genalloc_s(struct reading, &feed->held);
}

static size_t
held_count(const struct feed *feed)
{
	return genalloc_len(struct reading, &feed->held);
}

static bool
is_counter(const struct feed *feed)
{
	return feed->kind >= VALUES_COUNTER;
}

static bool
convert(struct ingest *ingest, const struct reading *reading, uint32_t seconds,
    uint64_t *value)
{
	struct amount amount = reading->amount;

	if (!traffic_unit_apply(reading->unit, seconds, &amount) ||
	    !amount_round(amount, value))
		return ingest_mistake(ingest, reading->origin,
		    "the value does not fit in 64 bits");
	ingest->tallies[TALLY_ROUNDED] += amount.billionths != 0;
	return true;
}

static bool
to_whole(struct ingest *ingest, const struct reading *reading, uint32_t seconds,
    uint64_t *value)
{
	*value = reading->amount.whole;
	return (reading->amount.billionths == 0 &&
		   traffic_unit_is_plain(reading->unit)) ||
	    convert(ingest, reading, seconds, value);
}

static bool
emit(struct ingest *ingest, const struct feed *feed,
    const struct sample *sample, uint64_t origin)
{
	if (sample->time < 1 || sample->time > SAMPLE_TIME_MAX)
		return ingest_mistake(ingest, origin,
		    "the time is not after the start of 1970 and before 10000");
	return ingest->sink->sample(feed->handle, sample, origin);
}

/* A step near the granularity is a poll that came early or late. */
static uint32_t
interval_of(const struct feed *feed, const struct reading *reading)
{
	const int64_t step = reading->time - feed->last.time;
	const int64_t usual = feed->granularity;

	if (reading->interval != 0)
		return reading->interval;
	if (reading->time_is_start || feed->last.interval == 0)
		return feed->granularity;
	if (step == 0)
		return feed->last.interval;
	return 2 * step > usual && 2 * step < 3 * usual && step <= UINT32_MAX
	    ? (uint32_t)step
	    : feed->granularity;
}

static bool
flow(struct ingest *ingest, struct feed *feed, const struct reading *reading)
{
	struct sample *sample = &feed->last;
	const bool is_whole_day = reading->is_date_alone &&
	    feed->granularity == DAY;

	sample->interval = is_whole_day && reading->interval == 0
	    ? zone_day_length(&ingest->options->zone, reading->time)
	    : interval_of(feed, reading);
	sample->time = reading->time;
	if (reading->time_is_start || is_whole_day)
		sample->time += sample->interval;
	return to_whole(ingest, reading, sample->interval, &sample->value) &&
	    emit(ingest, feed, sample, reading->origin);
}

/* Takes the readings of one time from *at on, and keeps one. */
static bool
take_one_time(struct ingest *ingest, const struct feed *feed, size_t *at,
    struct reading *kept)
{
	const enum import_policy policy = ingest->options->policy;
	const struct reading *readings = held_readings(feed);
	char time[CIVIL_ISO_BYTES], one[AMOUNT_BYTES], other[AMOUNT_BYTES];

	*kept = readings[*at];
	while (++*at < held_count(feed) && readings[*at].time == kept->time) {
		const struct amount amount = readings[*at].amount;

		ingest->tallies[TALLY_SAME_TIME]++;
		if (policy == IMPORT_LAST)
			*kept = readings[*at];
		if (policy != IMPORT_FIRST &&
		    (amount.whole != kept->amount.whole ||
			amount.billionths != kept->amount.billionths))
			return ingest_mistake(ingest, readings[*at].origin,
			    "the counter reads both %s and %s at %s: "
			    "choose with -x first or last",
			    amount_format(one, kept->amount),
			    amount_format(other, amount),
			    civil_format(time, kept->time));
	}
	return true;
}

/* The largest increase that a counter's fall may hide. */
static uint64_t
wrap_limit(enum value_kind kind, uint64_t top_rate, uint32_t interval)
{
	const uint64_t by_rate =
	    counter_most(top_rate, (uint64_t)WRAP_RATE_FACTOR * interval);
	uint64_t least = top_rate == 0 ? WRAP_AT_FIRST : WRAP_ALWAYS;

	if (kind == VALUES_COUNTER32 && top_rate == 0)
		least = COUNTER_LIKELY_MOST;
	else if (kind == VALUES_COUNTER32)
		least = WRAP_AT_FIRST;
	return by_rate > least ? by_rate : least;
}

/* A counter's last reading, and what its past says of its future. */
struct progress {
	int64_t time;
	uint64_t count, top_rate;
	bool is_wide;
};

static bool
count_step(struct ingest *ingest, const struct feed *feed,
    struct progress *so_far, const struct reading *reading, uint64_t count)
{
	const int64_t step = reading->time - so_far->time;
	struct sample sample = {reading->time, 0, (uint32_t)step};
	const enum counter_step outcome = counter_step(so_far->count, count,
	    so_far->is_wide ? 64 : 32,
	    wrap_limit(feed->kind, so_far->top_rate, sample.interval),
	    &sample.value);

	if (outcome == COUNTER_RESET || step > UINT32_MAX) {
		ingest->tallies[TALLY_RESETS]++;
		return true;
	}
	ingest->tallies[TALLY_WRAPS] += outcome == COUNTER_WRAPPED;
	if (sample.value / sample.interval >= so_far->top_rate)
		so_far->top_rate = sample.value / sample.interval | 1;
	return emit(ingest, feed, &sample, reading->origin);
}

static bool
flow_counter(struct ingest *ingest, const struct feed *feed)
{
	struct progress so_far = {.is_wide = feed->kind == VALUES_COUNTER64};
	struct reading reading;
	uint64_t count = 0;

	ingest->tallies[TALLY_FIRST_READINGS]++;
	for (size_t at = 0; at < held_count(feed);) {
		const bool is_first = at == 0;

		if (!take_one_time(ingest, feed, &at, &reading) ||
		    !to_whole(ingest, &reading, 1, &count))
			return false;
		if (count > UINT32_MAX && feed->kind == VALUES_COUNTER32)
			return ingest_mistake(ingest, reading.origin,
			    "the counter has over 32 bits: give -k counter");
		if (!is_first &&
		    !count_step(ingest, feed, &so_far, &reading, count))
			return false;
		so_far.time = reading.time;
		so_far.count = count;
		so_far.is_wide |= count > UINT32_MAX;
	}
	return true;
}

static int
compare_readings(const void *a, const void *b)
{
	const struct reading *first = a, *second = b;

	if (first->time != second->time)
		return first->time < second->time ? -1 : 1;
	return (first->origin > second->origin) -
	    (first->origin < second->origin);
}

/* What the times show, unless they are too few to outweigh what is known. */
static uint32_t
measure_spacing(const struct feed *feed, uint32_t known)
{
	const struct reading *readings = held_readings(feed);
	uint32_t steps[SPACING_STEPS_MAX];
	size_t count = 0;

	for (size_t i = 1; i < held_count(feed) && count < COUNT_OF(steps);
	     i++) {
		const int64_t step = readings[i].time - readings[i - 1].time;

		if (step > 0 && step <= UINT32_MAX)
			steps[count++] = (uint32_t)step;
	}
	return spacing_find(steps, count, known);
}

/* Each sample's rate would be out by the ratio of the two. */
static void
note_if_spaced_otherwise(const struct ingest *ingest, const struct feed *feed,
    const char *label)
{
	const uint32_t given = ingest->options->granularity;
	const uint64_t found = measure_spacing(feed, given);

	if (held_readings(feed)->interval == 0 && !is_counter(feed) &&
	    (2 * found <= given || 2 * found >= 3 * (uint64_t)given))
		ingest_note(ingest,
		    "%s: the rows are %" PRIu64 " s apart, "
		    "but each is taken to cover the %" PRIu32 " s of -g",
		    label, found, given);
}

/* A series with just one time goes by the others. It is 0 if there are none. */
static uint32_t
find_granularity(struct ingest *ingest, const struct feed *feed,
    const struct series *stored, const char *label)
{
	if (feed->stated_granularity != 0)
		return feed->stated_granularity;
	if (ingest->options->granularity != 0) {
		note_if_spaced_otherwise(ingest, feed, label);
		return ingest->options->granularity;
	}
	const uint32_t found =
	    measure_spacing(feed, stored ? stored->id.granularity : 0);

	if (found != 0)
		return ingest->last_granularity = found;
	return held_readings(feed)->interval != 0
	    ? held_readings(feed)->interval
	    : ingest->last_granularity;
}

static enum series_kind
find_kind(const struct feed *feed, const struct series_id *id,
    const struct series *stored)
{
	if (feed->kind != VALUES_UNSTATED)
		return feed->kind == VALUES_GAUGE ? SERIES_GAUGE
						  : SERIES_COUNTER;
	if (stored != NULL)
		return stored->traits.kind;
	for (size_t i = 0; i < COUNT_OF(known_gauges); i++)
		if (strcmp(id->names[NAME_VARIABLE], known_gauges[i]) == 0)
			return SERIES_GAUGE;
	return SERIES_COUNTER;
}

static void
note_if_only_rising(const struct ingest *ingest, const struct feed *feed,
    const char *label)
{
	const struct reading *readings = held_readings(feed);
	size_t rises = 0;

	for (size_t i = 1; i < held_count(feed); i++) {
		if (readings[i].amount.whole < readings[i - 1].amount.whole)
			return;
		rises += readings[i].amount.whole >
		    readings[i - 1].amount.whole;
	}
	if (rises >= COUNTER_LOOK_READINGS)
		ingest_note(ingest,
		    "%s: taken as increases, though they never fall: "
		    "a counter's readings need -k counter",
		    label);
}

static bool
open_series(struct ingest *ingest, struct feed *feed)
{
	struct series series = {.traits = feed->traits};
	char label[SERIES_LABEL_BYTES];

	feed_identify(feed, &series.id);
	series.id.granularity = 0;
	const struct series *stored = ingest->sink->stored(&series.id);
	series_label(label, &series.id);
	feed->granularity = find_granularity(ingest, feed, stored, label);
	if (feed->granularity == 0)
		return ingest_mistake(ingest, held_readings(feed)->origin,
		    "one time cannot show the granularity of %s: give -g seconds",
		    label);
	series.id.granularity = feed->granularity;
	series.traits.kind = find_kind(feed, &series.id, stored);
	if (feed->kind == VALUES_UNSTATED && series.traits.kind != SERIES_GAUGE)
		note_if_only_rising(ingest, feed, label);
	return ingest->sink->series(&series, &feed->handle);
}

/* Lets go of what is held. Later readings then pass straight through. */
static bool
release(struct ingest *ingest, struct feed *feed)
{
	if (feed->is_disordered)
		qsort(held_readings(feed), held_count(feed),
		    sizeof(struct reading), compare_readings);
	if (!open_series(ingest, feed))
		return false;
	if (is_counter(feed))
		return flow_counter(ingest, feed);
	for (size_t i = 0; i < held_count(feed); i++)
		if (!flow(ingest, feed, &held_readings(feed)[i]))
			return false;
	genalloc_free(struct reading, &feed->held);
	feed->is_disordered = false;
	return feed->is_flowing = true;
}

static bool
can_release(const struct ingest *ingest, const struct feed *feed)
{
	if (is_counter(feed))
		return false;
	if (feed->stated_granularity != 0)
		return true;
	/* A few of many shuffled times are further apart than they all are. */
	return held_count(feed) > SPACING_STEPS_MAX &&
	    (ingest->options->granularity != 0 ||
		(!feed->is_disordered &&
		    held_readings(feed)[held_count(feed) - 1].time >
			held_readings(feed)->time));
}

bool
feed_add(struct ingest *ingest, struct feed *feed,
    const struct reading *reading)
{
	const size_t count = held_count(feed);

	if (++ingest->readings % PROGRESS_READINGS == 0)
		ingest->sink->progress(ingest->text);
	if (feed->is_flowing)
		return flow(ingest, feed, reading);
	if (feed->is_unwanted) {
		ingest->tallies[TALLY_OTHER_GRANULARITY]++;
		return true;
	}
	if (count > 0 && reading->time < held_readings(feed)[count - 1].time)
		feed->is_disordered = true;
	if (!genalloc_append(struct reading, &feed->held, reading))
		return ingest_no_memory(ingest);
	return !can_release(ingest, feed) || release(ingest, feed);
}

static bool
holds_two_times(const struct feed *feed)
{
	const size_t count = held_count(feed);

	return count > 1 &&
	    (feed->is_disordered ||
		held_readings(feed)->time !=
		    held_readings(feed)[count - 1].time);
}

bool
feeds_end_file(struct ingest *ingest)
{
	for (struct feed *feed = ingest->first_feed; feed; feed = feed->next) {
		if (!is_counter(feed) && holds_two_times(feed) &&
		    !release(ingest, feed))
			return false;
		feed->is_flowing = false;
	}
	return true;
}

bool
feeds_finish(struct ingest *ingest)
{
	for (struct feed *feed = ingest->first_feed; feed; feed = feed->next) {
		if (held_count(feed) == 0)
			continue;
		if (is_counter(feed) && held_count(feed) == 1) {
			ingest->tallies[TALLY_FIRST_READINGS]++;
			continue;
		}
		/* A lone time in a last file goes on as the others did. */
		if (feed->granularity != 0 && !holds_two_times(feed))
			feed->stated_granularity = feed->granularity;
		if (!release(ingest, feed))
			return false;
	}
	return true;
}
