#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/words.h"
#include "opstat/date.h"
#include "opstat/sheet.h"

static const struct {
	const char *heading;
	size_t role;
} role_headings[] = {
    {"network", NAME_NETWORK},
    {"device", NAME_DEVICE},
    {"router", NAME_DEVICE},
    {"host", NAME_DEVICE},
    {"hostname", NAME_DEVICE},
    {"interface", NAME_INTERFACE},
    {"ifName", NAME_INTERFACE},
    {"iface", NAME_INTERFACE},
    {"link", NAME_INTERFACE},
    {"port", NAME_INTERFACE},
    {"variable", NAME_VARIABLE},
    {"metric", NAME_VARIABLE},
    {"granularity", ROLE_GRANULARITY},
    {"interval", ROLE_INTERVAL},
    {"poll-delta", ROLE_INTERVAL},
    {"seconds", ROLE_INTERVAL},
    {"kind", ROLE_KIND},
    {"rate", ROLE_RATE},
    {"unit", ROLE_RATE_UNIT},
};

/* Headings of numbers that measure nothing. */
static const char *const row_numbers[] = {"", "#", "id", "index", "ifIndex",
    "no", "no.", "nr", "row"};

static const char *
heading_of(const struct sheet *sheet, size_t column)
{
	return csv_cell(&sheet->headings, column);
}

static const char *
model_cell(struct sheet *sheet, size_t column)
{
	return csv_cell(sheet_row(sheet, sheet->model), column);
}

static bool
is_time_column(const struct sheet *sheet, size_t column)
{
	for (size_t i = 0; i < sheet->time_count; i++)
		if (sheet->time_columns[i] == column)
			return true;
	return false;
}

/* 0 for a column that cannot be the time. */
static int
likeness_to_time(struct sheet *sheet, size_t column)
{
	const enum cell_sort sort = sheet_sort_cell(model_cell(sheet, column));
	const char *heading = heading_of(sheet, column);
	int likeness = sort == CELL_DATE ? 9 : sort == CELL_TIME_NUMBER ? 3 : 1;

	if (sort < CELL_NUMBER)
		return 0;
	if (sheet_names_time(heading))
		likeness += 4;
	return likeness + sheet_has_word(heading, "end stop to until");
}

static bool
is_clock(const char *cell)
{
	const size_t digits = strspn(cell, "0123456789");

	return (digits == 1 || digits == 2) && cell[digits] == ':' &&
	    sheet_sort_cell(cell) == CELL_TEXT &&
	    strspn(cell + digits + 1, "0123456789") == 2;
}

/* A value with a sign, such as +5, is no zone. */
static bool
goes_with_clock(const char *cell)
{
	if (!isalpha((unsigned char)*cell) && strlen(cell) < strlen("+0100"))
		return false;
	return strcasecmp(cell, "am") == 0 || strcasecmp(cell, "pm") == 0 ||
	    date_zone_parse(cell, &(int32_t){0});
}

/* A date may have its clock beside it, and that its half of the day or zone. */
static void
add_clock_columns(struct sheet *sheet)
{
	const size_t date = sheet->time_columns[0];
	size_t last = date;

	if (is_clock(model_cell(sheet, date + 1)))
		sheet->time_columns[sheet->time_count++] = ++last;
	else if (date > 0 && is_clock(model_cell(sheet, date - 1)))
		sheet->time_columns[sheet->time_count++] = date - 1;
	while (sheet->time_count < TIME_COLUMNS_MAX &&
	    sheet->time_count + 1 < sheet->width &&
	    goes_with_clock(model_cell(sheet, ++last)))
		sheet->time_columns[sheet->time_count++] = last;
}

/* As in "Time (UTC+2)", or a zone in the row of units. */
static void
take_heading_zone(struct sheet *sheet, size_t column)
{
	const char *bracket = strpbrk(heading_of(sheet, column), "([");
	const char *start = bracket ? bracket + 1
				    : csv_cell(&sheet->units, column);
	char name[sizeof "GMT+00:00 "];

	snprintf(name, sizeof name, "%.*s", (int)strcspn(start, ")]"), start);
	if (!sheet->zone.is_chosen)
		sheet->zone.is_chosen =
		    date_zone_parse(name, &sheet->zone.offset);
	if (!sheet->zone.is_chosen)
		sheet->zone.offset = 0;
}

