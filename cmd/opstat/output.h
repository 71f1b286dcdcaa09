/*
 * Rows on their way to stdout, in any format. They are held back until
 * output_finish, so a program that dies first has printed none of them.
 */
#ifndef OPSTAT_OUTPUT_H
#define OPSTAT_OUTPUT_H

#include <stdio.h>

#include "options.h"

struct field {
	const char *name;
	enum {
		FIELD_NAME, /* text that tells series apart: a metric's label */
		FIELD_TEXT, /* of our own, which needs no escapes */
		FIELD_NUMBER, /* which may be "", for none */
	} kind;
	const char *metric, *help; /* if OpenMetrics has it */
};

void output_start(enum format, const struct field *, size_t count);

/* One cell for each field. The time, unless 0, stamps the metrics. */
void output_row(const char *const *cells, int64_t time);

/* Prints the rows. False, and silent, if there are none. */
bool output_finish(void);

/* An unnamed file in $TMPDIR, or failing that in memory; or death. */
FILE *output_scratch_file(void);

#endif
