/* The samples of a chart, from what opstat get prints or from plain CSV. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/number.h"
#include "base/words.h"
#include "opstat/amount.h"
#include "opstat/chart.h"
#include "opstat/csv.h"
#include "opstat/date.h"
#include "opstat/figure.h"

/* What opstat get prints. */
enum {
	TIME,
	VALUE,
	INTERVAL,
	RATE,
	UNIT,
	NAMES,
	GET_COLUMNS = NAMES + SERIES_NAMES
};

enum layout {
	LAYOUT_UNKNOWN,
	LAYOUT_GET,
	LAYOUT_INTERVALS, /* time, value, interval */
	LAYOUT_BARE       /* a time, and a value for each curve */
};

struct reader {
	struct chart *chart;
	struct text *text;
	const struct chart_hints *hints;
	enum layout layout;
	char separator, mark;
	unsigned styles;
	struct csv_row row;
	char headings[CHART_CURVES_MAX][SERIES_NAME_BYTES];
};

static bool
is_named(const struct curve *curve, const char *const *names)
{
	for (size_t i = 0; i < SERIES_NAMES; i++)
		if (strncmp(curve->names[i], names[i], SERIES_NAME_BYTES - 1) !=
		    0)
			return false;
	return true;
}

/* One scale has one unit: bit/s if any series is in that, else the first. */
static bool
admits_unit(struct chart *chart, const char *unit)
{
	if (chart->count > 0 &&
	    strncmp(chart->unit, unit, sizeof chart->unit - 1) == 0)
		return true;
	chart->left_some_out |= chart->count > 0;
	if (chart->count > 0 && strcmp(unit, "bit/s") != 0)
		return false;
	chart_free(chart);
	snprintf(chart->unit, sizeof chart->unit, "%s", unit);
	return true;
}

static struct curve *
find_curve(struct reader *reader, const char *const *names)
{
	struct chart *chart = reader->chart;

	for (size_t i = 0; i < chart->count; i++)
		if (is_named(&chart->curves[i], names))
			return &chart->curves[i];
	if (chart->count == CHART_CURVES_MAX) {
		text_mistake(reader->text,
		    "more than %d series; name fewer, or draw several charts",
		    CHART_CURVES_MAX);
		return NULL;
	}
	struct curve *curve = &chart->curves[chart->count++];
	*curve = (struct curve){0};
	for (size_t i = 0; i < SERIES_NAMES; i++)
		snprintf(curve->names[i], SERIES_NAME_BYTES, "%s", names[i]);
	return curve;
}

static bool
add_rate(struct reader *reader, const char *const *names, const char *unit,
    struct rate rate)
{
	if (!admits_unit(reader->chart, unit))
		return true;
	struct curve *curve = find_curve(reader, names);
	if (curve == NULL)
		return false;
	if (curve->count == curve->room) {
		const size_t room = 2 * curve->room + 1024;
		struct rate *rates =
		    reallocarray(curve->rates, room, sizeof *rates);

		if (rates == NULL)
			return fault_system(reader->text->fault,
			    "cannot hold the samples");
		curve->rates = rates;
		curve->room = room;
	}
	curve->rates[curve->count++] = rate;
	return true;
}

static bool
read_time(struct reader *reader, int64_t *time)
{
	const char *cell = reader->row.cells[TIME];
	struct date date;

	if (date_parse(cell, &reader->styles, &date) != DATE_OK ||
	    date.has_unknown_zone || date.seconds < 1 ||
	    date.seconds > SAMPLE_TIME_MAX)
		return text_mistake(reader->text,
		    "\"%s\" is not a time such as 2026-11-05T10:00:00Z; opstat-put reads more forms",
		    cell);
	*time = date.seconds;
	return true;
}

static bool
read_interval(struct reader *reader, uint32_t *interval)
{
	const char *cell = csv_cell(&reader->row, INTERVAL);
	uint64_t seconds;

	if (!number_parse(cell, 1, UINT32_MAX, &seconds))
		return text_mistake(reader->text,
		    "\"%s\" is not an interval in seconds", cell);
	*interval = (uint32_t)seconds;
	return true;
}

static bool
add_get_row(struct reader *reader, struct rate rate)
{
	const char *cell = csv_cell(&reader->row, RATE);
	char *end;

	if (reader->row.count != GET_COLUMNS)
		return text_mistake(reader->text, "%zu columns, not %d",
		    reader->row.count, GET_COLUMNS);
	rate.value = strtod(cell, &end);
	if (end == cell || *end != '\0' ||
	    !(rate.value >= 0 && rate.value < FIGURE_MAX))
		return text_mistake(reader->text, "\"%s\" is not a rate", cell);
	const char *unit = reader->row.cells[UNIT];
	if (strcmp(unit, "-") == 0)
		unit = reader->hints->unit != NULL ? reader->hints->unit : "";
	return add_rate(reader, (const char *const *)reader->row.cells + NAMES,
	    unit, rate);
}

