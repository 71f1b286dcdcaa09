/*
 * The rows of a CSV file. A row with two readings, such as 01/02/2026, waits
 * with all those after it until a later one settles the matter.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "opstat/date.h"
#include "opstat/feed.h"
#include "opstat/plain_row.h"
#include "opstat/sheet.h"

enum {
	TIME_BYTES = 128,
	/* Twelve days of rows a few seconds apart. */
	BACKLOG_BYTES_MAX = 16 << 20
};

enum verdict { ROW_READ, ROW_SKIPPED, ROW_IN_DOUBT, ROW_REFUSED };

struct value {
	size_t column;
	struct feed *feed; /* kept, unless the rows name it */
	bool is_missing;
	struct amount amount;
	struct traffic_unit unit;
};

struct reader {
	struct ingest *ingest;
	struct sheet sheet;
	bool rows_name_series;
	unsigned styles;
	char mark;

	/* The row. */
	size_t line;
	struct csv_row row;
	struct date date;
	size_t count;
	struct value values[CSV_CELLS_MAX];
	char joined[TEXT_LINE_MAX + 1];

	struct plain_row plain; /* with no count, if the layout is not plain */

	stralloc backlog;
	size_t backlog_start;
	struct fault doubt; /* about the first row in it */
};

/* In the backlog, before the cells and their NULs. */
struct waiting_row {
	size_t line, count;
};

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
    [AMOUNT_AMBIGUOUS] = "is ambiguous, and no row shows the decimal mark: "
			 "give -m point or -m comma",
    [AMOUNT_OTHER_MARK] = "has another decimal mark than -m or the rows above",
    [AMOUNT_NEGATIVE] = "is negative, which a sample cannot be",
    [AMOUNT_TOO_LARGE] = "does not fit in 64 bits",
    [AMOUNT_MALFORMED] = "is not a number",
};

static enum verdict
refuse(const struct reader *reader, const char *cell, const char *problem)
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

static const char *
time_text(const struct reader *reader, char joined[TIME_BYTES])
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
		return refuse(reader, time, date_problems[DATE_MALFORMED]);
	/* It stays counted once, since a skipped row never waits. */
	reader->ingest->tallies[TALLY_NOT_DATA]++;
	return ROW_SKIPPED;
}

