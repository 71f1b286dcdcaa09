#include "opstat/chart.h"

#include <stdlib.h>
#include <string.h>

/* For a lone sample with nothing to measure its interval against. */
enum { USUAL_INTERVAL = 300 };

static int
by_time(const void *left, const void *right)
{
	const struct rate *a = left, *b = right;

	return (a->time > b->time) - (a->time < b->time);
}

static void
sort_rates(struct curve *curve)
{
	for (size_t i = 1; i < curve->count; i++)
		if (curve->rates[i].time < curve->rates[i - 1].time) {
			qsort(curve->rates, curve->count, sizeof *curve->rates,
			    by_time);
			return;
		}
}

static size_t
count_steps(const struct curve *curve, int64_t longest)
{
	size_t count = 0;

	for (size_t i = 1; i < curve->count; i++) {
		const int64_t step = curve->rates[i].time -
		    curve->rates[i - 1].time;

		count += step > 0 && step <= longest;
	}
	return count;
}

/* Found by bisection, which needs no copy of the steps to sort. */
static uint32_t
median_step(const struct curve *curve)
{
	const size_t steps = count_steps(curve, UINT32_MAX);
	uint32_t low = 1, high = UINT32_MAX;

	while (low < high) {
		const uint32_t middle = low + (high - low) / 2;

		if (2 * count_steps(curve, middle) >= steps)
			high = middle;
		else
			low = middle + 1;
	}
	return steps > 0 ? low : USUAL_INTERVAL;
}

/* A bare value comes with no interval, and is no rate until it has one. */
static void
supply_intervals(struct curve *curve, const struct chart_hints *hints)
{
	uint32_t interval = hints->interval;

	for (size_t i = 0; i < curve->count; i++) {
		struct rate *rate = &curve->rates[i];

		if (rate->interval != 0)
			continue;
		if (interval == 0)
			interval = median_step(curve);
		rate->interval = interval;
		if (curve->has_counts)
			rate->value /= interval;
	}
}

/* A few short samples are only late polls, or the ends of a range. */
static void
find_oddities(struct chart *chart, const struct curve *curve)
{
	const uint64_t usual = curve->summary.seconds / curve->count;
	size_t short_ones = 0;

	for (size_t i = 0; i < curve->count; i++) {
		const struct rate *rate = &curve->rates[i];

		short_ones += rate->interval < usual / 2;
		chart->repeated_times += i > 0 && rate->time == rate[-1].time;
	}
	chart->has_mixed_lengths |= short_ones > 2 + curve->count / 20;
}

/* The sample that is still being taken is no gap. */
static void
widen(struct chart *chart, struct period range)
{
	const struct curve *curve = &chart->curves[0];

	if (range.start != PERIOD_ALL.start && range.start < chart->start)
		chart->start = range.start;
	if (range.end != PERIOD_ALL.end &&
	    range.end >= chart->end + curve->rates[curve->count - 1].interval)
		chart->end = range.end;
}

static bool
measure(struct chart *chart, struct curve *curve)
{
	if (!rate_summary_start(&curve->summary, curve->count))
		return false;
	for (size_t i = 0; i < curve->count; i++) {
		const struct rate rate = curve->rates[i];

		rate_summary_add(&curve->summary, rate);
		if (rate.time - rate.interval < chart->start)
			chart->start = rate.time - rate.interval;
		if (rate.time > chart->end)
			chart->end = rate.time;
		if (rate.value > chart->top)
			chart->top = rate.value;
	}
	rate_summary_finish(&curve->summary);
	return true;
}

static void
add_word(char label[CHART_LABEL_BYTES], const char *word)
{
	const size_t length = strlen(label);

	snprintf(label + length, CHART_LABEL_BYTES - length, "%s%s",
	    length > 0 && *word != '\0' ? " " : "", word);
}

static void
label_curves(struct chart *chart)
{
	for (size_t name = 0; name < SERIES_NAMES; name++) {
		const char *first = chart->curves[0].names[name];
		bool shared = name != NAME_VARIABLE;

		for (size_t i = 1; i < chart->count; i++)
			shared &= strcmp(chart->curves[i].names[name], first) ==
			    0;
		if (shared)
			add_word(chart->title, first);
		for (size_t i = 0; !shared && i < chart->count; i++)
			add_word(chart->curves[i].label,
			    chart->curves[i].names[name]);
	}
}

bool
chart_finish(struct chart *chart, const struct chart_hints *hints,
    struct fault *fault)
{
	if (chart->count == 0)
		return fault_set(fault, EXIT_NO,
		    "there are no samples to draw");
	chart->start = INT64_MAX;
	for (size_t i = 0; i < chart->count; i++) {
		sort_rates(&chart->curves[i]);
		supply_intervals(&chart->curves[i], hints);
		if (!measure(chart, &chart->curves[i]))
			return fault_system(fault, "cannot hold the samples");
		find_oddities(chart, &chart->curves[i]);
	}
	widen(chart, hints->range);
	label_curves(chart);
	return true;
}

void
chart_free(struct chart *chart)
{
	while (chart->count > 0)
		free(chart->curves[--chart->count].rates);
}

size_t
chart_column_at(const struct chart *chart, int64_t time, size_t width)
{
	const size_t x = (size_t)((time - chart->start) * (int64_t)width /
	    (chart->end - chart->start));

	return x < width ? x : width - 1;
}

struct grid {
	struct chart_column *columns;
	int64_t width, start, length;
};

/* Where a time falls, in steps of which a column has `length`. */
static int64_t
position(const struct grid *grid, int64_t time)
{
	return (time - grid->start) * grid->width;
}

/* Marks the columns between two times with a rate, or with NULL as a gap. */
static void
paint(const struct grid *grid, int64_t start, int64_t end,
    const struct rate *rate)
{
	const int64_t from = position(grid, start), to = position(grid, end);

	for (int64_t x = from / grid->length; x * grid->length < to; x++) {
		struct chart_column *column = &grid->columns[x];
		const int64_t left = x * grid->length,
			      right = left + grid->length;
		const double seconds = (double)((to < right ? to : right) -
					   (from > left ? from : left)) /
		    (double)grid->width;

		if (rate == NULL) {
			column->gap = true;
			continue;
		}
		if (rate->value > column->peak)
			column->peak = rate->value;
		column->seconds += seconds;
		column->mean += (rate->value - column->mean) * seconds /
		    column->seconds;
	}
}

void
chart_columns(const struct chart *chart, const struct curve *curve,
    struct chart_column *columns, size_t width)
{
	const struct grid grid = {columns, (int64_t)width, chart->start,
	    chart->end - chart->start};
	int64_t reached = chart->start, slack = 0;

	memset(columns, 0, width * sizeof *columns);
	for (size_t i = 0; i < curve->count; i++) {
		const struct rate *rate = &curve->rates[i];
		int64_t start = rate->time - rate->interval;

		/* A poll that comes a little late leaves no gap. */
		slack = rate->interval / 2;
		if (start > reached + slack)
			paint(&grid, reached, start, NULL);
		else if (start > reached)
			start = reached;
		paint(&grid, start, rate->time, rate);
		reached = rate->time;
	}
	if (chart->end > reached + slack)
		paint(&grid, reached, chart->end, NULL);
}