/* A missing value is a gap. */
static bool
add_bare_value(struct reader *reader, size_t column, struct rate rate)
{
	const char *cell = csv_cell(&reader->row, column);
	const char *names[SERIES_NAMES] = {"", "", "",
	    reader->headings[column - VALUE]};
	const char *unit = reader->hints->unit;
	struct amount amount;

	const enum amount_result result =
	    amount_parse(cell, &reader->mark, &amount);
	if (result == AMOUNT_MISSING)
		return true;
	if (result != AMOUNT_OK)
		return text_mistake(reader->text,
		    "\"%s\" is not a number of zero or more", cell);
	rate.value = (double)amount.whole + amount.billionths / 1e9;
	if (unit == NULL && rate.interval != 0)
		rate.value = rate.value * 8 / rate.interval;
	return add_rate(reader, names, unit != NULL ? unit : "bit/s", rate);
}

static bool
add_row(struct reader *reader)
{
	struct rate rate = {0};

	if (!read_time(reader, &rate.time) ||
	    (reader->layout != LAYOUT_BARE &&
		!read_interval(reader, &rate.interval)))
		return false;
	if (reader->layout == LAYOUT_GET)
		return add_get_row(reader, rate);
	if (reader->layout == LAYOUT_INTERVALS)
		return add_bare_value(reader, VALUE, rate);
	if (reader->row.count < 2 ||
	    reader->row.count > VALUE + CHART_CURVES_MAX)
		return text_mistake(reader->text,
		    "not a time and 1 to %d values", CHART_CURVES_MAX);
	for (size_t column = VALUE; column < reader->row.count; column++)
		if (!add_bare_value(reader, column, rate))
			return false;
	return true;
}

static bool
is_heading(const struct csv_row *row)
{
	unsigned styles = DATE_ANY_STYLE;

	return date_parse(row->cells[TIME], &styles, &(struct date){0}) ==
	    DATE_MALFORMED;
}

static void
learn_layout(struct reader *reader)
{
	const struct csv_row *row = &reader->row;
	const bool headed = is_heading(row);
	const char *unit = csv_cell(row, UNIT);

	if (row->count == GET_COLUMNS &&
	    (headed ? strcmp(unit, "unit") == 0
		    : strcmp(unit, "-") == 0 || strstr(unit, "/s") != NULL))
		reader->layout = LAYOUT_GET;
	else if (strcasecmp(csv_cell(row, INTERVAL), "interval") == 0)
		reader->layout = LAYOUT_INTERVALS;
	else
		reader->layout = LAYOUT_BARE;
	for (size_t i = 0; i < CHART_CURVES_MAX; i++)
		if (headed && *csv_cell(row, VALUE + i) != '\0')
			snprintf(reader->headings[i], SERIES_NAME_BYTES, "%s",
			    row->cells[VALUE + i]);
		else
			snprintf(reader->headings[i], SERIES_NAME_BYTES,
			    "column %zu", VALUE + i + 1);
}

/* Between tabs a quote is only a character, as opstat get prints it. */
static bool
split_row(struct reader *reader, char *line)
{
	struct csv_row *row = &reader->row;

	if (reader->separator == '\0') {
		const char *found = strpbrk(line, "\t;,");

		reader->separator = found != NULL ? *found : (char)' ';
		reader->mark = reader->separator == ';' ? '\0' : '.';
	}
	if (reader->separator != '\t')
		return csv_split(line, reader->separator, row) == CSV_OK ||
		    text_mistake(reader->text,
			"a quote is left open, or there are too many columns");
	for (row->count = 0; line != NULL && row->count < CSV_CELLS_MAX;)
		row->cells[row->count++] = words_trim(strsep(&line, "\t"));
	return true;
}

bool
chart_read(struct chart *chart, struct text *text,
    const struct chart_hints *hints)
{
	struct reader reader = {.chart = chart,
	    .text = text,
	    .hints = hints,
	    .styles = DATE_ORDERS | DATE_EPOCH};
	char *line;

	while ((line = text_line(text)) != NULL) {
		line = words_trim(line);
		if (*line == '\0' || *line == '#' || !split_row(&reader, line))
			continue;
		const bool first = reader.layout == LAYOUT_UNKNOWN;
		if (first)
			learn_layout(&reader);
		/* Outputs that are joined bring a heading each. */
		if (first ? !is_heading(&reader.row)
			  : strcmp(reader.row.cells[TIME], "time") != 0)
			add_row(&reader);
	}
	return text->fault->status == EXIT_DONE;
}
