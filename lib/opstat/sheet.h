/* The layout of a CSV file, worked out from its first lines. */
#ifndef OPSTAT_SHEET_H
#define OPSTAT_SHEET_H

#include "opstat/csv.h"
#include "opstat/ingest_reader.h"

/* What a column can say besides a time or a value: first, the four names. */
enum role {
	ROLE_GRANULARITY = SERIES_NAMES,
	ROLE_INTERVAL,
	ROLE_KIND,
	ROLE_RATE, /* these two only beside a value and a variable */
	ROLE_RATE_UNIT,
	ROLES
};

enum {
	NO_COLUMN = CSV_CELLS_MAX,
	TIME_COLUMNS_MAX = 4, /* date, clock, AM or PM, zone */
	SHEET_LINES_MAX = 200
};

/* The first lines, and one of them split. */
struct sheet_top {
	size_t count;
	const char *lines[SHEET_LINES_MAX]; /* those of one row are joined */
	size_t numbers[SHEET_LINES_MAX];
	struct csv_row row;
	char text[TEXT_LINE_MAX + 1], scratch[TEXT_LINE_MAX + 1];
};

/* Start it as zeros. */
struct sheet {
	char separator;
	size_t first; /* the first line of data in the top */
	size_t model; /* and one with a time and a value */
	size_t width;
	struct csv_row headings, units; /* either may have no cells */

	size_t time_columns[TIME_COLUMNS_MAX], time_count;
	bool times_are_starts;
	struct zone zone;
	size_t roles[ROLES];             /* a column, or NO_COLUMN */
	bool name_chooses[SERIES_NAMES]; /* the user's is among the rows' */
	struct source sources[CSV_CELLS_MAX];
	struct traffic_unit source_units[CSV_CELLS_MAX];

	struct sheet_top top;
	char heading_text[TEXT_LINE_MAX + 1], unit_text[TEXT_LINE_MAX + 1];
};

/* Finds the separator, the headings and the data, but reads no line. */
bool sheet_find_rows(struct sheet *, const struct ingest *);

/* Then finds what each column holds. */
bool sheet_find_columns(struct sheet *, const struct ingest *);

/* One of the first lines, valid until the next call. A comment has no cells. */
const struct csv_row *sheet_row(struct sheet *, size_t line);

enum cell_sort {
	CELL_EMPTY,
	CELL_NO_VALUE, /* NaN and the like */
	CELL_TEXT,
	CELL_NUMBER,
	CELL_TIME_NUMBER, /* as large as the times of this century */
	CELL_DATE
};

enum cell_sort sheet_sort_cell(const char *);

/* Whether a heading has one of the words, which blanks separate. */
bool sheet_has_word(const char *heading, const char *words);

bool sheet_names_time(const char *heading);

/* A name less the quote that keeps a spreadsheet from seeing a formula. */
const char *sheet_unguard(const char *name);

#endif
