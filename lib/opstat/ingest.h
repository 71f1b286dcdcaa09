/*
 * From the files of opstat-input(5) to samples. A reader for each format gives
 * readings to feeds (feed.h), which make samples of them for the sink.
 */
#ifndef OPSTAT_INGEST_H
#define OPSTAT_INGEST_H

#include <skalibs/genalloc.h>

#include "base/text.h"
#include "opstat/import.h"
#include "opstat/traffic_unit.h"
#include "opstat/zone.h"

enum ingest_format {
	INGEST_ANY,
	INGEST_CSV,
	INGEST_1404,
	INGEST_1857,
	INGEST_MRTG,
	INGEST_RRD
};

enum value_kind {
	VALUES_UNSTATED,
	VALUES_INCREASE,
	VALUES_GAUGE,
	VALUES_COUNTER, /* of either width */
	VALUES_COUNTER32,
	VALUES_COUNTER64
};

/* What the user said. Zero leaves a matter to the file. */
struct ingest_options {
	const char *names[SERIES_NAMES]; /* of variables, perhaps a list */
	uint32_t granularity;
	enum ingest_format format;
	enum value_kind kind;
	enum import_policy policy;
	const char *columns; /* a list */
	bool keep_filler;

	/* For CSV alone. */
	const char *time_column;
	char separator, decimal_mark;
	unsigned date_style;
	struct zone zone;
	bool times_are_starts, has_unit;
	struct traffic_unit unit;
};

/* All that did not go in as it was written. */
enum ingest_tally {
	TALLY_ROUNDED,
	TALLY_MISSING,
	TALLY_NEGATIVE,
	TALLY_NOT_DATA,
	TALLY_OTHER_SERIES,
	TALLY_OTHER_GRANULARITY,
	TALLY_ZERO_FILLER,
	TALLY_REPEATED_FILLER,
	TALLY_UNFINISHED,
	TALLY_MERGED,
	TALLY_FIRST_READINGS,
	TALLY_SAME_TIME,
	TALLY_WRAPS,
	TALLY_RESETS,
	TALLIES
};

/* Where samples go. A call that fails sets the ingest's fault. */
struct ingest_sink {
	bool (*series)(const struct series *, size_t *handle);
	bool (*sample)(size_t handle, const struct sample *, uint64_t origin);
	/* The stored series, or NULL. For a granularity of 0, the finest. */
	const struct series *(*stored)(const struct series_id *);
	/* A decision that the user should know of. */
	void (*note)(const char *);
	/* Called now and then while a file is read. */
	void (*progress)(const struct text *);
};

/* Start it with the first three, and the rest zero. */
struct ingest {
	const struct ingest_options *options;
	const struct ingest_sink *sink;
	struct fault *fault;

	uint64_t tallies[TALLIES];
	uint64_t readings;
	uint32_t last_granularity; /* that times showed, or 0 */
	struct text *text;
	genalloc files;      /* their names */
	struct feed **feeds; /* a hash table */
	size_t feed_count, feed_slots;
	struct feed *first_feed, *last_feed;
};

/* Reads a file to its end. Its name must outlive the ingest. */
bool ingest_file(struct ingest *, struct text *);

/* Hands over what had to wait for the last file. */
bool ingest_finish(struct ingest *);

void ingest_free(struct ingest *);

/* Sets the fault to `file:line: message` for a sample's origin. */
bool ingest_mistake(const struct ingest *, uint64_t origin, const char *format,
    ...) PRINTF_LIKE(3);

#endif
