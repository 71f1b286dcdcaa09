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

enum cell_sort
sheet_sort_cell(const char *cell)
{
	struct amount amount;
	struct date date = {0};
	const enum amount_result number =
	    amount_parse(cell, &(char){0}, &amount);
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

/* Takes whole lines only, unless there is just one. */
static void
take_top(struct sheet_top *top, struct text *text)
{
	const char *start = text_peek(text, TEXT_LINE_MAX);
	const bool is_whole = text->length < TEXT_LINE_MAX;
	char *line = top->text;

	if (start != NULL)
		memcpy(line, start, is_whole ? text->length : TEXT_LINE_MAX);
	while (*line != '\0' && top->count < SHEET_LINES_MAX) {
		char *end = line + strcspn(line, "\n");

		if (*end == '\0' && !is_whole && top->count > 0)
			break;
		top->lines[top->count++] = line;
		line = end + (*end == '\n');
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

/* Splits the nearest line of headings above *line, and moves there. */
static bool
find_heading(struct sheet *sheet, size_t *line, char *copy, struct csv_row *row)
{
	for (size_t i = *line; i-- > 0;) {
		const char *text = sheet->top.lines[i];
		const char *comment = comment_in(text);

		split_copy(comment ? comment : text, sheet->separator, copy,
		    row);
		const struct census census = take_census(row);
		/* In a comment, or between blanks, any prose has cells. */
		const bool may_be_prose = comment || sheet->separator == ' ';

		if (is_heading(census) &&
		    (!may_be_prose ||
			(census.names_time &&
			    row->count <=
				sheet_row(sheet, sheet->model)->count))) {
			*line = i;
			return true;
		}
	}
	row->count = 0;
	return false;
}

/* Whether it is just words, such as units, and no row with a slip in it. */
static bool
has_no_digit_first(const struct csv_row *row)
{
	for (size_t i = 0; i < row->count; i++)
		if (isdigit((unsigned char)*row->cells[i]))
			return false;
	return true;
}

static void
find_headings(struct sheet *sheet)
{
	size_t line = sheet->model;

	if (!find_heading(sheet, &line, sheet->heading_text, &sheet->headings))
		return;
	size_t above = line;
	if (!take_census(&sheet->headings).names_time &&
	    find_heading(sheet, &above, sheet->unit_text, &sheet->units) &&
	    above + 1 == line && take_census(&sheet->units).names_time)
		find_heading(sheet, &line, sheet->heading_text,
		    &sheet->headings);
	sheet->lines_above = line + 1;
	sheet->units.count = 0;
	if (line + 1 < sheet->model &&
	    has_no_digit_first(sheet_row(sheet, line + 1)))
		split_copy(sheet->top.lines[sheet->lines_above++],
		    sheet->separator, sheet->unit_text, &sheet->units);
}

/* With no headings to go by, a title is what does not begin like a row. */
static void
skip_titles(struct sheet *sheet)
{
	for (; sheet->lines_above < sheet->model; sheet->lines_above++) {
		const struct csv_row *row =
		    sheet_row(sheet, sheet->lines_above);

		if (isdigit((unsigned char)*csv_cell(row, 0)) ||
		    sheet_sort_cell(csv_cell(row, 0)) == CELL_DATE)
			return;
	}
}

/* Names the first line that begins like a row, since that is the one to mend.
 */
static bool
no_data(const struct sheet_top *top, const struct ingest *ingest)
{
	for (size_t i = 0; i < top->count; i++)
		if (strpbrk(top->lines[i], "0123456789") != NULL &&
		    comment_in(top->lines[i]) == NULL)
			return ingest_mistake(ingest,
			    ingest_origin(ingest, i + 1),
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
	find_headings(sheet);
	if (sheet->headings.count == 0)
		skip_titles(sheet);
	return true;
}
