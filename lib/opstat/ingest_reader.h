/* The reader of each format, and what they share. */
#ifndef OPSTAT_INGEST_READER_H
#define OPSTAT_INGEST_READER_H

#include "opstat/ingest.h"

/* An origin is a file's number above a line's, so later ones are greater. */
enum { ORIGIN_LINE_BITS = 40 };

bool ingest_csv(struct ingest *);
bool ingest_rfc(struct ingest *, enum ingest_format);
bool ingest_mrtg(struct ingest *);
bool ingest_rrd(struct ingest *);

static inline uint64_t
ingest_origin(const struct ingest *ingest, size_t line)
{
	const uint64_t file = genalloc_len(const char *, &ingest->files) - 1;

	return file << ORIGIN_LINE_BITS | line;
}

void ingest_note(const struct ingest *, const char *format, ...) PRINTF_LIKE(2);

bool ingest_no_memory(const struct ingest *);

/* One of a file's several values for a time. */
struct source {
	const char *heading;
	bool is_usual;              /* read unless the user chooses */
	const char *usual_variable; /* or NULL, if the user must name it */

	bool is_chosen;
	char variable[SERIES_NAME_BYTES];
};

/* Applies the user's columns and variables. At least one is then chosen. */
bool ingest_choose(const struct ingest *, struct source *, size_t count);

/* Whether the user gave that name: alone, or in the list of variables. */
bool ingest_was_given(const struct ingest *, size_t which, const char *name);

/* The index that a heading or a number from 1 stands for; or else count. */
size_t ingest_find_source(const struct source *, size_t count, const char *name,
    size_t length);

#endif
