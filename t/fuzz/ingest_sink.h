/* Runs the importers with no store, and checks what they hand over. */
#ifndef T_INGEST_SINK_H
#define T_INGEST_SINK_H

#include "fuzz.h"
#include "opstat/ingest.h"

static size_t series_count;

static bool
take_series(const struct series *series, size_t *handle)
{
	REQUIRE(series->id.granularity > 0);
	*handle = series_count++;
	return true;
}

static bool
take_sample(size_t handle, const struct sample *sample, uint64_t origin)
{
	REQUIRE(handle < series_count && origin > 0 && sample->interval > 0);
	REQUIRE(sample->time > 0 && sample->time <= SAMPLE_TIME_MAX);
	return true;
}

static const struct series *
find_nothing(const struct series_id *id)
{
	(void)id;
	return NULL;
}

static void
take_note(const char *note)
{
	REQUIRE(*note != '\0');
}

static void
take_progress(const struct text *text)
{
	REQUIRE(text->bytes_read > 0);
}

static inline void
ingest_bytes(const struct ingest_options *options, const uint8_t *data,
    size_t size)
{
	static const struct ingest_sink sink = {take_series, take_sample,
	    find_nothing, take_note, take_progress};
	static struct text text;
	struct fault fault = {0};
	struct ingest ingest = {.options = options,
	    .sink = &sink,
	    .fault = &fault};

	text_from_memory(&text, "fuzz", data, size, &fault);
	const bool done = ingest_file(&ingest, &text) && ingest_finish(&ingest);
	REQUIRE(done == (fault.status == EXIT_DONE));
	ingest_free(&ingest);
}

#endif
