/* The time and values of a row. */
#include <stdio.h>
#include <string.h>

#include "opstat/sheet_reader.h"

static const char *const date_problems[] = {
    [DATE_AMBIGUOUS_ORDER] = "is ambiguous, and no row shows which part is "
			     "the day: give -D dmy, mdy or ymd",
    [DATE_AMBIGUOUS_NUMBER] = "is ambiguous: give -D epoch for seconds, or "
			      "-D serial for a spreadsheet's days",
    [DATE_OTHER_STYLE] = "is not a date in the style of -D or the rows above",
    [DATE_IMPOSSIBLE] = "is a date or time that does not exist",
    [DATE_MALFORMED] = "is not a time, such as 2026-12-21T07:15:00Z",
};

static const char *const amount_problems[] = {
    [AMOUNT_AMBIGUOUS] = ("is ambiguous, and no row shows the decimal mark: "
			  "give -m point or -m comma"),
    [AMOUNT_OTHER_MARK] = "has another decimal mark than -m or the rows above",
    [AMOUNT_NEGATIVE] = "is negative, which a sample cannot be",
    [AMOUNT_TOO_LARGE] = "does not fit in 64 bits",
    [AMOUNT_MALFORMED] = "is not a number",
};

enum verdict
row_refuse(const struct reader *reader, const char *cell, const char *problem)
{
	ingest_mistake(reader->ingest,
	    ingest_origin(reader->ingest, reader->line), "\"%.100s\" %s", cell,
	    problem);
	return ROW_REFUSED;
}

static enum verdict
doubt(struct reader *reader, const char *cell, const char *problem)
{
	fault_input(&reader->doubt, "%s:%zu: \"%.100s\" %s",
	    reader->ingest->text->name, reader->line, cell, problem);
	return ROW_IN_DOUBT;
}

const char *
row_time_text(const struct reader *reader, char joined[TIME_BYTES])
{
	const struct sheet *sheet = &reader->sheet;
	size_t n = 0;

	if (sheet->time_count == 1)
		return csv_cell(&reader->row, sheet->time_columns[0]);
	for (size_t i = 0; i < sheet->time_count && n < TIME_BYTES; i++)
		n += (size_t)snprintf(joined + n, TIME_BYTES - n, "%s%s",
		    i > 0 ? " " : "",
		    csv_cell(&reader->row, sheet->time_columns[i]));
	return joined;
}

static bool
is_blank_row(const struct csv_row *row)
{
	for (size_t i = 0; i < row->count; i++)
		if (*row->cells[i] != '\0')
			return false;
	return true;
}

static bool
repeats_headings(const struct reader *reader)
{
	const struct sheet *sheet = &reader->sheet;

	for (size_t i = 0; i < sheet->width; i++)
		if (strcmp(csv_cell(&reader->row, i),
			sheet->sources[i].heading) != 0)
			return false;
	return true;
}

static bool
is_summary(const struct csv_row *row)
{
	for (size_t i = 0; i < row->count; i++)
		if (sheet_has_word(row->cells[i],
			"total totals sum sums summe average averages avg mean "
			"min minimum max maximum percentile"))
			return true;
	return false;
}

/* A row with no time: is it one of those that tables have besides data? */
static enum verdict
judge_timeless(struct reader *reader, const char *time)
{
	const char *first = csv_cell(&reader->row, 0);

	if (is_blank_row(&reader->row) || repeats_headings(reader) ||
	    strncmp(first, "```", 3) == 0)
		return ROW_SKIPPED;
	if (*first != '#' && !is_summary(&reader->row))
		return row_refuse(reader, time, date_problems[DATE_MALFORMED]);
	/* It stays counted once, since a skipped row never waits. */
	reader->ingest->tallies[TALLY_NOT_DATA]++;
	return ROW_SKIPPED;
}

static enum verdict
parse_time(struct reader *reader)
{
	char joined[TIME_BYTES];
	const char *time = row_time_text(reader, joined);
	const enum date_result result =
	    date_parse(time, &reader->styles, &reader->date);

	if (result == DATE_MALFORMED)
		return judge_timeless(reader, time);
	if (result == DATE_AMBIGUOUS_ORDER || result == DATE_AMBIGUOUS_NUMBER)
		return doubt(reader, time, date_problems[result]);
	if (result != DATE_OK)
		return row_refuse(reader, time, date_problems[result]);
	if (reader->date.has_unknown_zone && !reader->sheet.zone.is_chosen)
		return row_refuse(reader, time,
		    "has a zone whose name does not tell its offset: give -z");
	return ROW_READ;
}

static enum verdict
parse_value(struct reader *reader, struct value *value)
{
	const char *cell = csv_cell(&reader->row, value->column);

	value->unit = reader->sheet.source_units[value->column];
	enum amount_result result = traffic_amount_parse(cell, &reader->mark,
	    &value->amount, &value->unit);

	/* Where points group thousands, commas do not separate cells. */
	if (result == AMOUNT_AMBIGUOUS && reader->sheet.separator == ',' &&
	    strchr(cell, '.') != NULL) {
		reader->mark = '.';
		result = traffic_amount_parse(cell, &reader->mark,
		    &value->amount, &value->unit);
	}
	if (value->unit.is_rate &&
	    reader->ingest->options->kind > VALUES_INCREASE)
		return row_refuse(reader, cell,
		    "is a rate, so -k does not go with it");
	value->is_missing = result == AMOUNT_MISSING;
	if (result == AMOUNT_OK || result == AMOUNT_MISSING)
		return ROW_READ;
	return result == AMOUNT_AMBIGUOUS
	    ? doubt(reader, cell, amount_problems[result])
	    : row_refuse(reader, cell, amount_problems[result]);
}

enum verdict
row_parse(struct reader *reader)
{
	const struct csv_row *row = &reader->row;
	enum verdict verdict = parse_time(reader);

	if (verdict == ROW_SKIPPED || verdict == ROW_REFUSED)
		return verdict;
	for (size_t i = reader->sheet.width; i < row->count; i++)
		if (*row->cells[i] != '\0')
			return row_refuse(reader, row->cells[i],
			    "is beyond the last column: a number with the "
			    "separator in it needs quotes");
	for (size_t i = 0; i < reader->count && verdict != ROW_REFUSED; i++) {
		const enum verdict of_value =
		    parse_value(reader, &reader->values[i]);

		verdict = of_value > verdict ? of_value : verdict;
	}
	return verdict;
}