static bool
find_time(struct sheet *sheet, const struct ingest *ingest)
{
	const char *given = ingest->options->time_column;
	size_t column = 0;

	for (size_t i = 1; i < sheet->width; i++)
		if (likeness_to_time(sheet, i) >
		    likeness_to_time(sheet, column))
			column = i;
	if (given != NULL)
		column = ingest_find_source(sheet->sources, sheet->width, given,
		    strlen(given));
	if (column == sheet->width)
		return ingest_mistake(ingest, ingest_origin(ingest, 0),
		    "there is no column \"%s\"", given);
	sheet->time_columns[sheet->time_count++] = column;
	if (sheet_sort_cell(model_cell(sheet, column)) == CELL_DATE)
		add_clock_columns(sheet);
	sheet->zone = ingest->options->zone;
	for (size_t i = 0; i < sheet->time_count; i++)
		take_heading_zone(sheet, sheet->time_columns[i]);
	sheet->times_are_starts = ingest->options->times_are_starts;
	if (!sheet->times_are_starts &&
	    ingest->options->kind < VALUES_COUNTER &&
	    sheet_has_word(heading_of(sheet, column), "start begin from")) {
		sheet->times_are_starts = true;
		ingest_note(ingest,
		    "%s: \"%s\" is taken as each interval's start",
		    ingest->text->name, heading_of(sheet, column));
	}
	return true;
}

static bool
has_heading(const struct sheet *sheet, const char *heading)
{
	return ingest_find_source(sheet->sources, sheet->width, heading,
		   strlen(heading)) < sheet->width;
}

/* opstat(1) also prints each value as a rate, which is no second variable. */
static bool
can_have_role(const struct sheet *sheet, size_t role)
{
	return sheet->roles[role] == NO_COLUMN &&
	    (role < ROLE_RATE ||
		(has_heading(sheet, "rate") && has_heading(sheet, "value") &&
		    has_heading(sheet, "variable")));
}

static bool
take_role(struct sheet *sheet, size_t column)
{
	for (size_t i = 0; i < COUNT_OF(role_headings); i++) {
		const size_t role = role_headings[i].role;

		if (strcasecmp(heading_of(sheet, column),
			role_headings[i].heading) == 0 &&
		    can_have_role(sheet, role)) {
			sheet->roles[role] = column;
			return true;
		}
	}
	return false;
}

static bool
is_row_number(const char *heading)
{
	for (size_t i = 0; i < COUNT_OF(row_numbers); i++)
		if (strcasecmp(heading, row_numbers[i]) == 0)
			return true;
	return false;
}

struct contents {
	size_t numbers, others, times;
};

static void
survey(struct sheet *sheet, struct contents *columns)
{
	for (size_t line = sheet->first; line < sheet->top.count; line++) {
		const struct csv_row *row = sheet_row(sheet, line);

		for (size_t i = 0; i < row->count && i < sheet->width; i++) {
			const enum cell_sort sort = sheet_sort_cell(
			    row->cells[i]);

			columns[i].numbers += sort == CELL_NUMBER ||
			    sort == CELL_TIME_NUMBER;
			columns[i].others += sort == CELL_TEXT ||
			    sort == CELL_DATE;
			columns[i].times += sort == CELL_TIME_NUMBER;
		}
	}
}

static bool
holds_values(const struct sheet *sheet, size_t column, struct contents contents)
{
	const char *heading = heading_of(sheet, column);

	if (sheet->headings.count == 0)
		return contents.numbers > 0 &&
		    contents.numbers >= contents.others;
	if (strcasecmp(heading, "value") == 0)
		return true;
	if (is_row_number(heading) ||
	    (contents.times > 0 && sheet_names_time(heading)) ||
	    sheet_has_word(heading,
		"comment comments note notes remark remarks"))
		return false;
	return contents.numbers >= contents.others;
}

static void
find_sources(struct sheet *sheet, const struct ingest *ingest)
{
	struct contents contents[CSV_CELLS_MAX] = {0};

	survey(sheet, contents);
	for (size_t i = 0; i < sheet->width; i++) {
		struct source *source = &sheet->sources[i];

		if (is_time_column(sheet, i) || take_role(sheet, i))
			continue;
		source->is_usual = holds_values(sheet, i, contents[i]);
		if (*source->heading != '\0' &&
		    strcasecmp(source->heading, "value") != 0)
			source->usual_variable = source->heading;
		if (!source->is_usual && contents[i].others > 0 &&
		    ingest->options->columns == NULL)
			ingest_note(ingest,
			    "%s: column %zu%s%s is left out: it is not numbers",
			    ingest->text->name, i + 1,
			    *source->heading ? ", " : "", source->heading);
	}
	/* The rows name it. */
	for (size_t i = 0; i < sheet->width; i++)
		if (sheet->roles[NAME_VARIABLE] != NO_COLUMN &&
		    sheet->sources[i].usual_variable == NULL)
			sheet->sources[i].usual_variable = "";
}

