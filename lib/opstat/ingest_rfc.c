/* The formats of RFC 1404 and RFC 1857, each in its section 6.1. */
#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/number.h"
#include "opstat/date.h"
#include "opstat/feed.h"
#include "opstat/fields.h"
#include "opstat/ingest_reader.h"

enum {
	VARIABLES_MAX = 256, /* of a device, in all its tags */
	LABEL_FIELDS_MAX = VARIABLES_MAX + 3,
	TIME_DIGITS = 14
};

static const char *const bandwidth_units[] = {"bps", "Kbps", "Mbps", "Gbps",
    "Tbps"};

/* A tag's variables follow each other. */
struct variable {
	char tag[FIELD_BYTES], name[FIELD_BYTES];
	bool is_peak;
	uint32_t polling, aggregation;
};

struct tag_table {
	size_t count;
	struct variable variables[VARIABLES_MAX];
};

struct stream {
	struct ingest *ingest;
	struct fields fields;
	bool has_device, has_data, is_gauge;
	bool renames; /* the user's variable is a new name, not a choice */
	char names[NAME_VARIABLE][FIELD_BYTES];
	struct series_traits traits;
	struct tag_table first_table, own_table;
	const struct tag_table *table;
	struct feed *feeds[VARIABLES_MAX]; /* by variable, once it has a row */
};

static const char *
now(const struct stream *stream)
{
	return stream->fields.now.text;
}

static uint64_t
here(const struct stream *stream)
{
	return ingest_origin(stream->ingest, stream->fields.now.line);
}

static bool
advance(struct stream *stream)
{
	fields_advance(&stream->fields);
	stream->is_gauge |= stream->fields.now.after_gauge;
	return true;
}

static bool
expected(const struct stream *stream, const char *what)
{
	if (*now(stream) == '\0')
		return ingest_mistake(stream->ingest, here(stream),
		    "the file ends where %s should be", what);
	return ingest_mistake(stream->ingest, here(stream),
	    "\"%s\" is where %s should be", now(stream), what);
}

static bool
is_word(const struct field *field, const char *word)
{
	return !field->is_escaped && strcasecmp(field->text, word) == 0;
}

static bool
accept(struct stream *stream, const char *word)
{
	return is_word(&stream->fields.now, word) && advance(stream);
}

static bool
take_text(struct stream *stream, const char *what, char out[FIELD_BYTES])
{
	if (*now(stream) == '\0')
		return expected(stream, what);
	memcpy(out, now(stream), FIELD_BYTES);
	return advance(stream);
}

static bool
take_seconds(struct stream *stream, const char *what, uint32_t *seconds)
{
	uint64_t number;

	if (!number_parse(now(stream), 0, UINT32_MAX, &number))
		return expected(stream, what);
	*seconds = (uint32_t)number;
	return advance(stream);
}

static bool
take_amount(struct stream *stream, const char *what, struct amount *amount)
{
	return amount_parse(now(stream), &(char){'.'}, amount) == AMOUNT_OK
	    ? advance(stream)
	    : expected(stream, what);
}

/* Nothing in it is needed, and the file that it names is not ours to open. */
static bool
read_label(struct stream *stream)
{
	for (size_t n = 0; !accept(stream, "END_LABEL"); n++) {
		if (*now(stream) == '\0' || n == LABEL_FIELDS_MAX ||
		    is_word(&stream->fields.now, "BEGIN_DEVICE"))
			return expected(stream, "END_LABEL");
		advance(stream);
	}
	return true;
}

static bool
read_bandwidth(struct stream *stream)
{
	struct traffic_unit unit = {0};
	struct amount amount;

	if (!take_amount(stream, "the bandwidth", &amount))
		return false;
	while (!stream->fields.is_1857 &&
	    !accept(stream, bandwidth_units[unit.power]))
		if (++unit.power == COUNT_OF(bandwidth_units))
			return expected(stream,
			    "bps, Kbps, Mbps, Gbps or Tbps");
	return (traffic_unit_apply(unit, 1, &amount) &&
		   amount_round(amount, &stream->traits.bandwidth)) ||
	    ingest_mistake(stream->ingest, here(stream),
		"the bandwidth does not fit in 64 bits");
}

