/* opstat-put: store the samples in files, all of them or none. */
#include <inttypes.h>
#include <unistd.h>

#include "base/civil.h"
#include "base/log.h"
#include "opstat/store.h"
#include "put.h"

static struct put_options options;
static struct fault fault;
static struct import_report report;
static struct import *import; /* NULL in a trial */
static struct store *store;
static struct catalog *catalog;

static bool
take_series(const struct series *series, size_t *handle)
{
	static size_t tried;

	if (import == NULL)
		*handle = tried++;
	else if (!import_series(import, series, handle))
		return false;
	return summary_open_series(*handle, &series->id) ||
	    fault_system(&fault, "cannot hold the series' names");
}

static bool
take_sample(size_t handle, const struct sample *sample, uint64_t origin)
{
	summary_count(handle, sample->time);
	return import == NULL || import_add(import, handle, sample, origin);
}

static const struct series *
find_stored(const struct series_id *id)
{
	const struct series *series;

	if (catalog == NULL)
		return NULL;
	catalog_narrow(catalog, id, SERIES_NAMES);
	while ((series = catalog_next(catalog)) != NULL &&
	    id->granularity != 0 && series->id.granularity != id->granularity)
		continue;
	return series;
}

static void
note(const char *text)
{
	progress_clear();
	if (!options.is_quiet)
		log_message("%s", text);
}

static const struct ingest_sink sink = {take_series, take_sample, find_stored,
    note, progress_show};

static struct ingest ingest = {.options = &options.ingest,
    .sink = &sink,
    .fault = &fault};

static bool
open_store(void)
{
	if (!options.is_trial) {
		import = import_open(options.store, options.ingest.policy,
		    &report, &fault);
		if (import == NULL)
			return false;
	} else if (options.store == NULL || access(options.store, F_OK) == -1) {
		return true;
	}
	store = store_open(options.store, &fault);
	catalog = store == NULL ? NULL : catalog_open(store, &fault);
	return catalog != NULL;
}

static void
close_store(void)
{
	if (catalog != NULL)
		catalog_close(catalog);
	if (store != NULL)
		store_close(store);
	if (import != NULL)
		import_close(import);
}

static bool
read_files(const char *const *paths)
{
	static struct text text;

	for (; *paths != NULL; paths++) {
		if (!text_open(&text, *paths, &fault))
			return false;
		ingest_file(&ingest, &text);
		if (!text_close(&text))
			return false;
	}
	return ingest_finish(&ingest) && fault.status == EXIT_DONE;
}

static bool
check_not_empty(void)
{
	if (summary_samples() > 0)
		return true;
	progress_clear();
	summary_print_tallies(ingest.tallies);
	return fault_set(&fault, EXIT_NO, "the input has no samples");
}

/* The store knows the two values; only we know the line and the flag. */
static void
explain_conflict(void)
{
	char time[CIVIL_ISO_BYTES];

	fault = (struct fault){0};
	ingest_mistake(&ingest, report.conflict.origin,
	    "%" PRIu64 " conflicts with the %s value %" PRIu64 " of %s at %s; "
	    "nothing is stored: choose with -x first, last or sum",
	    report.conflict.sample.value,
	    report.conflict.stored ? "stored" : "earlier",
	    report.conflict.other, summary_label(report.conflict.series),
	    civil_format(time, report.conflict.sample.time));
}

static bool
commit(void)
{
	progress_say("storing");
	return import == NULL || import_commit(import);
}

int
main(int argc, char **argv)
{
	static const char *const only_stdin[] = {"-", NULL};
	struct arguments arguments;

	read_options(&options, &arguments, argc, argv);
	const char *const *paths = operands_rest(&arguments);
	if (*paths == NULL)
		paths = only_stdin;
	if (!options.is_quiet)
		progress_start();

	const bool done = open_store() && read_files(paths) &&
	    check_not_empty() && commit();
	progress_clear();
	close_store();
	if (report.refused)
		explain_conflict();
	if (!done)
		die_fault(&fault);
	if (report.warning.status != EXIT_DONE)
		log_message("warning: %s", report.warning.text);
	if (!options.is_quiet) {
		summary_print(options.is_trial ? NULL : &report);
		summary_print_tallies(ingest.tallies);
	}
	ingest_free(&ingest);
	return program_finish(EXIT_DONE);
}
