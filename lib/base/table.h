/*
 * A listing on stdout: aligned under headings on a terminal; tab-separated,
 * bare and streamed in a pipe. A cell's control characters are escaped.
 */
#ifndef BASE_TABLE_H
#define BASE_TABLE_H

#include <stdbool.h>
#include <stddef.h>

#include <skalibs/stralloc.h>

#include "base/status.h"

enum { TABLE_COLUMNS_MAX = 24, TABLE_CELL_BYTES = 4096 };

struct column {
	const char *heading;
	enum { ALIGN_LEFT, ALIGN_RIGHT } align;
};

struct table {
	bool aligned; /* a person is reading: the caller may round numbers */
	const struct column *columns;
	size_t count, next;
	size_t widths[TABLE_COLUMNS_MAX];
	stralloc cells; /* each ends in a NUL */
};

void table_start(struct table *, const struct column *, size_t count);

/* The same, where the user has chosen the form. */
void table_start_as(struct table *, const struct column *, size_t count,
    bool aligned);

/* Adds the next cell, left to right and then down. */
void table_cell(struct table *, const char *format, ...) PRINTF_LIKE(2);

/* Prints what is held. program_finish reports a failed write. */
void table_finish(struct table *);

#endif
