/* A store on this machine, as a source. */
#include <string.h>

#include "base/program.h"
#include "opstat/figure.h"
#include "source.h"

static struct fault fault;
static struct store *store;
static struct catalog *catalog;

static void
check(void)
{
	if (fault.status != EXIT_DONE)
		die_fault(&fault);
}

static void
list(const struct series_id *id, size_t level, stralloc *names)
{
	const struct series *series;
	char seconds[FIGURE_BYTES];

	catalog_narrow(catalog, id, level);
	while ((series = catalog_next(catalog)) != NULL) {
		const char *name = level < SERIES_NAMES
		    ? series->id.names[level]
		    : figure_whole(seconds, series->id.granularity);

		if (!stralloc_catb(names, name, strlen(name) + 1))
			die_system("cannot hold the names");
		if (level < SERIES_NAMES)
			catalog_skip(catalog, level + 1);
	}
	check();
}

static bool
span(const struct series_id *id, struct period *period)
{
	struct extent extent;

	if (!query_extent(store, id, 0, SAMPLE_TIME_MAX - 1, &extent, &fault))
		die_fault(&fault);
	*period = (struct period){extent.start, extent.last};
	return extent.samples > 0;
}

static void
fetch(const struct query *query, row_taker *take, void *context)
{
	const struct sample *samples;
	struct fault refusal = {0};
	struct plan plan;

	if (!query_plan(store, query, &plan, &refusal)) {
		if (refusal.status != EXIT_NO)
			die_fault(&refusal);
		return;
	}
	const struct row_traits traits = {plan.traits.kind, plan.period};
	struct rows *rows = rows_open(store, &plan, &fault);

	check();
	for (size_t count; (count = rows_next(rows, &samples)) > 0;)
		for (size_t i = 0; i < count; i++)
			take(context, &samples[i], &traits);
	check();
	rows_close(rows);
}

static void
close_store(void)
{
	catalog_close(catalog);
	store_close(store);
}

const struct source *
local_open(const char *path)
{
	static const struct source source = {list, span, fetch, close_store};

	store = store_open(path, &fault);
	check();
	catalog = catalog_open(store, &fault);
	check();
	return &source;
}
