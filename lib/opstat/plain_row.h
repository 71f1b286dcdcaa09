/*
 * The rows that programs write, which are nearly all the rows there are: a time
 * in ISO 8601 or ten digits, then numbers, with no blanks or quotes. This reads
 * them several times faster than csv_split, date_parse and amount_parse do, and
 * declines anything else.
 */
#ifndef OPSTAT_PLAIN_ROW_H
#define OPSTAT_PLAIN_ROW_H

#include "opstat/amount.h"
#include "opstat/csv.h"

/* Set the first four, and start the rest as zero. */
struct plain_row {
	char separator;
	char mark; /* or 0, to decline fractions */
	bool may_be_epoch;
	size_t count;

	int64_t time;
	struct amount amounts[CSV_CELLS_MAX];

	char day_text[sizeof "YYYY-MM-DD" - 1];
	int64_t day; /* its midnight */
};

/* It may look so far beyond a line's end. */
enum { PLAIN_ROW_READS = sizeof "YYYY-MM-DDThh:mm:ssZ" };

/* Reads a line that ends in LF, and returns the start of the next; or NULL. */
const char *plain_row_read(struct plain_row *, const char *line);

#endif
