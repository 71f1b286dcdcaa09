/* The XML of `rrdtool dump`. Each archive of means is a granularity. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/number.h"
#include "opstat/feed.h"
#include "opstat/ingest_reader.h"
#include "opstat/xml.h"

enum { SOURCES_MAX = 1024 };

/* A value whose time is not known until its archive ends. */
struct undated {
	struct amount amount;
	size_t line, source;
	int64_t row;
};

struct dump {
	struct ingest *ingest;
	struct xml xml;
	uint64_t step, last_update;

	size_t count;
	struct source sources[SOURCES_MAX];
	char names[SOURCES_MAX][XML_TEXT_BYTES];
	bool is_gauge[SOURCES_MAX];
	bool has_chosen, has_means;

	/* The archive. */
	bool is_means;
	uint32_t period;
	struct feed *feeds[SOURCES_MAX];
	genalloc undated;

	/* The row. */
	int64_t row;
	uint64_t time; /* from the comment before it, or 0 */
	size_t column;
};

static bool
take_number(const struct dump *dump, uint64_t least, uint64_t most,
    uint64_t *number)
{
	return number_parse(dump->xml.content, least, most, number) ||
	    text_mistake(dump->ingest->text, "<%s> cannot be \"%s\"",
		strrchr(dump->xml.path, '/') + 1, dump->xml.content);
}

static bool
take_step(struct dump *dump)
{
	return take_number(dump, 1, UINT32_MAX, &dump->step);
}

static bool
take_last_update(struct dump *dump)
{
	return take_number(dump, 1, SAMPLE_TIME_MAX, &dump->last_update);
}

static bool
take_name(struct dump *dump)
{
	if (dump->count == SOURCES_MAX || dump->has_chosen)
		return text_mistake(dump->ingest->text,
		    "the data sources must come first, and be %d at most",
		    SOURCES_MAX);
	char *name = dump->names[dump->count];

	snprintf(name, XML_TEXT_BYTES, "%s", dump->xml.content);
	dump->sources[dump->count++] = (struct source){.heading = name,
	    .is_usual = true,
	    .usual_variable = name};
	return true;
}

/* Every type but these two is kept as a rate. */
static bool
take_type(struct dump *dump)
{
	if (dump->count == 0)
		return text_mistake(dump->ingest->text,
		    "<type> comes before <name>");
	const char *type = dump->xml.content;

	dump->is_gauge[dump->count - 1] = strcmp(type, "GAUGE") == 0 ||
	    strcmp(type, "COMPUTE") == 0;
	return true;
}

static bool
take_function(struct dump *dump)
{
	dump->is_means = strcmp(dump->xml.content, "AVERAGE") == 0;
	return true;
}

static bool
is_gauge(const struct dump *dump, size_t source)
{
	const enum value_kind kind = dump->ingest->options->kind;

	return kind == VALUES_UNSTATED ? dump->is_gauge[source]
				       : kind == VALUES_GAUGE;
}

static bool
find_feeds(struct dump *dump)
{
	if (!dump->has_chosen &&
	    !ingest_choose(dump->ingest, dump->sources, dump->count))
		return false;
	dump->has_chosen = dump->has_means = true;
	for (size_t i = 0; i < dump->count; i++) {
		const struct feed_source source = {
		    .names[NAME_VARIABLE] = dump->sources[i].variable,
		    .granularity = dump->period,
		    .kind = is_gauge(dump, i) ? VALUES_GAUGE : VALUES_INCREASE};

		if (dump->sources[i].is_chosen &&
		    (dump->feeds[i] = feed_find(dump->ingest, &source)) == NULL)
			return false;
	}
	return true;
}

static bool
take_steps_per_row(struct dump *dump)
{
	uint64_t steps;

	if (dump->step == 0 || dump->last_update == 0 || dump->count == 0)
		return text_mistake(dump->ingest->text,
		    "<step>, <lastupdate> or <ds> is missing");
	if (!take_number(dump, 1, UINT32_MAX / dump->step, &steps))
		return false;
	dump->period = dump->is_means ? (uint32_t)(steps * dump->step) : 0;
	return dump->period == 0 || find_feeds(dump);
}

static bool
feed_value(struct dump *dump, const struct undated *value, int64_t time)
{
	const struct reading reading = {.time = time,
	    .amount = value->amount,
	    .origin = ingest_origin(dump->ingest, value->line),
	    .interval = dump->period,
	    .unit.is_rate = !is_gauge(dump, value->source)};

	return feed_add(dump->ingest, dump->feeds[value->source], &reading);
}

