#include "opstat/dump.h"

#include <inttypes.h>

#include <skalibs/uint32.h>
#include <skalibs/uint64.h>

#include "base/civil.h"
#include "base/number.h"
#include "opstat/date.h"
#include "opstat/scan.h"
#include "opstat/snapshot.h"

#define HEADING "opstat-dump"
#define DUMP_VERSION "1"

/* The words of a series line, after the keyword and the four names. */
enum {
	WORD_GRANULARITY = 1 + SERIES_NAMES,
	WORD_KIND,
	WORD_BANDWIDTH,
	WORD_PROTOCOL,
	WORD_ADDRESS,
	WORD_ZONE,
	SERIES_WORDS
};

static void
write_word(FILE *out, const char *word)
{
	static const char plain[] = "abcdefghijklmnopqrstuvwxyz"
				    "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789./:_-";

	if (*word != '\0' && word[strspn(word, plain)] == '\0') {
		fprintf(out, " %s", word);
		return;
	}
	fputs(" \"", out);
	for (; *word != '\0'; word++) {
		if (*word == '"' || *word == '\\')
			putc('\\', out);
		putc(*word, out);
	}
	putc('"', out);
}

static void
write_series(FILE *out, const struct series *series)
{
	const struct series_traits *traits = &series->traits;

	fputs("series", out);
	for (size_t i = 0; i < SERIES_NAMES; i++)
		write_word(out, series->id.names[i]);
	fprintf(out, " %" PRIu32 " %s %" PRIu64 " %s", series->id.granularity,
	    series_kinds[traits->kind], traits->bandwidth,
	    series_protocols[traits->protocol]);
	write_word(out, traits->address);
	fprintf(out, " %d\n", traits->zone);
}

static void
write_sample(FILE *out, const struct sample *sample)
{
	char line[CIVIL_ISO_BYTES + UINT32_FMT + UINT64_FMT];
	size_t length = strlen(civil_format(line, sample->time));

	line[length++] = ' ';
	length += uint32_fmt(line + length, sample->interval);
	line[length++] = ' ';
	length += uint64_fmt(line + length, sample->value);
	line[length++] = '\n';
	fwrite(line, 1, length, out);
}

bool
dump_write(const struct store *store, FILE *out, struct fault *fault)
{
	const struct segments *segments = &store->manifest.segments;
	struct catalog *catalog = catalog_open(store, fault);
	struct scan *scan = scan_open(segments->each, segments->count, fault);
	const struct series *series;
	const struct sample *samples;
	uint64_t total = 0;

	fputs(HEADING " " DUMP_VERSION "\n", out);
	while (fault->status == EXIT_DONE && !ferror(out) &&
	    (series = catalog_next(catalog)) != NULL) {
		write_series(out, series);
		scan_start(scan, catalog_key(catalog), 0, SCAN_END);
		for (size_t n; (n = scan_samples(scan, &samples)) > 0;
		     total += n)
			for (size_t i = 0; i < n; i++)
				write_sample(out, &samples[i]);
	}
	scan_close(scan);
	catalog_close(catalog);
	if (fault->status == EXIT_DONE)
		fprintf(out, "end %" PRIu64 "\n", total);
	return fault->status == EXIT_DONE;
}

struct restore {
	struct text *text;
	struct import *import;
	enum { BEFORE_HEADING, BEFORE_SERIES, IN_SERIES } state;
	size_t handle;
	uint64_t samples; /* since the heading */
};

static bool
find_word(const char *word, const char *const *table, size_t count,
    size_t *place)
{
	for (*place = 0; *place < count; ++*place)
		if (strcmp(word, table[*place]) == 0)
			return true;
	return false;
}

/* Returns NULL, or what is wrong. */
static const char *
parse_traits(struct series_traits *traits, char *const *words)
{
	const char *zone = words[WORD_ZONE], *address = words[WORD_ADDRESS];
	size_t kind, protocol;
	uint64_t minutes;

	if (!find_word(words[WORD_KIND], series_kinds, SERIES_KINDS, &kind))
		return "the kind must be counter or gauge";
	if (!number_parse(words[WORD_BANDWIDTH], 0, UINT64_MAX,
		&traits->bandwidth))
		return "the bandwidth must be a number of bit/s";
	if (!find_word(words[WORD_PROTOCOL], series_protocols, LINK_PROTOCOLS,
		&protocol))
		return "the protocol is not one of RFC 1857's";
	if (strlen(address) >= sizeof traits->address)
		return "the address is too long";
	if (!number_parse(zone + (*zone == '-'), 0, SERIES_ZONE_MAX, &minutes))
		return "the zone must be minutes, from -840 to 840";
	traits->kind = (enum series_kind)kind;
	traits->protocol = (enum link_protocol)protocol;
	memcpy(traits->address, address, strlen(address) + 1);
	traits->zone = *zone == '-' ? -(int)minutes : (int)minutes;
	return NULL;
}

