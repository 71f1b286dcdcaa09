/* The samples of a chart, from what opstat get prints or from plain CSV. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/words.h"
#include "opstat/amount.h"
#include "opstat/chart.h"
#include "opstat/csv.h"
#include "opstat/date.h"
#include "opstat/traffic_unit.h"

/* A smaller number is a row's number or a spreadsheet's day, and no time. */
enum { UNIX_TIME_LEAST = 100000000 };

/* What a column holds, in the order of opstat get. */
enum { TIME, VALUE, INTERVAL, RATE, UNIT, NAMES, ROLES = NAMES + SERIES_NAMES };

static const char *const role_names[ROLES] = {"time", "value", "interval",
    "rate", "unit", "network", "device", "interface", "variable"};

enum layout {
	LAYOUT_UNKNOWN,
	LAYOUT_ROLES, /* a sample a row, with its interval */
	LAYOUT_BARE   /* a time, and a value for each curve */
};

/* How to make a rate of a column's values. */
struct measure {
	const char *unit;
	double factor;
	bool is_count; /* to be divided by its interval */
};

struct reader {
	struct chart *chart;
	struct text *text;
	const struct chart_hints *hints;
	enum layout layout;
	bool has_data;
	char separator, mark;
	unsigned styles;
	struct csv_row row;
	size_t columns[ROLES]; /* CSV_CELLS_MAX for one that is not there */
	size_t width;          /* enough for those that are */
	char time_heading[SERIES_NAME_BYTES];
	char headings[CHART_CURVES_MAX][SERIES_NAME_BYTES];
	struct measure measures[CHART_CURVES_MAX];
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
add_rate(struct reader *reader, const char *const *names,
    const struct measure *measure, struct rate rate)
{
	const struct period range = reader->hints->range;

	if (rate.time <= range.start || rate.time > range.end ||
	    !admits_unit(reader->chart, measure->unit))
		return true;
	struct curve *curve = find_curve(reader, names);
	if (curve == NULL)
		return false;
	rate.value *= measure->factor;
	if (rate.interval == 0)
		curve->has_counts = measure->is_count;
	else if (measure->is_count)
		rate.value /= rate.interval;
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

static const char *
cell_of(const struct reader *reader, size_t role)
{
	return csv_cell(&reader->row, reader->columns[role]);
}

static bool
refuse(struct reader *reader, const char *cell, const char *wanted)
{
	return text_mistake(reader->text,
	    "\"%s\" is not %s; opstat-put reads more forms", cell, wanted);
}

static bool
read_time(struct reader *reader, int64_t *time)
{
	const char *cell = cell_of(reader, TIME);
	struct date date;

	if (date_parse(cell, &reader->styles, &date) != DATE_OK ||
	    date.has_unknown_zone || date.seconds < 1 ||
	    date.seconds > SAMPLE_TIME_MAX ||
	    (date.seconds < UNIX_TIME_LEAST && strpbrk(cell, "-:") == NULL))
		return refuse(reader, cell,
		    "a time such as 2026-11-05T10:00:00Z");
	*time = date.seconds;
	return true;
}

/* A missing value is a gap. */
static bool
add_value(struct reader *reader, const char *cell, const char *const *names,
    const struct measure *measure, struct rate rate)
{
	struct amount amount;
	const enum amount_result result =
	    amount_parse(cell, &reader->mark, &amount);

	if (result == AMOUNT_MISSING)
		return true;
	if (result != AMOUNT_OK)
		return refuse(reader, cell, "a number of zero or more");
	rate.value = (double)amount.whole + amount.billionths / 1e9;
	return add_rate(reader, names, measure, rate);
}

static bool
add_roles(struct reader *reader, struct rate rate)
{
	const char *names[SERIES_NAMES], *unit = cell_of(reader, UNIT);
	struct amount seconds;

	if (reader->row.count < reader->width)
		return text_mistake(reader->text, "%zu columns, not %zu",
		    reader->row.count, reader->width);
	if (amount_parse(cell_of(reader, INTERVAL), &reader->mark, &seconds) !=
		AMOUNT_OK ||
	    seconds.whole < 1 || seconds.whole > UINT32_MAX)
		return refuse(reader, cell_of(reader, INTERVAL),
		    "an interval in seconds");
	rate.interval = (uint32_t)seconds.whole;
	for (size_t i = 0; i < SERIES_NAMES; i++)
		names[i] = cell_of(reader, NAMES + i);
	if (*names[NAME_VARIABLE] == '\0')
		names[NAME_VARIABLE] = role_names[VALUE];
	if (reader->columns[RATE] == CSV_CELLS_MAX ||
	    reader->columns[UNIT] == CSV_CELLS_MAX)
		return add_value(reader, cell_of(reader, VALUE), names,
		    reader->measures, rate);
	if (*unit == '\0' || strcmp(unit, "-") == 0)
		unit = reader->hints->unit != NULL ? reader->hints->unit : "";
	return add_value(reader, cell_of(reader, RATE), names,
	    &(struct measure){unit, 1, false}, rate);
}

static bool
add_bare(struct reader *reader, struct rate rate)
{
	const struct csv_row *row = &reader->row;
	const char *file = reader->hints->name_files ? reader->text->name : "";

	if (row->count < 2 || row->count > 1 + CHART_CURVES_MAX)
		return text_mistake(reader->text,
		    "not a time and 1 to %d values", CHART_CURVES_MAX);
	for (size_t i = 0; i + 1 < row->count; i++) {
		const char *const names[] = {"", "", file, reader->headings[i]};

		if (!add_value(reader, row->cells[i + 1], names,
			&reader->measures[i], rate))
			return false;
	}
	return true;
}

/* Values count octets, unless the user or their heading says otherwise. */
static struct measure
measure_of(const char *heading, const struct chart_hints *hints)
{
	struct traffic_unit unit = {0};

	if (hints->unit != NULL)
		return (struct measure){hints->unit, 1, false};
	traffic_unit_find(heading, &unit);
	const bool packets = strcasestr(heading, "pkt") != NULL ||
	    strcasestr(heading, "packet") != NULL ||
	    strcasestr(heading, "pps") != NULL;
	struct measure measure = {packets ? "/s" : "bit/s",
	    packets || unit.is_bits ? 1 : 8, !unit.is_rate};

	for (int power = 0; power < unit.power; power++)
		measure.factor *= unit.is_binary ? 1024 : 1000;
	return measure;
}

/* A first row with a mistake in its time is not one. */
static bool
is_heading(const struct csv_row *row)
{
	unsigned styles = DATE_ANY_STYLE;
	struct amount amount;

	return date_parse(row->cells[0], &styles, &(struct date){0}) ==
	    DATE_MALFORMED &&
	    amount_parse(csv_cell(row, 1), &(char){'.'}, &amount) != AMOUNT_OK;
}

static size_t
find_heading(const struct csv_row *row, const char *name)
{
	for (size_t column = 0; column < row->count; column++)
		if (strcasecmp(row->cells[column], name) == 0)
			return column;
	return CSV_CELLS_MAX;
}

static bool
has_roles(const struct csv_row *row, bool headed)
{
	const char *unit = csv_cell(row, UNIT);

	if (!headed)
		return row->count == ROLES &&
		    (*unit == '\0' || strcmp(unit, "-") == 0 ||
			strstr(unit, "/s") != NULL);
	return find_heading(row, role_names[INTERVAL]) < row->count &&
	    find_heading(row, role_names[TIME]) < row->count &&
	    find_heading(row, role_names[VALUE]) < row->count;
}

/* Takes in the first row, and returns whether it is a heading. */
static bool
learn_layout(struct reader *reader)
{
	const struct csv_row *row = &reader->row;
	const bool headed = is_heading(row);

	reader->layout = has_roles(row, headed) ? LAYOUT_ROLES : LAYOUT_BARE;
	for (size_t role = 0; role < ROLES; role++) {
		const size_t column = headed && reader->layout == LAYOUT_ROLES
		    ? find_heading(row, role_names[role])
		    : role;

		reader->columns[role] = column;
		if (column < row->count && column >= reader->width)
			reader->width = column + 1;
	}
	for (size_t i = 0; i < CHART_CURVES_MAX; i++) {
		char *heading = reader->headings[i];

		if (headed && *csv_cell(row, i + 1) != '\0')
			snprintf(heading, SERIES_NAME_BYTES, "%s",
			    row->cells[i + 1]);
		else
			snprintf(heading, SERIES_NAME_BYTES, "column %zu",
			    i + 2);
		reader->measures[i] =
		    measure_of(reader->layout == LAYOUT_BARE ? heading : "",
			reader->hints);
	}
	if (headed)
		snprintf(reader->time_heading, SERIES_NAME_BYTES, "%s",
		    cell_of(reader, TIME));
	return headed;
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

/* Blank, a comment, or a spreadsheet's note of its separator. */
static bool
says_nothing(const char *line)
{
	return line[strspn(line, ",; \t")] == '\0' || *line == '#' ||
	    strncmp(line, "sep=", strlen("sep=")) == 0;
}

static void
take_row(struct reader *reader)
{
	const char *heading = reader->time_heading;
	struct rate rate = {0};

	if (reader->layout == LAYOUT_UNKNOWN && learn_layout(reader))
		return;
	/* Outputs that are joined bring a heading each. */
	if (*heading != '\0' && strcmp(cell_of(reader, TIME), heading) == 0)
		return;
	if (!reader->has_data && reader->layout == LAYOUT_BARE &&
	    is_heading(&reader->row)) {
		text_mistake(reader->text,
		    "more than one row stands above the data; opstat-put reads more forms");
		return;
	}
	if (!read_time(reader, &rate.time))
		return;
	reader->has_data = true;
	if (reader->layout == LAYOUT_ROLES)
		add_roles(reader, rate);
	else
		add_bare(reader, rate);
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
		if (!says_nothing(line) && split_row(&reader, line))
			take_row(&reader);
	}
	return text->fault->status == EXIT_DONE;
}