static bool
is_infinite(const char *text)
{
	return strncasecmp(text + (*text == '-' || *text == '+'), "inf", 3) ==
	    0;
}

static bool
take_value(struct dump *dump)
{
	struct ingest *ingest = dump->ingest;
	const char *text = dump->xml.content;
	struct undated value = {.line = ingest->text->line,
	    .source = dump->column++,
	    .row = dump->row};

	if (dump->period == 0 || value.source >= dump->count ||
	    !dump->sources[value.source].is_chosen)
		return true;
	/* Old versions follow the locale, but never group digits. */
	char mark = strchr(text, ',') != NULL ? ',' : '.';
	const enum amount_result result = is_infinite(text)
	    ? AMOUNT_MISSING
	    : amount_parse(text, &mark, &value.amount);

	if (result == AMOUNT_MISSING || result == AMOUNT_NEGATIVE) {
		ingest->tallies[result == AMOUNT_MISSING ? TALLY_MISSING
							 : TALLY_NEGATIVE]++;
		return true;
	}
	if (result != AMOUNT_OK)
		return text_mistake(ingest->text,
		    "\"%s\" is not a number that fits in 64 bits", text);
	if (dump->time != 0)
		return feed_value(dump, &value, (int64_t)dump->time);
	return genalloc_append(struct undated, &dump->undated, &value) ||
	    ingest_no_memory(ingest);
}

static bool
end_row(struct dump *dump)
{
	if (dump->column != dump->count)
		return text_mistake(dump->ingest->text,
		    "the row has %zu values for %zu data sources", dump->column,
		    dump->count);
	dump->row++;
	dump->column = 0;
	dump->time = 0;
	return true;
}

/* The last row is the last whole period before the last update. */
static bool
end_archive(struct dump *dump)
{
	const struct undated *values =
	    genalloc_s(struct undated, &dump->undated);
	const size_t count = genalloc_len(struct undated, &dump->undated);

	for (size_t i = 0; i < count && dump->period != 0; i++) {
		const int64_t last =
		    (int64_t)(dump->last_update / dump->period);
		const int64_t periods = last - (dump->row - 1 - values[i].row);

		if (!feed_value(dump, &values[i], periods * dump->period))
			return false;
	}
	genalloc_setlen(struct undated, &dump->undated, 0);
	dump->is_means = false;
	dump->period = 0;
	dump->row = 0;
	return true;
}

static const struct {
	const char *path;
	bool (*take)(struct dump *);
} elements[] = {
    {"/rrd/rra/database/row/v", take_value},
    {"/rrd/rra/database/row", end_row},
    {"/rrd/step", take_step},
    {"/rrd/lastupdate", take_last_update},
    {"/rrd/ds/name", take_name},
    {"/rrd/ds/type", take_type},
    {"/rrd/rra/cf", take_function},
    {"/rrd/rra/pdp_per_row", take_steps_per_row},
    {"/rrd/rra", end_archive},
};

/* rrdtool puts "date / seconds" before a row, which saves holding them all. */
static void
take_comment(struct dump *dump)
{
	const char *seconds = strstr(dump->xml.content, " / ");

	if (seconds != NULL && strcmp(dump->xml.path, "/rrd/rra/database") == 0)
		number_parse(seconds + strlen(" / "), 1, SAMPLE_TIME_MAX,
		    &dump->time);
}

static bool
take_element(struct dump *dump)
{
	for (size_t i = 0; i < COUNT_OF(elements); i++)
		if (strcmp(dump->xml.path, elements[i].path) == 0)
			return elements[i].take(dump);
	if (strcmp(dump->xml.path, "/rrd") == 0 && !dump->has_means)
		return text_mistake(dump->ingest->text,
		    "there is no AVERAGE archive, and only means give totals");
	return true;
}

static bool
read_dump(struct dump *dump)
{
	for (enum xml_event event; (event = xml_next(&dump->xml)) != XML_END;)
		if (event == XML_COMMENT)
			take_comment(dump);
		else if (!take_element(dump))
			return false;
	return dump->has_means ||
	    ingest_mistake(dump->ingest, ingest_origin(dump->ingest, 0),
		"this XML is not from rrdtool dump");
}

bool
ingest_rrd(struct ingest *ingest)
{
	struct dump *dump = calloc(1, sizeof *dump);

	if (dump == NULL)
		return ingest_no_memory(ingest);
	dump->ingest = ingest;
	dump->xml.cursor = cursor_start(ingest->text);
	const bool done = read_dump(dump);
	genalloc_free(struct undated, &dump->undated);
	free(dump);
	return done;
}
