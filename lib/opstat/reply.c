#include "opstat/reply.h"

#include <string.h>

#include "base/civil.h"
#include "base/number.h"

/* The fields of RFC 1404, section 6.1, for a tag with one variable. */
enum { DEVICE_PERIOD = 11, DEVICE_FIELDS = 13 };
enum { ROW_TIME, ROW_TAG, ROW_INTERVAL, ROW_VALUE, ROW_FIELDS };

static bool
is_digit(char c)
{
	return c >= '0' && c <= '9';
}

int
reply_code(const char *line)
{
	if (!is_digit(line[0]) || !is_digit(line[1]) || !is_digit(line[2]) ||
	    (line[3] != '\0' && line[3] != ' '))
		return 0;
	return (line[0] - '0') * 100 + (line[1] - '0') * 10 + (line[2] - '0');
}

char *
reply_text(char *line)
{
	char *text = line + strcspn(line, " ");

	text += strspn(text, " ");
	char *last = strrchr(text, '"');
	if (*text != '"' || last == text)
		return text;
	*last = '\0';
	return text + 1;
}

/* In the layout, a letter stands for a digit of that part of the date. */
static bool
scan_civil(const char *text, const char *layout, struct civil *date)
{
	int *const parts[] = {&date->year, &date->month, &date->day,
	    &date->hour, &date->minute, &date->second};

	for (; *layout != '\0'; layout++, text++) {
		const bool wants_digit = *layout >= 'a';

		if (wants_digit ? !is_digit(*text) : *text != *layout)
			return false;
		if (wants_digit)
			*parts[*layout - 'a'] = *parts[*layout - 'a'] * 10 +
			    (*text - '0');
	}
	return *text == '\0';
}

bool
reply_time(const char *date, const char *clock, int64_t *seconds)
{
	struct civil civil = {0};

	return scan_civil(date, "aaaa-bb-cc", &civil) &&
	    scan_civil(clock, "dd:ee:ff", &civil) &&
	    civil_to_unix(&civil, seconds);
}

static bool
parse_seconds(const char *field, uint32_t *seconds)
{
	uint64_t number;

	if (!number_parse(field, 1, UINT32_MAX, &number))
		return false;
	*seconds = (uint32_t)number;
	return true;
}

static const char *
take_row_field(struct sample *row, size_t which, const char *field)
{
	const int64_t before = row->time;
	struct civil civil = {0};

	switch (which) {
	case ROW_TIME:
		if (!scan_civil(field, "aaaabbccddeeff", &civil) ||
		    !civil_to_unix(&civil, &row->time))
			return "a time is malformed";
		return row->time > before ? NULL : "the rows are out of order";
	case ROW_INTERVAL:
		return parse_seconds(field, &row->interval)
		    ? NULL
		    : "a poll-delta is malformed";
	case ROW_VALUE:
		return number_parse(field, 0, UINT64_MAX, &row->value)
		    ? NULL
		    : "a value is malformed";
	default:
		return NULL;
	}
}

static void
begin_section(struct reply_stream *stream, const char *field)
{
	stream->field = 0;
	if (strcmp(field, "BEGIN_LABEL") == 0)
		stream->section = STREAM_LABEL;
	else if (strcmp(field, "BEGIN_DEVICE") == 0)
		stream->section = STREAM_DEVICE;
	else if (strcmp(field, "BEGIN_DATA") == 0 && stream->traits.period != 0)
		stream->section = STREAM_DATA;
	else
		stream->problem = "it is not RFC 1404";
}

static void
take_device_field(struct reply_stream *stream, const char *field)
{
	const size_t which = stream->field++;

	if (which == DEVICE_PERIOD &&
	    !parse_seconds(field, &stream->traits.period))
		stream->problem = "a polling period is malformed";
	if (which < DEVICE_FIELDS)
		return;
	if (strcmp(field, "END_DEVICE") != 0)
		stream->problem = "it has more than the one variable asked for";
	stream->section = STREAM_BETWEEN;
}

/* Returns whether the field completes a row. */
static bool
take_field(struct reply_stream *stream, const char *field)
{
	switch (stream->section) {
	case STREAM_BETWEEN:
		begin_section(stream, field);
		return false;
	case STREAM_LABEL:
		if (strcmp(field, "END_LABEL") == 0)
			stream->section = STREAM_BETWEEN;
		return false;
	case STREAM_DEVICE:
		take_device_field(stream, field);
		return false;
	case STREAM_DATA:
		break;
	}
	if (stream->field == ROW_TIME && strcmp(field, "END_DATA") == 0) {
		stream->section = STREAM_BETWEEN;
		return false;
	}
	stream->problem = take_row_field(&stream->row, stream->field, field);
	stream->field = (stream->field + 1) % ROW_FIELDS;
	return stream->problem == NULL && stream->field == ROW_TIME;
}

const struct sample *
reply_stream_next(struct reply_stream *stream, char **line)
{
	/* opstatd's mark for what RFC 1404 cannot say. */
	if (*line != NULL && strcmp(*line, "# gauge") == 0)
		stream->traits.kind = SERIES_GAUGE;
	if (*line != NULL && **line == '#')
		return NULL;
	while (*line != NULL && stream->problem == NULL) {
		const char *field = strsep(line, ",");

		while (*field == ' ')
			field++;
		if (*field != '\0' && take_field(stream, field))
			return &stream->row;
	}
	return NULL;
}
