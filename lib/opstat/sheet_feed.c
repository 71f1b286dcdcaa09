/* The series that a row names, and its readings. */
#include <string.h>
#include <strings.h>

#include "opstat/sheet_reader.h"

static const char *
role_cell(const struct reader *reader, size_t role)
{
	return csv_cell(&reader->row, reader->sheet.roles[role]);
}

static bool
take_seconds(const struct reader *reader, size_t role, uint32_t *seconds)
{
	const char *cell = role_cell(reader, role);

	if (*cell == '\0' || series_parse_granularity(cell, seconds))
		return true;
	row_refuse(reader, cell, "is not a number of seconds");
	return false;
}

static bool
is_wanted_row(const struct reader *reader)
{
	for (size_t i = 0; i < SERIES_NAMES; i++)
		if (reader->sheet.name_chooses[i] &&
		    !ingest_was_given(reader->ingest, i,
			sheet_unguard(role_cell(reader, i))))
			return false;
	return true;
}

/* opstat(1) gives every counter's rate a unit, and a gauge's none. */
static bool
is_gauge_row(const struct reader *reader)
{
	return strcasecmp(role_cell(reader, ROLE_KIND), "gauge") == 0 ||
	    (reader->sheet.roles[ROLE_RATE_UNIT] != NO_COLUMN &&
		*role_cell(reader, ROLE_RATE_UNIT) == '\0');
}

static struct feed *
find_feed(struct reader *reader, const struct value *value)
{
	const struct sheet *sheet = &reader->sheet;
	const struct source *column = &sheet->sources[value->column];
	struct feed_source source = {.own_variable = column->heading};

	for (size_t i = 0; i < SERIES_NAMES; i++)
		if (sheet->roles[i] != NO_COLUMN)
			source.names[i] = sheet_unguard(role_cell(reader, i));
	if (source.names[NAME_VARIABLE] != NULL)
		source.own_variable = source.names[NAME_VARIABLE];
	if (*column->variable != '\0' && !sheet->name_chooses[NAME_VARIABLE] &&
	    (source.names[NAME_VARIABLE] == NULL || reader->count > 1 ||
		reader->ingest->options->names[NAME_VARIABLE] != NULL))
		source.names[NAME_VARIABLE] = sheet_unguard(column->variable);
	if (is_gauge_row(reader))
		source.kind = VALUES_GAUGE;
	return take_seconds(reader, ROLE_GRANULARITY, &source.granularity)
	    ? feed_find(reader->ingest, &source)
	    : NULL;
}

/* The rows before tell which is meant, of an hour that came twice. */
static bool
make_utc(const struct reader *reader, struct feed *feed, int64_t *time)
{
	char joined[TIME_BYTES];

	if (!zone_to_utc(&reader->sheet.zone,
		feed->trail_time + feed->trail_step, time)) {
		row_refuse(reader, row_time_text(reader, joined),
		    "is a time that the clocks of that zone skipped");
		return false;
	}
	feed->trail_step = feed->trail_time == 0 ? 0 : *time - feed->trail_time;
	feed->trail_time = *time;
	return true;
}

static bool
feed_value(struct reader *reader, struct value *value, uint32_t interval)
{
	const struct sheet *sheet = &reader->sheet;
	struct reading reading = {.time = reader->date.seconds,
	    .amount = value->amount,
	    .origin = ingest_origin(reader->ingest, reader->line),
	    .interval = interval,
	    .unit = value->unit,
	    .time_is_start = sheet->times_are_starts,
	    .is_date_alone = !reader->date.has_clock};

	if (value->feed == NULL || reader->rows_name_series)
		value->feed = find_feed(reader, value);
	if (value->feed == NULL)
		return false;
	if (sheet->zone.is_chosen && !reader->date.has_zone &&
	    !make_utc(reader, value->feed, &reading.time))
		return false;
	if (!value->is_missing)
		return feed_add(reader->ingest, value->feed, &reading);
	reader->ingest->tallies[TALLY_MISSING]++;
	return true;
}

bool
row_feed(struct reader *reader)
{
	uint32_t interval = 0;

	if (!is_wanted_row(reader)) {
		reader->ingest->tallies[TALLY_OTHER_SERIES] += reader->count;
		return true;
	}
	if (!take_seconds(reader, ROLE_INTERVAL, &interval))
		return false;
	for (size_t i = 0; i < reader->count; i++)
		if (!feed_value(reader, &reader->values[i], interval))
			return false;
	return true;
}
