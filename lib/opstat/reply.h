/* What an Opstat server says (RFC 1856), as a client reads it. */
#ifndef OPSTAT_REPLY_H
#define OPSTAT_REPLY_H

#include "opstat/series.h"

/* The code that starts a line, or 0 if none does. */
int reply_code(const char *line);

/* What follows the line's first word, less its outer quotes, in place. */
char *reply_text(char *line);

/* Reads LIST's YYYY-MM-DD and HH:MM:SS. */
bool reply_time(const char *date, const char *clock, int64_t *seconds);

/* What the rows of a GET mean. */
struct row_traits {
	enum series_kind kind;
	uint32_t period; /* of the stored samples that they were made from */
};

/* The RFC 1404 stream of a GET of one variable. Start it as {0}. */
struct reply_stream {
	struct row_traits traits;
	enum {
		STREAM_BETWEEN,
		STREAM_LABEL,
		STREAM_DEVICE,
		STREAM_DATA
	} section;
	size_t field; /* within the section, or the row */
	struct sample row;
	const char *problem; /* why it cannot be read, or NULL */
};

/*
 * Takes fields from a line, moving *line on, and returns the next row that they
 * complete. NULL at the line's end, or once there is a problem.
 */
const struct sample *reply_stream_next(struct reply_stream *, char **line);

#endif
