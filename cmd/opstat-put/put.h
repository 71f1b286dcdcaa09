#ifndef OPSTAT_PUT_H
#define OPSTAT_PUT_H

#include "base/program.h"
#include "opstat/ingest.h"

struct put_options {
	const char *store;
	bool is_trial, is_quiet;
	struct ingest_options ingest;
};

/* Starts the program, and leaves the files as the operands. */
void read_options(struct put_options *, struct arguments *, int argc,
    char **argv);

/* One line on a terminal, once an import has taken long enough to need it. */
void progress_start(void);
void progress_show(const struct text *);
void progress_say(const char *);
void progress_clear(void);

/* What went to each series, by its handle. */
bool summary_open_series(size_t handle, const struct series_id *);
void summary_count(size_t handle, int64_t time);
const char *summary_label(size_t handle);
uint64_t summary_samples(void);

/* Without a report, for a trial. */
void summary_print(const struct import_report *);
void summary_print_tallies(const uint64_t tallies[TALLIES]);

#endif
