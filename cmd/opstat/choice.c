#include "choice.h"

#include <stdlib.h>
#include <string.h>

#include "base/glob.h"
#include "base/program.h"

/* The patterns for one level: all that are left for variables, else one. */
static size_t
patterns_at(const struct options *options, size_t level,
    const char *const **patterns)
{
	static const char *const everything[] = {"*"};

	*patterns = level < options->name_count ? &options->names[level]
						: everything;
	return level == NAME_VARIABLE && level < options->name_count
	    ? options->name_count - level
	    : 1;
}

static bool
matches(const char *pattern, const char *name)
{
	return strcmp(pattern, name) == 0 || glob_matches(pattern, name);
}

static bool
matches_any(const char *const *patterns, size_t count, const char *name)
{
	while (count > 0)
		if (matches(patterns[--count], name))
			return true;
	return false;
}

/* The names that match at a level, in the order of their patterns. */
static void
gather(const struct choice *choice, size_t level, stralloc *chosen)
{
	const char *const *patterns;
	const size_t count = patterns_at(choice->options, level, &patterns);

	chosen->len = 0;
	for (size_t i = 0; i < count; i++) {
		stralloc all = STRALLOC_ZERO;

		if (strpbrk(patterns[i], "*?[") != NULL)
			choice->source->list(&choice->id, level, &all);
		else if (!stralloc_catb(&all, patterns[i],
			     strlen(patterns[i]) + 1))
			die_system("cannot hold the names");
		for (size_t at = 0; at < all.len;
		     at += strlen(all.s + at) + 1) {
			const char *name = all.s + at;

			if (matches(patterns[i], name) &&
			    !matches_any(patterns, i, name) &&
			    !stralloc_catb(chosen, name, strlen(name) + 1))
				die_system("cannot hold the names");
		}
		stralloc_free(&all);
	}
}

void
choice_walk(struct choice *choice, size_t depth, visitor *visit)
{
	struct {
		stralloc names;
		size_t next;
	} levels[SERIES_NAMES] = {0};
	size_t open = 1;

	gather(choice, 0, &levels[0].names);
	while (open > 0) {
		const size_t level = open - 1;
		struct fault fault = {0};

		if (levels[level].next == levels[level].names.len) {
			stralloc_free(&levels[level].names);
			levels[--open].next = 0;
			continue;
		}
		const char *name = levels[level].names.s + levels[level].next;
		levels[level].next += strlen(name) + 1;
		if (!series_set_name(&choice->id, level, name, &fault))
			die_fault(&fault);
		if (open == depth) {
			visit(choice);
		} else {
			gather(choice, open, &levels[open].names);
			open++;
		}
	}
}

static int
by_size(const void *left, const void *right)
{
	const uint32_t *a = left, *b = right;

	return (*a > *b) - (*a < *b);
}

size_t
choice_granularities(const struct choice *choice,
    uint32_t found[GRANULARITIES_MAX])
{
	stralloc names = STRALLOC_ZERO;
	size_t count = 0;

	choice->source->list(&choice->id, SERIES_NAMES, &names);
	for (size_t at = 0; at < names.len; at += strlen(names.s + at) + 1) {
		if (count == GRANULARITIES_MAX)
			die(EXIT_SYSTEM, "%s has more than %d granularities",
			    choice->id.names[NAME_VARIABLE], GRANULARITIES_MAX);
		if (!series_parse_granularity(names.s + at, &found[count++]))
			die(EXIT_SYSTEM, "%s is listed as a granularity",
			    names.s + at);
	}
	stralloc_free(&names);
	qsort(found, count, sizeof *found, by_size);
	return count;
}

/* A stretch of time, and the granularity to take it from. */
struct piece {
	struct period period;
	uint32_t granularity;
};

/* Makes readings of rows, on their way to the caller. */
struct meter {
	reading_taker *take;
	void *context;
	enum aggregate aggregate;
	bool octets;
};

