/* The grammar of RFC 1856's commands. */
#ifndef OPSTAT_REQUEST_H
#define OPSTAT_REQUEST_H

#include "opstat/query.h"

enum {
	REQUEST_WORDS_MAX = 14, /* the longest SELECT */
	REQUEST_QUOTED_BYTES = 2 * SERIES_NAME_BYTES + 1
};

/* The fields of LIST, after the four names. */
enum {
	LIST_GRANULARITY = SERIES_NAMES,
	LIST_START_DATE,
	LIST_START_TIME,
	LIST_END_DATE,
	LIST_END_TIME,
	LIST_FIELDS
};

struct pattern {
	bool given[LIST_FIELDS]; /* false for a wildcard */
	struct series_id id;
	int64_t start_date, start_time, end_date, end_time; /* in seconds */
};

/* Removes the control characters, as section 3.0 asks, and adds a NUL. */
void request_clean(char *line, size_t length);

/*
 * Splits a line in place at blanks. A word in double quotes may have blanks,
 * and a quote if it is doubled. Returns NULL, or what is wrong.
 */
const char *request_split(char *line, char **words, size_t most, size_t *count);

/* Writes a name as one word that cannot end a list, and returns out. */
char *request_quote(char out[REQUEST_QUOTED_BYTES], const char *name);

/* Each takes the words after the verb, and returns NULL or what is wrong. */
const char *request_select(struct query *, char *const *words, size_t count);
const char *request_list(struct pattern *, char *const *words, size_t count);

/*
 * The answer in what follows AUTH: all between its outer quotes, if it has
 * them, since a password may hold anything. NULL if that is malformed.
 */
char *request_answer(char *rest);

#endif
