/*
 * The rows of a CSV file. A row with two readings, such as 01/02/2026, waits
 * with all those after it until a later one settles the matter.
 */
#include <stdlib.h>
#include <string.h>

#include "opstat/sheet_reader.h"

/* Twelve days of rows a few seconds apart. */
enum { BACKLOG_BYTES_MAX = 16 << 20 };

/* In the backlog, before the cells and their NULs. */
struct waiting_row {
	size_t line, count;
};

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
		const enum verdict verdict = row_parse(reader);
		if (verdict == ROW_IN_DOUBT)
			return true;
		if (verdict != ROW_READ || !row_feed(reader))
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
	const enum verdict verdict = row_parse(reader);

	if (verdict == ROW_SKIPPED || verdict == ROW_REFUSED)
		return verdict == ROW_SKIPPED;
	if (verdict == ROW_READ && reader->backlog.len == 0)
		return row_feed(reader);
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
feed_plain_value(const struct reader *reader, size_t i, uint64_t origin)
{
	const struct plain_row *row = &reader->plain;
	struct feed *feed = reader->values[i].feed;

	if (reader->values_are_counts && row->amounts[i].billionths == 0 &&
	    feed_expects(feed, row->time))
		return feed_add_expected(reader->ingest, feed,
		    row->amounts[i].whole, origin);
	const struct reading reading = {.time = row->time,
	    .amount = row->amounts[i],
	    .origin = origin,
	    .unit = reader->sheet.source_units[1 + i],
	    .time_is_start = reader->sheet.times_are_starts};

	return feed_add(reader->ingest, feed, &reading);
}

/* Takes plain rows straight from the buffer, up to the first that is not. */
static bool
take_plain_rows(struct reader *reader)
{
	struct text *text = reader->ingest->text;
	const uint64_t before = ingest_origin(reader->ingest, text->line);
	size_t lines = 0;

	if (reader->plain.count == 0 || reader->values->feed == NULL ||
	    reader->backlog.len > 0)
		return true;
	const char *start = text_peek(text, 1), *at = start;
	const char *last = start != NULL && text->length > PLAIN_ROW_READS
	    ? memrchr(start, '\n', text->length - PLAIN_ROW_READS)
	    : NULL;

	if (last == NULL)
		return true;
	reader->plain.mark = reader->mark;
	reader->plain.may_be_epoch = (reader->styles & DATE_NUMBERS) ==
	    DATE_EPOCH;
	for (const char *next;
	     at < last && (next = plain_row_read(&reader->plain, at)) != NULL;
	     at = next) {
		lines++;
		for (size_t i = 0; i < reader->count; i++)
			if (!feed_plain_value(reader, i, before + lines))
				return false;
	}
	text_skip(text, (size_t)(at - start), lines);
	if (lines > 0)
		reader->ingest->sink->progress(text);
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
	reader->values_are_counts = !reader->sheet.times_are_starts;
	for (size_t i = 0; i < reader->plain.count; i++)
		reader->values_are_counts &= traffic_unit_is_plain(
		    reader->sheet.source_units[1 + i]);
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