static bool
read_series(struct restore *restore, char *const *words, size_t count)
{
	struct series series = {0};
	struct fault fault = {0};

	if (count != SERIES_WORDS)
		return text_mistake(restore->text,
		    "a series has four names, a granularity, kind, bandwidth, "
		    "protocol, address and zone");
	for (size_t i = 0; i < SERIES_NAMES; i++)
		series_set_name(&series.id, i, words[1 + i], &fault);
	if (!series_parse_granularity(words[WORD_GRANULARITY],
		&series.id.granularity))
		fault_input(&fault, "the granularity must be seconds");

	const char *problem = parse_traits(&series.traits, words);
	if (problem != NULL)
		fault_input(&fault, "%s", problem);
	if (fault.status != EXIT_DONE || !series_check(&series, &fault))
		return text_mistake(restore->text, "%s", fault.text);
	restore->state = IN_SERIES;
	return import_series(restore->import, &series, &restore->handle);
}

static bool
parse_time(const char *word, int64_t *time)
{
	struct date date = {0};

	if (date_parse(word, &(unsigned){DATE_YMD}, &date) != DATE_OK ||
	    !date.has_zone || date.has_unknown_zone)
		return false;
	*time = date.seconds;
	return *time >= 1 && *time <= SAMPLE_TIME_MAX;
}

static bool
read_sample(struct restore *restore, char *const *words, size_t count)
{
	struct sample sample;
	uint64_t interval;

	if (count != 3 || !parse_time(words[0], &sample.time) ||
	    !number_parse(words[1], 1, UINT32_MAX, &interval) ||
	    !number_parse(words[2], 0, UINT64_MAX, &sample.value))
		return text_mistake(restore->text,
		    "a sample is a time, an interval and a value, as in "
		    "2026-01-01T00:05:00Z 300 42");
	if (restore->state != IN_SERIES)
		return text_mistake(restore->text,
		    "a sample comes before any series");
	sample.interval = (uint32_t)interval;
	restore->samples++;
	return import_add(restore->import, restore->handle, &sample,
	    restore->text->line);
}

static bool
read_heading(struct restore *restore, char *const *words, size_t count)
{
	if (count != 2 || strcmp(words[0], HEADING) != 0)
		return text_mistake(restore->text,
		    "this is not a dump; opstat-put reads other formats");
	if (strcmp(words[1], DUMP_VERSION) != 0)
		return text_mistake(restore->text,
		    "a dump of an unknown version: this program reads version " DUMP_VERSION);
	restore->state = BEFORE_SERIES;
	restore->samples = 0;
	return true;
}

static bool
read_end(struct restore *restore, char *const *words, size_t count)
{
	uint64_t samples;

	restore->state = BEFORE_HEADING;
	if (count == 1 ||
	    (count == 2 &&
		number_parse(words[1], restore->samples, restore->samples,
		    &samples)))
		return true;
	return text_mistake(restore->text,
	    "the count is not that of the %" PRIu64
	    " samples above; if the dump was edited, remove the count",
	    restore->samples);
}

static bool
read_line(struct restore *restore, char *const *words, size_t count)
{
	if (restore->state == BEFORE_HEADING)
		return read_heading(restore, words, count);
	if (strcmp(words[0], "series") == 0)
		return read_series(restore, words, count);
	if (strcmp(words[0], "end") == 0)
		return read_end(restore, words, count);
	return read_sample(restore, words, count);
}

bool
dump_read(struct text *text, struct import *import)
{
	struct restore restore = {.text = text, .import = import};
	char *words[SERIES_WORDS + 1];
	size_t count = text_words(text, words, COUNT_OF(words));

	if (count == 0)
		return fault_input(text->fault, "%s is empty", text->name);
	while (count > 0 && read_line(&restore, words, count))
		count = text_words(text, words, COUNT_OF(words));
	if (restore.state != BEFORE_HEADING)
		text_mistake(text, "the dump is cut short: it has no end line");
	return text->fault->status == EXIT_DONE;
}
