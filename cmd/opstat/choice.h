/* Finding the series that the command line means, and their rows. */
#ifndef OPSTAT_CHOICE_H
#define OPSTAT_CHOICE_H

#include "source.h"

struct choice {
	const struct options *options;
	const struct source *source;
	struct series_id id; /* of what is being visited */
};

typedef void visitor(struct choice *);

/*
 * Visits all that matches the options' names, down to a depth: NAME_VARIABLE
 * for interfaces, SERIES_NAMES for variables. A name that is no glob is taken
 * on trust, so what is visited may not exist.
 */
void choice_walk(struct choice *, size_t depth, visitor *);

enum { GRANULARITIES_MAX = 64 };

/* Those at which the id's variable is stored, finest first. */
size_t choice_granularities(const struct choice *, uint32_t[GRANULARITIES_MAX]);

/* A row, and what it amounts to. */
struct reading {
	struct sample sample;
	double rate;      /* for a gauge, its mean or peak reading */
	const char *unit; /* bit/s, /s, or "" for a gauge */
};

typedef void reading_taker(void *context, const struct reading *);

/*
 * Hands over the variable's rows in the options' range, oldest first. Returns
 * whether it took them from more than one granularity, as they are stored.
 */
bool choice_fetch(struct choice *, reading_taker *, void *context);

#endif