/* A peak is one stored sample, and a total is all those in its interval. */
static void
meter_row(void *context, const struct sample *row,
    const struct row_traits *traits)
{
	const struct meter *meter = context;
	const double seconds =
	    meter->aggregate == AGGREGATE_PEAK ? traits->period : row->interval;
	struct reading reading = {*row, (double)row->value, ""};

	if (traits->kind == SERIES_COUNTER) {
		reading.rate = reading.rate * (meter->octets ? 8 : 1) / seconds;
		reading.unit = meter->octets ? "bit/s" : "/s";
	} else if (meter->aggregate == AGGREGATE_TOTAL) {
		reading.rate = reading.rate * traits->period / seconds;
	}
	meter->take(meter->context, &reading);
}

static void
fetch_piece(const struct choice *choice, struct piece piece,
    struct meter *meter)
{
	const struct options *options = choice->options;
	struct query query = {.id = choice->id,
	    .from = piece.period.start,
	    .to = piece.period.end - 1,
	    .aggregate = meter->aggregate,
	    .condition = options->condition,
	    .operand = options->operand};

	query.id.granularity = piece.granularity;
	choice->source->fetch(&query, meter_row, meter);
}

static struct period
overlap(struct period a, struct period b)
{
	return (struct period){a.start > b.start ? a.start : b.start,
	    a.end < b.end ? a.end : b.end};
}

/*
 * The finest samples come first, and each coarser series fills in only before
 * and after what is covered so far, so that no second counts twice. The pieces
 * grow both ways from the middle of the array.
 */
static bool
fetch_joined(struct choice *choice, const uint32_t *granularities, size_t count,
    struct meter *meter)
{
	struct piece pieces[2 * GRANULARITIES_MAX];
	size_t first = GRANULARITIES_MAX, end = first, used = 0;

	for (size_t i = 0; i < count; i++) {
		const uint32_t seconds = choice->id.granularity =
		    granularities[i];
		struct period span;

		if (!choice->source->span(&choice->id, &span))
			continue;
		if (first == end) {
			pieces[end++] = (struct piece){span, seconds};
			continue;
		}
		const struct period before = overlap(span,
		    (struct period){0, pieces[first].period.start});
		const struct period after = overlap(span,
		    (struct period){pieces[end - 1].period.end + seconds - 1,
			SAMPLE_TIME_MAX});
		if (before.start < before.end)
			pieces[--first] = (struct piece){before, seconds};
		if (after.start < after.end)
			pieces[end++] = (struct piece){after, seconds};
	}
	for (; first < end; first++) {
		struct piece piece = pieces[first];

		piece.period = overlap(piece.period, choice->options->period);
		if (piece.period.start < piece.period.end) {
			fetch_piece(choice, piece, meter);
			used++;
		}
	}
	return used > 1;
}

static bool
counts_octets(const struct choice *choice)
{
	const char *variable = choice->id.names[NAME_VARIABLE];

	return choice->options->octets ||
	    strcasestr(variable, "octet") != NULL ||
	    strcasestr(variable, "byte") != NULL;
}

bool
choice_fetch(struct choice *choice, reading_taker *take, void *context)
{
	const struct options *options = choice->options;
	struct piece whole = {options->period, options->granularity};
	struct meter meter = {take, context, options->aggregate,
	    counts_octets(choice)};
	uint32_t stored[GRANULARITIES_MAX];
	const size_t count = choice_granularities(choice, stored);

	if (count == 0)
		return false;
	if (whole.granularity == 0 && count > 1)
		return fetch_joined(choice, stored, count, &meter);
	if (whole.granularity == 0)
		whole.granularity = stored[0];
	/* Samples that are of that length already keep their own times. */
	if (meter.aggregate == AGGREGATE_NONE && whole.granularity != stored[0])
		meter.aggregate = AGGREGATE_TOTAL;
	fetch_piece(choice, whole, &meter);
	return false;
}
