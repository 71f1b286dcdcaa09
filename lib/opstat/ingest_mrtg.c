/*
 * An MRTG log: a line of raw counters, then rows from the newest back. A row
 * has the mean and highest rates since the time of the row below it.
 */
#include <string.h>

#include "base/number.h"
#include "opstat/feed.h"
#include "opstat/ingest_reader.h"

enum { IN, OUT, DIRECTIONS };

enum {
	HEAD_FIELDS = 3,
	ROW_FIELDS = 1 + 2 * DIRECTIONS,
	FINEST = 300,
	UNFINISHED_ROWS_MAX = 2,
	FILLER_ROWS = 3 /* one late poll can make two rows alike */
};

static const uint32_t tiers[] = {FINEST, 1800, 7200, 86400};

struct row {
	int64_t time;
	struct amount rates[2 * DIRECTIONS]; /* the means, then the highest */
	size_t line;
};

struct log {
	struct ingest *ingest;
	struct source sources[DIRECTIONS];
	genalloc rows;
	uint32_t tier;
};

static const struct row *
row_at(const struct log *log, size_t i)
{
	return genalloc_s(struct row, &log->rows) + i;
}

static size_t
row_count(const struct log *log)
{
	return genalloc_len(struct row, &log->rows);
}

static bool
add_row(struct log *log, char **words)
{
	struct text *text = log->ingest->text;
	struct row row = {.line = text->line};
	uint64_t time;

	if (!number_parse(words[0], 0, SAMPLE_TIME_MAX, &time))
		return text_mistake(text, "\"%s\" is not a time", words[0]);
	row.time = (int64_t)time;
	for (size_t i = 0; i < COUNT_OF(row.rates); i++)
		if (amount_parse(words[1 + i], &(char){'.'}, &row.rates[i]) !=
		    AMOUNT_OK)
			return text_mistake(text, "\"%s\" is not a rate",
			    words[1 + i]);
	if (row_count(log) > 0 &&
	    row.time > row_at(log, row_count(log) - 1)->time)
		return text_mistake(text,
		    "the time goes forward, but an MRTG log goes back");
	return genalloc_append(struct row, &log->rows, &row) ||
	    ingest_no_memory(log->ingest);
}

static bool
read_rows(struct log *log)
{
	struct text *text = log->ingest->text;
	char *words[2 * ROW_FIELDS];
	size_t count = text_words(text, words, COUNT_OF(words));

	if (count == HEAD_FIELDS)
		count = text_words(text, words, COUNT_OF(words));
	for (; count > 0; count = text_words(text, words, COUNT_OF(words))) {
		if (count != ROW_FIELDS)
			return text_mistake(text,
			    "a row of an MRTG log has %d numbers, not %zu",
			    ROW_FIELDS, count);
		if (!add_row(log, words))
			return false;
	}
	return text->fault->status == EXIT_DONE;
}

/* The last two polls, whose traffic a later log puts in rows on the grid. */
static size_t
count_unfinished(const struct log *log)
{
	for (size_t i = 0; i <= UNFINISHED_ROWS_MAX && i < row_count(log); i++)
		if (row_at(log, i)->time % FINEST == 0)
			return i;
	return 0;
}

static bool
same_amount(struct amount a, struct amount b)
{
	return a.whole == b.whole && a.billionths == b.billionths;
}

/* Whether the row has these rates, as its means and as its highest. */
static bool
is_flat_at(const struct row *row, const struct amount rates[DIRECTIONS])
{
	for (size_t i = 0; i < COUNT_OF(row->rates); i++)
		if (!same_amount(row->rates[i], rates[i % DIRECTIONS]))
			return false;
	return true;
}

/* Counts and tallies the rows of filler that begin at this one. */
static size_t
skip_filler(const struct log *log, size_t first)
{
	static const struct amount zeros[DIRECTIONS];
	const struct row *row = row_at(log, first);
	const bool is_zero = is_flat_at(row, zeros);
	size_t end = first;

	while (end < row_count(log) && is_flat_at(row_at(log, end), row->rates))
		end++;
	if (end - first < FILLER_ROWS && !(is_zero && end == row_count(log)))
		return 0;
	log->ingest->tallies[is_zero ? TALLY_ZERO_FILLER
				     : TALLY_REPEATED_FILLER] += end - first;
	return end - first;
}

/* Also follows the tier. A row at a seam is longer than the tier's others. */
static uint32_t
measure_row(struct log *log, size_t i)
{
	if (i + 1 == row_count(log))
		return log->tier;
	const int64_t step = row_at(log, i)->time - row_at(log, i + 1)->time;

	for (size_t t = 0; t < COUNT_OF(tiers); t++)
		if (step == tiers[t] && tiers[t] > log->tier)
			log->tier = tiers[t];
	return step <= UINT32_MAX ? (uint32_t)step : log->tier;
}

/* A row at a seam sums up finer ones, which an earlier import may have. */
static bool
was_imported(const struct log *log, const struct feed *feed, int64_t time)
{
	struct series_id id;

	feed_identify(feed, &id);
	const struct series *stored = log->ingest->sink->stored(&id);

	return stored != NULL && stored->first < time && time <= stored->last;
}

static bool
feed_row(struct log *log, const struct row *row, uint32_t interval)
{
	const bool is_gauge = log->ingest->options->kind == VALUES_GAUGE;

	for (size_t i = 0; i < DIRECTIONS; i++) {
		const struct feed_source source = {
		    .names[NAME_VARIABLE] = log->sources[i].variable,
		    .granularity = log->tier,
		    .kind = VALUES_INCREASE};
		const struct reading reading = {.time = row->time,
		    .amount = row->rates[i],
		    .origin = ingest_origin(log->ingest, row->line),
		    .interval = interval,
		    .unit.is_rate = !is_gauge};

		if (!log->sources[i].is_chosen)
			continue;
		struct feed *feed = feed_find(log->ingest, &source);
		if (feed == NULL)
			return false;
		if (interval > log->tier && was_imported(log, feed, row->time))
			log->ingest->tallies[TALLY_MERGED]++;
		else if (!feed_add(log->ingest, feed, &reading))
			return false;
	}
	return true;
}

static bool
feed_rows(struct log *log)
{
	const size_t unfinished = count_unfinished(log);
	size_t filler = 0;

	log->ingest->tallies[TALLY_UNFINISHED] += unfinished;
	for (size_t i = unfinished; i < row_count(log); i++) {
		const uint32_t interval = measure_row(log, i);

		if (filler == 0 && !log->ingest->options->keep_filler)
			filler = skip_filler(log, i);
		if (filler > 0)
			filler--;
		else if (interval > 0 &&
		    !feed_row(log, row_at(log, i), interval))
			return false;
	}
	return true;
}

bool
ingest_mrtg(struct ingest *ingest)
{
	struct log log = {.ingest = ingest,
	    .sources = {{.heading = "in", .usual_variable = "ifInOctets"},
		{.heading = "out", .usual_variable = "ifOutOctets"}},
	    .tier = FINEST};
	const char *variable = ingest->options->names[NAME_VARIABLE];

	for (size_t i = 0; i < DIRECTIONS; i++) {
		log.sources[i].is_usual = true;
		/* So that -v ifOutOctets alone chooses it. */
		if (variable != NULL && ingest->options->columns == NULL &&
		    strcmp(variable, log.sources[i].usual_variable) == 0)
			log.sources[i].heading = variable;
	}
	const bool done = ingest_choose(ingest, log.sources, DIRECTIONS) &&
	    read_rows(&log) && feed_rows(&log);
	genalloc_free(struct row, &log.rows);
	return done;
}