static void
find_choosing_names(struct sheet *sheet, const struct ingest *ingest)
{
	for (size_t line = sheet->first; line < sheet->top.count; line++) {
		const struct csv_row *row = sheet_row(sheet, line);

		for (size_t i = 0; i < SERIES_NAMES; i++)
			sheet->name_chooses[i] |= sheet->roles[i] <
				row->count &&
			    ingest_was_given(ingest, i,
				sheet_unguard(row->cells[sheet->roles[i]]));
	}
}

/* Cacti has a title row of "Vertical Label","bits per second". */
static bool
find_title_unit(struct sheet *sheet, struct traffic_unit *unit)
{
	for (size_t line = 0; line < sheet->first; line++) {
		const struct csv_row *row = sheet_row(sheet, line);

		if (row->count == 2 &&
		    sheet_has_word(row->cells[0], "label unit units") &&
		    traffic_unit_parse(row->cells[1], unit))
			return !traffic_unit_is_plain(*unit);
	}
	return false;
}

/* Once converted, "In (Mbit/s)" is no longer in Mbit/s. */
static void
drop_bracket(char *variable)
{
	char *bracket = strpbrk(variable, "([");

	if (bracket == NULL || bracket == variable)
		return;
	*bracket = '\0';
	words_trim(variable);
}

static bool
find_unit(struct sheet *sheet, const struct ingest *ingest, size_t column)
{
	const struct ingest_options *options = ingest->options;
	struct traffic_unit *unit = &sheet->source_units[column];
	struct source *source = &sheet->sources[column];
	char name[TRAFFIC_UNIT_BYTES];

	if (options->has_unit || options->kind == VALUES_GAUGE) {
		*unit = options->unit;
	} else if (traffic_unit_find(source->heading, unit) ||
	    traffic_unit_find(csv_cell(&sheet->units, column), unit) ||
	    find_title_unit(sheet, unit)) {
		ingest_note(ingest,
		    "%s: \"%s\" is converted from %s; -u B would not",
		    ingest->text->name, source->heading,
		    traffic_unit_format(name, *unit));
		if (options->names[NAME_VARIABLE] == NULL)
			drop_bracket(source->variable);
	} else {
		*unit = (struct traffic_unit){0};
	}
	return !unit->is_rate || options->kind <= VALUES_INCREASE ||
	    ingest_mistake(ingest, ingest_origin(ingest, 0),
		"a rate is neither a counter nor a gauge: drop -k, or give -u B");
}

/*
 * Between blanks, one heading may stand over both a date and its clock. Makes
 * room, so that the later headings are over their own columns.
 */
static void
align_headings(struct sheet *sheet)
{
	struct csv_row *headings = &sheet->headings;
	const size_t width = sheet_row(sheet, sheet->model)->count;

	if (sheet->separator != ' ' || headings->count == 0 ||
	    headings->count + 1 != width || !is_clock(model_cell(sheet, 1)))
		return;
	memmove(headings->cells + 1, headings->cells,
	    headings->count++ * sizeof *headings->cells);
}

static bool
check_not_time(const struct sheet *sheet, const struct ingest *ingest,
    size_t column)
{
	return !is_time_column(sheet, column) ||
	    ingest_mistake(ingest, ingest_origin(ingest, 0),
		"column %zu holds the times: -c counts it too, "
		"and -T chooses another",
		column + 1);
}

bool
sheet_find_columns(struct sheet *sheet, const struct ingest *ingest)
{
	align_headings(sheet);
	const struct csv_row *widest = sheet->headings.count > 0
	    ? &sheet->headings
	    : sheet_row(sheet, sheet->model);

	sheet->width = widest->count;
	while (sheet->width > 1 && *widest->cells[sheet->width - 1] == '\0')
		sheet->width--;
	for (size_t i = 0; i < sheet->width; i++)
		sheet->sources[i].heading = heading_of(sheet, i);
	for (size_t i = 0; i < ROLES; i++)
		sheet->roles[i] = NO_COLUMN;
	if (!find_time(sheet, ingest))
		return false;
	find_sources(sheet, ingest);
	find_choosing_names(sheet, ingest);
	if (!ingest_choose(ingest, sheet->sources, sheet->width))
		return false;
	for (size_t i = 0; i < sheet->width; i++)
		if (sheet->sources[i].is_chosen &&
		    (!check_not_time(sheet, ingest, i) ||
			!find_unit(sheet, ingest, i)))
			return false;
	return true;
}
