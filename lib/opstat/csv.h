/* The cells of a line of CSV (RFC 4180), with any separator. */
#ifndef OPSTAT_CSV_H
#define OPSTAT_CSV_H

#include <stddef.h>

enum { CSV_CELLS_MAX = 1024 };

enum csv_result {
	CSV_OK,
	CSV_OPEN_QUOTE, /* the cell may go on in the next line */
	CSV_TOO_WIDE
};

struct csv_row {
	size_t count;
	char *cells[CSV_CELLS_MAX];
};

/*
 * Splits a line in place. Cells lose their quotes, and the blanks outside them.
 * A separator of ' ' is any run of blanks. After CSV_OPEN_QUOTE the line is as
 * it was.
 */
enum csv_result csv_split(char *line, char separator, struct csv_row *);

/* That cell, or "" beyond the row's end. */
static inline const char *
csv_cell(const struct csv_row *row, size_t column)
{
	return column < row->count ? row->cells[column] : "";
}

#endif
