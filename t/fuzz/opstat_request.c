/* A client's line, parsed and then answered from a small store. */
#include <string.h>

#include "../lib/scratch_store.h"
#include "auth/grants.h"
#include "fuzz.h"
#include "opstat/import.h"
#include "opstat/listing.h"
#include "opstat/render.h"

static struct store *store;
static struct user user;

static void
add_series(struct import *import, uint32_t granularity, int64_t start,
    uint64_t value)
{
	const struct series series = {
	    .id = {{"n", "r", "i", "v"}, granularity}};
	size_t handle;

	REQUIRE(import_series(import, &series, &handle));
	for (int64_t i = 1; i <= 300; i++)
		REQUIRE(import_add(import, handle,
		    &(struct sample){start + i * granularity,
			value + (uint64_t)i, granularity},
		    0));
}

static void
make_store(void)
{
	const char *path = scratch_store();
	struct import_report report;
	struct fault fault = {0};
	struct import *import =
	    import_open(path, IMPORT_REFUSE, &report, &fault);

	REQUIRE(import != NULL);
	add_series(import, 300, 0, 0);
	add_series(import, 60, 80000, UINT64_MAX / 100);
	add_series(import, 1, SAMPLE_TIME_MAX - 300, 0);
	REQUIRE(import_commit(import));
	import_close(import);
	store = store_open(path, &fault);
	REQUIRE(store != NULL && grants_add(&user, "*") == NULL);
}

static bool
take_lines(void *context, const char *bytes, size_t length)
{
	(void)context;
	REQUIRE(bytes[length - 1] == '\n' && memchr(bytes, 0, length) == NULL);
	return true;
}

static void
answer(char *const *words, size_t count)
{
	const struct sink sink = {take_lines, NULL};
	struct fault fault = {0};
	struct pattern pattern;
	struct query query;
	struct plan plan;

	if (request_list(&pattern, words, count) == NULL)
		REQUIRE(listing_write(store, &pattern, &user, sink, &fault));
	if (request_select(&query, words, count) != NULL ||
	    !query_plan(store, &query, &plan, &fault))
		return;
	REQUIRE(query_still_holds(store, &plan, &fault));
	for (enum rendering type = 0; type < RENDERINGS; type++)
		REQUIRE(render_rows(store, &plan, type, "T1", sink, &fault));
}

static void
quote_and_back(const char *name)
{
	char quoted[REQUEST_QUOTED_BYTES], *word;
	size_t count;

	if (*name == '\0' || strlen(name) >= SERIES_NAME_BYTES)
		return;
	REQUIRE(request_split(request_quote(quoted, name), &word, 1, &count) ==
	    NULL);
	REQUIRE(count == 1 && strcmp(word, name) == 0);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *line = malloc(size + 1), *words[REQUEST_WORDS_MAX];
	size_t count;

	REQUIRE(line != NULL);
	if (store == NULL)
		make_store();
	request_clean(memcpy(line, data, size), size);
	quote_and_back(line);
	request_answer(line);
	request_clean(memcpy(line, data, size), size);
	if (request_split(line, words, COUNT_OF(words), &count) == NULL)
		answer(words, count);
	free(line);
	return 0;
}
