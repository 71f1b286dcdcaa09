#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "opstat/date.h"
#include "opstat/sheet.h"

/* From 1998 to 2100: what a number must be to look like a time. */
#define LIKELY_TIME_MIN INT64_C(900000000)
#define LIKELY_TIME_MAX INT64_C(4102444800)

/* Of two that fit as many lines, the first is less likely to be by chance. */
static const char separators[] = "\t;|, ";

bool
sheet_has_word(const char *heading, const char *words)
{
	for (size_t length; *words != '\0';
	     words += length + (words[length] == ' ')) {
		length = strcspn(words, " ");
		for (const char *at = heading; *at != '\0'; at++)
			if ((at == heading ||
				!isalpha((unsigned char)at[-1])) &&
			    strncasecmp(at, words, length) == 0 &&
			    !isalpha((unsigned char)at[length]))
				return true;
	}
	return false;
}

bool
sheet_names_time(const char *heading)
{
	return sheet_has_word(heading,
	    "time timestamp date datetime epoch ts unixtime clock day when "
	    "datum zeit zeitstempel fecha");
}

const char *
sheet_unguard(const char *name)
{
	const size_t quotes = strspn(name, "'");

	return name + (quotes > 0 && strspn(name + quotes, "=+-@") > 0);
}

enum cell_sort
sheet_sort_cell(const char *cell)
{
	struct amount amount;
	struct date date = {0};
	struct traffic_unit unit;
	const enum amount_result number =
	    traffic_amount_parse(cell, &(char){0}, &amount, &unit);
	const enum date_result time =
	    date_parse(cell, &(unsigned){DATE_ANY_STYLE}, &date);

	if (number == AMOUNT_MISSING)
		return *cell == '\0' ? CELL_EMPTY : CELL_NO_VALUE;
	if (number == AMOUNT_MALFORMED)
		return time == DATE_MALFORMED ? CELL_TEXT : CELL_DATE;
	return time == DATE_OK && date.seconds >= LIKELY_TIME_MIN &&
		date.seconds < LIKELY_TIME_MAX
	    ? CELL_TIME_NUMBER
	    : CELL_NUMBER;
}

static void
split_copy(const char *line, char separator, char *copy, struct csv_row *row)
{
	memcpy(copy, line, strlen(line) + 1);
	if (csv_split(copy, separator, row) != CSV_OK)
		row->count = 0;
}

/* What follows a comment's mark, or else NULL. */
static const char *
comment_in(const char *line)
{
	line += strspn(line, " \t");
	return *line == '#' && line[1] != ',' && line[1] != ';' ? line + 1
								: NULL;
}

const struct csv_row *
sheet_row(struct sheet *sheet, size_t line)
{
	struct sheet_top *top = &sheet->top;

	top->row.count = 0;
	if (comment_in(top->lines[line]) == NULL)
		split_copy(top->lines[line], sheet->separator, top->scratch,
		    &top->row);
	return &top->row;
}

/* The end of a line, or of the last that a quoted cell in it runs on to. */
static char *
row_end(char *line)
{
	char *at = line;

	while (*(at += strcspn(at, "\"\n")) == '"') {
		char *close = strchr(at + 1, '"');
		const bool opens_cell = at == line || at[-1] == '"' ||
		    strchr(separators, at[-1]) != NULL;

		at = (opens_cell && close != NULL ? close : at) + 1;
	}
	return at;
}

/* Takes whole rows only, unless there is just one. */
static void
take_top(struct sheet_top *top, struct text *text)
{
	const char *start = text_peek(text, TEXT_LINE_MAX);
	const bool is_whole = text->length < TEXT_LINE_MAX;
	char *line = top->text;

	if (start != NULL)
		memcpy(line, start, is_whole ? text->length : TEXT_LINE_MAX);
	for (size_t number = 1; *line != '\0' && top->count < SHEET_LINES_MAX;
	     number++) {
		char *end = comment_in(line) ? line + strcspn(line, "\n")
					     : row_end(line);

		if (*end == '\0' && !is_whole && top->count > 0)
			break;
		top->numbers[top->count] = number;
		top->lines[top->count++] = line;
		for (; line < end; line++)
			if (*line == '\n') {
				*line = ' ';
				number++;
			}
		line += *end == '\n';
		*end = '\0';
	}
}

struct census {
	size_t filled, numbers, dates, times;
	bool names_time;
};

static struct census
take_census(const struct csv_row *row)
{
	struct census census = {0};

	for (size_t i = 0; i < row->count; i++) {
		const enum cell_sort sort = sheet_sort_cell(row->cells[i]);

		census.filled += sort != CELL_EMPTY;
		census.numbers += sort == CELL_NUMBER ||
		    sort == CELL_TIME_NUMBER;
		census.dates += sort == CELL_DATE;
		census.times += sort >= CELL_TIME_NUMBER;
		census.names_time |= sort == CELL_TEXT &&
		    sheet_names_time(row->cells[i]);
	}
	return census;
}