static enum verdict
parse_time(struct reader *reader)
{
	char joined[TIME_BYTES];
	const char *time = time_text(reader, joined);
	const enum date_result result =
	    date_parse(time, &reader->styles, &reader->date);

	if (result == DATE_MALFORMED)
		return judge_timeless(reader, time);
	if (result == DATE_AMBIGUOUS_ORDER || result == DATE_AMBIGUOUS_NUMBER)
		return doubt(reader, time, date_problems[result]);
	if (result != DATE_OK)
		return refuse(reader, time, date_problems[result]);
	if (reader->date.has_unknown_zone && !reader->sheet.zone.is_chosen)
		return refuse(reader, time,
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
		return refuse(reader, cell,
		    "is a rate, so -k does not go with it");
	value->is_missing = result == AMOUNT_MISSING;
	if (result == AMOUNT_OK || result == AMOUNT_MISSING)
		return ROW_READ;
	return result == AMOUNT_AMBIGUOUS
	    ? doubt(reader, cell, amount_problems[result])
	    : refuse(reader, cell, amount_problems[result]);
}

/* Learns what it can from every cell, even in a row that is in doubt. */
static enum verdict
parse_row(struct reader *reader)
{
	const struct csv_row *row = &reader->row;
	enum verdict verdict = parse_time(reader);

	if (verdict == ROW_SKIPPED || verdict == ROW_REFUSED)
		return verdict;
	for (size_t i = reader->sheet.width; i < row->count; i++)
		if (*row->cells[i] != '\0')
			return refuse(reader, row->cells[i],
			    "is beyond the last column: a number with the "
			    "separator in it needs quotes");
	for (size_t i = 0; i < reader->count && verdict != ROW_REFUSED; i++) {
		const enum verdict of_value =
		    parse_value(reader, &reader->values[i]);

		verdict = of_value > verdict ? of_value : verdict;
	}
	return verdict;
}

static const char *
role_cell(const struct reader *reader, size_t role)
{
	return csv_cell(&reader->row, reader->sheet.roles[role]);
}

static bool
take_seconds(const struct reader *reader, size_t role, uint32_t *seconds)
{
	const char *cell = role_cell(reader, role);

	if (*cell == '\0' || series_parse_granularity(cell, seconds))
		return true;
	refuse(reader, cell, "is not a number of seconds");
	return false;
}

/* Less the quote that keeps a spreadsheet from taking it for a formula. */
static const char *
unguarded(const char *name)
{
	const size_t quotes = strspn(name, "'");

	return name + (quotes > 0 && strspn(name + quotes, "=+-@") > 0);
}

/* opstat(1) gives every counter's rate a unit, and a gauge's none. */
static bool
is_gauge_row(const struct reader *reader)
{
	return strcasecmp(role_cell(reader, ROLE_KIND), "gauge") == 0 ||
	    (reader->sheet.roles[ROLE_RATE_UNIT] != NO_COLUMN &&
		*role_cell(reader, ROLE_RATE_UNIT) == '\0');
}

static struct feed *
find_feed(struct reader *reader, const struct value *value)
{
	const char *variable = reader->sheet.sources[value->column].variable;
	struct feed_source source = {0};

	for (size_t i = 0; i < SERIES_NAMES; i++)
		if (reader->sheet.roles[i] != NO_COLUMN)
			source.names[i] = unguarded(role_cell(reader, i));
	if (*variable != '\0' &&
	    (source.names[NAME_VARIABLE] == NULL || reader->count > 1 ||
		reader->ingest->options->names[NAME_VARIABLE] != NULL))
		source.names[NAME_VARIABLE] = unguarded(variable);
	if (is_gauge_row(reader))
		source.kind = VALUES_GAUGE;
	return take_seconds(reader, ROLE_GRANULARITY, &source.granularity)
	    ? feed_find(reader->ingest, &source)
	    : NULL;
}

/* The rows before tell which is meant, of an hour that came twice. */
static bool
make_utc(const struct reader *reader, struct feed *feed, int64_t *time)
{
	char joined[TIME_BYTES];

	if (!zone_to_utc(&reader->sheet.zone,
		feed->trail_time + feed->trail_step, time)) {
		refuse(reader, time_text(reader, joined),
		    "is a time that the clocks of that zone skipped");
		return false;
	}
	feed->trail_step = feed->trail_time == 0 ? 0 : *time - feed->trail_time;
	feed->trail_time = *time;
	return true;
}

static bool
feed_value(struct reader *reader, struct value *value, uint32_t interval)
{
	const struct sheet *sheet = &reader->sheet;
	struct reading reading = {.time = reader->date.seconds,
	    .amount = value->amount,
	    .origin = ingest_origin(reader->ingest, reader->line),
	    .interval = interval,
	    .unit = value->unit,
	    .time_is_start = sheet->times_are_starts,
	    .is_date_alone = !reader->date.has_clock};

	if (value->feed == NULL || reader->rows_name_series)
		value->feed = find_feed(reader, value);
	if (value->feed == NULL)
		return false;
	if (sheet->zone.is_chosen && !reader->date.has_zone &&
	    !make_utc(reader, value->feed, &reading.time))
		return false;
	if (!value->is_missing)
		return feed_add(reader->ingest, value->feed, &reading);
	reader->ingest->tallies[TALLY_MISSING]++;
	return true;
}

static bool
feed_row(struct reader *reader)
{
	uint32_t interval = 0;

	if (!take_seconds(reader, ROLE_INTERVAL, &interval))
		return false;
	for (size_t i = 0; i < reader->count; i++)
		if (!feed_value(reader, &reader->values[i], interval))
			return false;
	return true;
}

static bool
give_up_waiting(const struct reader *reader)
{
	return fault_input(reader->ingest->fault, "%s", reader->doubt.text);
}

static bool
put_off(struct reader *reader)
{
	const struct waiting_row head = {reader->line, reader->row.count};
	bool fits =
	    stralloc_catb(&reader->backlog, (const char *)&head, sizeof head);

	for (size_t i = 0; i < head.count && fits; i++)
		fits = stralloc_catb(&reader->backlog, reader->row.cells[i],
		    strlen(reader->row.cells[i]) + 1);
	if (!fits)
		return ingest_no_memory(reader->ingest);
	return reader->backlog.len < BACKLOG_BYTES_MAX ||
	    give_up_waiting(reader);
}

/* Takes up the waiting rows, as far as the first that is still in doubt. */
static bool
catch_up(struct reader *reader)
{
	reader->doubt = (struct fault){0};
	while (reader->backlog_start < reader->backlog.len) {
		char *at = reader->backlog.s + reader->backlog_start;
		struct waiting_row head;

		memcpy(&head, at, sizeof head);
		at += sizeof head;
		reader->line = head.line;
		reader->row.count = head.count;
		for (size_t i = 0; i < head.count; at += strlen(at) + 1)
			reader->row.cells[i++] = at;
		const enum verdict verdict = parse_row(reader);
		if (verdict == ROW_IN_DOUBT)
			return true;
		if (verdict != ROW_READ || !feed_row(reader))
			return false;
		reader->backlog_start = (size_t)(at - reader->backlog.s);
	}
	reader->backlog.len = reader->backlog_start = 0;
	return true;
}

static bool
take_row(struct reader *reader)
{
	const unsigned styles = reader->styles;
	const char mark = reader->mark;
	const enum verdict verdict = parse_row(reader);

	if (verdict == ROW_SKIPPED || verdict == ROW_REFUSED)
		return verdict == ROW_SKIPPED;
	if (verdict == ROW_READ && reader->backlog.len == 0)
		return feed_row(reader);
	return put_off(reader) &&
	    ((styles == reader->styles && mark == reader->mark) ||
		catch_up(reader));
}

/* Splits a line, with those after it if a quoted cell goes on there. */
static bool
split_row(struct reader *reader, char *line)
{
	struct text *text = reader->ingest->text;
	enum csv_result result;

	reader->line = text->line;
	while ((result = csv_split(line, reader->sheet.separator,
		    &reader->row)) == CSV_OPEN_QUOTE) {
		const size_t length = strlen(line);

		memmove(reader->joined, line, length);
		line = text_line(text);
		if (line == NULL || length + 1 + text->length > TEXT_LINE_MAX)
			break;
		reader->joined[length] = '\n';
		memcpy(reader->joined + length + 1, line, text->length + 1);
		line = reader->joined;
	}
	return result == CSV_OK ||
	    ingest_mistake(reader->ingest,
		ingest_origin(reader->ingest, reader->line), "%s",
		result == CSV_OPEN_QUOTE ? "a quote is never closed"
					 : "the row has too many cells");
}

static bool
feed_plain_row(struct reader *reader, uint64_t origin)
{
	struct reading reading = {.time = reader->plain.date.seconds,
	    .origin = origin,
	    .time_is_start = reader->sheet.times_are_starts};

	for (size_t i = 0; i < reader->count; i++) {
		/* By field: one wide copy would wait for both narrow stores. */
		reading.amount.whole = reader->plain.amounts[i].whole;
		reading.amount.billionths = reader->plain.amounts[i].billionths;
		reading.unit = reader->sheet.source_units[1 + i];
		if (!feed_add(reader->ingest, reader->values[i].feed, &reading))
			return false;
	}
	return true;
}

/* Takes plain rows straight from the buffer, up to the first that is not. */
static bool
take_plain_rows(struct reader *reader)
{
	struct text *text = reader->ingest->text;
	const bool may_be_epoch = (reader->styles & DATE_NUMBERS) == DATE_EPOCH;
	const uint64_t before = ingest_origin(reader->ingest, text->line);
	size_t lines = 0;

	if (reader->plain.count == 0 || reader->values->feed == NULL ||
	    reader->backlog.len > 0)
		return true;
	const char *start = text_peek(text, 1), *at = start;
	const char *last = start ? memrchr(start, '\n', text->length) : NULL;

	if (last == NULL)
		return true;
	reader->plain.mark = reader->mark;
	for (const char *next; last - at >= PLAIN_ROW_READS &&
	     (next = plain_row_read(&reader->plain, at)) != NULL &&
	     (may_be_epoch || !reader->plain.is_epoch);
	     at = next)
		if (!feed_plain_row(reader, before + ++lines))
			return false;
	text_skip(text, (size_t)(at - start), lines);
	return true;
}

static bool
read_rows(struct reader *reader)
{
	const size_t first = reader->sheet.top.numbers[reader->sheet.first];
	struct text *text = reader->ingest->text;

	for (char *line; (line = text_line(text)) != NULL;)
		if (text->line >= first &&
		    (!split_row(reader, line) || !take_row(reader) ||
			!take_plain_rows(reader)))
			return false;
	return reader->backlog.len == 0 || give_up_waiting(reader);
}

/* The time, then only values; and no zone to apply. */
static bool
is_plain_layout(const struct reader *reader)
{
	const struct sheet *sheet = &reader->sheet;

	return sheet->time_count == 1 && sheet->time_columns[0] == 0 &&
	    reader->values->column == 1 && sheet->width == 1 + reader->count &&
	    !reader->rows_name_series &&
	    sheet->roles[ROLE_INTERVAL] == NO_COLUMN &&
	    (!sheet->zone.has_rules && sheet->zone.offset == 0) &&
	    strchr(",;|\t ", sheet->separator) != NULL;
}

static void
prepare(struct reader *reader)
{
	const struct ingest_options *options = reader->ingest->options;
	const unsigned family =
	    options->date_style & DATE_ORDERS ? DATE_ORDERS : DATE_NUMBERS;

	reader->styles = DATE_ANY_STYLE;
	if (options->date_style != 0)
		reader->styles ^= family ^ options->date_style;
	reader->mark = options->decimal_mark;
	for (size_t i = 0; i < reader->sheet.width; i++)
		if (reader->sheet.sources[i].is_chosen)
			reader->values[reader->count++].column = i;
	for (size_t i = 0; i < ROLE_INTERVAL; i++)
		reader->rows_name_series |= reader->sheet.roles[i] != NO_COLUMN;

	reader->plain.separator = reader->sheet.separator;
	if (is_plain_layout(reader))
		reader->plain.count = reader->count;
}

bool
ingest_csv(struct ingest *ingest)
{
	struct reader *reader = calloc(1, sizeof *reader);

	if (reader == NULL)
		return ingest_no_memory(ingest);
	reader->ingest = ingest;
	bool good = sheet_find_rows(&reader->sheet, ingest) &&
	    sheet_find_columns(&reader->sheet, ingest);
	if (good) {
		prepare(reader);
		good = read_rows(reader);
	}
	stralloc_free(&reader->backlog);
	free(reader);
	return good;
}