static bool
read_protocol(struct stream *stream)
{
	for (size_t i = 0; i < LINK_PROTOCOLS; i++)
		if (accept(stream, series_protocols[i])) {
			stream->traits.protocol = (enum link_protocol)i;
			return true;
		}
	/* RFC 1404's prose has this name, and its grammar the other. */
	stream->traits.protocol = LINK_CLNS;
	return accept(stream, "CLNP") || expected(stream, "a protocol");
}

static bool
read_address(struct stream *stream)
{
	const size_t size = strlen(now(stream)) + 1;

	if (size == 1 || size > sizeof stream->traits.address)
		return expected(stream, "an address");
	if (strcmp(now(stream), "0.0.0.0") != 0)
		memcpy(stream->traits.address, now(stream), size);
	return advance(stream);
}

static bool
read_zone(struct stream *stream)
{
	char zone[1 + FIELD_BYTES];
	int32_t offset;

	snprintf(zone, sizeof zone, "%s%s",
	    isdigit((unsigned char)*now(stream)) ? "+" : "", now(stream));
	if (!date_zone_parse(zone, &offset) ||
	    abs(offset) > SERIES_ZONE_MAX * 60)
		return expected(stream, "a zone such as +0100");
	stream->traits.zone = offset / 60;
	return advance(stream);
}

/* Only the class after it tells a new tag from one more variable. */
static bool
at_tag(const struct stream *stream)
{
	return is_word(&stream->fields.next, "total") ||
	    is_word(&stream->fields.next, "peak");
}

static size_t
find_tag(const struct tag_table *table, const char *tag)
{
	size_t i = 0;

	while (i < table->count && strcmp(table->variables[i].tag, tag) != 0)
		i++;
	return i;
}

static bool
read_tag(struct stream *stream, struct tag_table *table)
{
	struct variable variable = {0};

	if (!at_tag(stream) || find_tag(table, now(stream)) < table->count)
		return expected(stream,
		    "a new tag and its class, or END_DEVICE,");
	take_text(stream, "a tag", variable.tag);
	variable.is_peak = is_word(&stream->fields.now, "peak");
	advance(stream);
	do {
		if (table->count == VARIABLES_MAX)
			return ingest_mistake(stream->ingest, here(stream),
			    "a device has over %d variables", VARIABLES_MAX);
		if (!take_text(stream, "a variable", variable.name) ||
		    !take_seconds(stream, "a polling period",
			&variable.polling) ||
		    !take_seconds(stream, "an aggregation period",
			&variable.aggregation))
			return false;
		table->variables[table->count++] = variable;
	} while (isdigit((unsigned char)*stream->fields.next.text) &&
	    !at_tag(stream));
	return true;
}

static bool
is_renamed(const struct ingest *ingest, const struct tag_table *table)
{
	const char *given = ingest->options->names[NAME_VARIABLE];

	return given != NULL && table->count == 1 &&
	    !ingest_was_given(ingest, NAME_VARIABLE, table->variables->name);
}

static bool
read_device(struct stream *stream)
{
	struct tag_table *table = stream->has_device ? &stream->own_table
						     : &stream->first_table;

	stream->has_device = true;
	stream->is_gauge = stream->fields.now.after_gauge;
	stream->traits = (struct series_traits){0};
	memset(stream->feeds, 0, sizeof stream->feeds);
	for (size_t i = 0; i < NAME_VARIABLE; i++)
		if (!take_text(stream, "a name", stream->names[i]))
			return false;
	if (!read_bandwidth(stream) || !read_protocol(stream) ||
	    !read_address(stream) || !read_zone(stream))
		return false;
	for (table->count = 0; !is_word(&stream->fields.now, "END_DEVICE");)
		if (!read_tag(stream, table))
			return false;
	stream->traits.kind = stream->is_gauge ? SERIES_GAUGE : SERIES_COUNTER;
	/* RFC 1857, 6.1: the first device's table is the default. */
	stream->table = table->count > 0 ? table : &stream->first_table;
	stream->renames = is_renamed(stream->ingest, &stream->first_table);
	return advance(stream);
}