static bool
is_heading(struct census census)
{
	return census.filled >= 2 && census.times == 0 &&
	    (census.names_time || census.numbers == 0);
}

/* 2 for a value and a sure time, 1 for two numbers, and otherwise 0. */
static size_t
likeness_to_data(struct census census)
{
	if (is_heading(census) || census.numbers == 0 ||
	    census.numbers + census.dates < 2)
		return 0;
	return census.times > 0 ? 2 : 1;
}

/* Also chooses the model: the first of the lines most like data. */
static size_t
score_separator(struct sheet *sheet)
{
	size_t score = 0, best = 0;

	for (size_t i = 0; i < sheet->top.count; i++) {
		const struct census census = take_census(sheet_row(sheet, i));
		const size_t likeness = likeness_to_data(census);

		if (likeness > best) {
			best = likeness;
			sheet->model = i;
		}
		score += likeness;
	}
	return score;
}

/* Excel reads a first line of sep=X. */
static char
stated_separator(const struct sheet_top *top)
{
	const char *line = top->count > 0 ? top->lines[0] : "";

	line += *line == '"';
	return strncasecmp(line, "sep=", strlen("sep=")) == 0
	    ? line[strlen("sep=")]
	    : '\0';
}

static bool
find_separator(struct sheet *sheet, char given)
{
	size_t best = 0;

	if (given == '\0')
		given = stated_separator(&sheet->top);
	for (const char *c = separators; *c != '\0' && (best > 0 || !given);
	     c++) {
		sheet->separator = *c;
		const size_t score = score_separator(sheet);

		if (score > best) {
			best = score;
			given = *c;
		}
	}
	sheet->separator = given;
	return given != '\0' && score_separator(sheet) > 0;
}

/* Takes the nearest line of headings above the model, if there is one. */
static bool
find_headings(struct sheet *sheet, bool must_name_time)
{
	const size_t width = sheet_row(sheet, sheet->model)->count;

	for (size_t i = sheet->model; i-- > 0;) {
		const char *text = sheet->top.lines[i];
		const char *comment = comment_in(text);

		split_copy(comment ? comment : text, sheet->separator,
		    sheet->heading_text, &sheet->headings);
		const struct census census = take_census(&sheet->headings);
		/* In a comment, or between blanks, any prose has cells. */
		const bool may_be_prose = comment || sheet->separator == ' ';

		if (!is_heading(census) ||
		    (may_be_prose && sheet->headings.count > width))
			continue;
		if (census.names_time || (!must_name_time && !may_be_prose)) {
			sheet->first = i + 1;
			return true;
		}
	}
	sheet->headings.count = 0;
	return false;
}

/* It has no numbers, and has a unit or leaves a column blank. */
static bool
is_row_of_units(const struct csv_row *row)
{
	const struct census census = take_census(row);
	struct traffic_unit unit;
	bool has_sign = census.filled < row->count;

	for (size_t i = 0; i < row->count; i++)
		has_sign |= traffic_unit_find(row->cells[i], &unit) ||
		    sheet_has_word(row->cells[i], "UTC bytes octets packets");
	return has_sign && census.numbers + census.dates == 0;
}

static void
find_units(struct sheet *sheet)
{
	if (sheet->first < sheet->model &&
	    is_row_of_units(sheet_row(sheet, sheet->first)))
		split_copy(sheet->top.lines[sheet->first++], sheet->separator,
		    sheet->unit_text, &sheet->units);
}

/* A row with a slip in it must not pass for a title, and be lost. */
static bool
is_title(struct sheet *sheet, size_t line)
{
	const size_t width = sheet_row(sheet, sheet->model)->count;
	const struct csv_row *row = sheet_row(sheet, line);
	const char *first = csv_cell(row, 0);

	if (isdigit((unsigned char)*first) ||
	    sheet_sort_cell(first) == CELL_DATE)
		return false;
	return row->count != width || take_census(row).numbers == 0 ||
	    strchr(first, ':') != NULL;
}

/* Names the first line with a digit, since that is the one to mend. */
static bool
no_data(const struct sheet_top *top, const struct ingest *ingest)
{
	for (size_t i = 0; i < top->count; i++)
		if (strpbrk(top->lines[i], "0123456789") != NULL &&
		    comment_in(top->lines[i]) == NULL)
			return ingest_mistake(ingest,
			    ingest_origin(ingest, top->numbers[i]),
			    "\"%.80s\" is not a time and a number, as in "
			    "2026-12-21T07:15:00Z,1500, and no line near it is",
			    top->lines[i]);
	return ingest_mistake(ingest, ingest_origin(ingest, 0),
	    "it has no rows of a time and a number");
}

bool
sheet_find_rows(struct sheet *sheet, const struct ingest *ingest)
{
	take_top(&sheet->top, ingest->text);
	if (!find_separator(sheet, ingest->options->separator))
		return no_data(&sheet->top, ingest);
	if (find_headings(sheet, true) || find_headings(sheet, false))
		find_units(sheet);
	else
		while (sheet->first < sheet->model &&
		    is_title(sheet, sheet->first))
			sheet->first++;
	return true;
}
