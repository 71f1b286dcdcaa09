/* The row of a CSV file that is being read, and its way to the feeds. */
#ifndef OPSTAT_SHEET_READER_H
#define OPSTAT_SHEET_READER_H

#include "opstat/date.h"
#include "opstat/feed.h"
#include "opstat/plain_row.h"
#include "opstat/sheet.h"

enum { TIME_BYTES = 128 };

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
	bool values_are_counts; /* of no unit, and stamped at their end */

	stralloc backlog;
	size_t backlog_start;
	struct fault doubt; /* about the first row in it */
};

/* Learns what it can from every cell, even in a row that is in doubt. */
enum verdict row_parse(struct reader *);

/* Hands over the values of a row that was read. */
bool row_feed(struct reader *);

/* The row's time as written. One of several cells is joined there. */
const char *row_time_text(const struct reader *, char joined[TIME_BYTES]);

/* Sets the fault, and returns ROW_REFUSED. */
enum verdict row_refuse(const struct reader *, const char *cell,
    const char *problem);

#endif