static bool
is_wanted(const struct stream *stream, const struct variable *variable)
{
	return stream->ingest->options->names[NAME_VARIABLE] == NULL ||
	    stream->renames ||
	    ingest_was_given(stream->ingest, NAME_VARIABLE, variable->name);
}

/* A peak is no increase, so it has a name of its own and is never summed. */
static struct feed *
find_feed(struct stream *stream, const struct variable *variable)
{
	const char *given = stream->ingest->options->names[NAME_VARIABLE];
	char peak[FIELD_BYTES + sizeof ".peak4294967295"];
	struct feed_source source = {
	    .names = {stream->names[NAME_NETWORK], stream->names[NAME_DEVICE],
		stream->names[NAME_INTERFACE], variable->name},
	    .own_variable = variable->name,
	    .granularity = variable->aggregation ? variable->aggregation
						 : variable->polling,
	    .traits = stream->traits};

	if (variable->is_peak || stream->traits.kind == SERIES_GAUGE)
		source.kind = VALUES_GAUGE;
	snprintf(peak, sizeof peak, "%s.peak%" PRIu32, variable->name,
	    variable->polling);
	if (stream->renames)
		source.names[NAME_VARIABLE] = given;
	else if (variable->is_peak)
		source.names[NAME_VARIABLE] = peak;
	return feed_find(stream->ingest, &source);
}

static bool
read_value(struct stream *stream, size_t i, struct reading *reading)
{
	const struct variable *variable = &stream->table->variables[i];

	if (!take_amount(stream, "a value", &reading->amount))
		return false;
	if (!is_wanted(stream, variable)) {
		stream->ingest->tallies[TALLY_OTHER_SERIES]++;
		return true;
	}
	if (stream->feeds[i] == NULL)
		stream->feeds[i] = find_feed(stream, variable);
	return stream->feeds[i] != NULL &&
	    feed_add(stream->ingest, stream->feeds[i], reading);
}

static bool
read_row(struct stream *stream)
{
	const struct tag_table *table = stream->table;
	struct reading reading = {.origin = here(stream)};
	struct date date;

	if (strspn(now(stream), "0123456789") != TIME_DIGITS ||
	    date_parse(now(stream), &(unsigned){DATE_YMD}, &date) != DATE_OK)
		return expected(stream,
		    "a time as YYYYMMDDhhmmss, or END_DATA,");
	reading.time = date.seconds;
	advance(stream);

	const size_t first = find_tag(table, now(stream));
	if (first == table->count)
		return expected(stream, "one of the device's tags");
	advance(stream);
	if (!take_seconds(stream, "the poll-delta", &reading.interval))
		return false;
	for (size_t i = first; i < table->count &&
	     strcmp(table->variables[i].tag, table->variables[first].tag) == 0;
	     i++)
		if (!read_value(stream, i, &reading))
			return false;
	return true;
}

static bool
read_data(struct stream *stream)
{
	if (!stream->has_device)
		return ingest_mistake(stream->ingest, here(stream),
		    "no device section comes before this data: "
		    "join the two files with cat");
	stream->has_data = true;
	while (!accept(stream, "END_DATA"))
		if (!read_row(stream))
			return false;
	return true;
}

static bool
read_section(struct stream *stream)
{
	if (accept(stream, "BEGIN_LABEL"))
		return read_label(stream);
	if (accept(stream, "BEGIN_DEVICE"))
		return read_device(stream);
	if (accept(stream, "BEGIN_DATA"))
		return read_data(stream);
	return expected(stream, "BEGIN_LABEL, BEGIN_DEVICE or BEGIN_DATA");
}

bool
ingest_rfc(struct ingest *ingest, enum ingest_format format)
{
	struct stream *stream = calloc(1, sizeof *stream);
	bool good = true;

	if (stream == NULL)
		return ingest_no_memory(ingest);
	stream->ingest = ingest;
	fields_start(&stream->fields, ingest->text, format == INGEST_1857);
	while (good && *now(stream) != '\0')
		good = read_section(stream);
	if (good && !stream->has_data)
		good = ingest_mistake(ingest, ingest_origin(ingest, 0),
		    "it has no data section: if that is in another file, "
		    "join the two with cat");
	free(stream);
	return good;
}
