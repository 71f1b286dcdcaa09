#include "opstat/period.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/civil.h"
#include "base/number.h"
#include "base/words.h"
#include "opstat/date.h"

enum { DAY = 86400, WEEK = 7 * DAY, FIRST_MONDAY = 4 * DAY, TEXT_BYTES = 128 };

enum unit { DAYS, WEEKS, MONTHS, YEARS };

static const struct {
	const char *name;
	enum unit unit;
	int ago;
} names[] = {{"today", DAYS, 0}, {"yesterday", DAYS, 1},
    {"this-week", WEEKS, 0}, {"last-week", WEEKS, 1}, {"this-month", MONTHS, 0},
    {"last-month", MONTHS, 1}, {"this-year", YEARS, 0},
    {"last-year", YEARS, 1}};

static const char not_a_range[] =
    "not a range such as 2026-11, yesterday, 24h or 2026-11-01..2026-11-15";

/* `month` counts from January of the year 0. */
static int64_t
month_start(int month)
{
	const struct civil date = {month / 12, month % 12 + 1, 1, 0, 0, 0};
	int64_t seconds;

	return civil_to_unix(&date, &seconds) ? seconds : SAMPLE_TIME_MAX;
}

static struct period
months(int year, int month, int count)
{
	const int first = year * 12 + month - 1;

	return (struct period){month_start(first), month_start(first + count)};
}

static struct period
calendar_period(enum unit unit, int ago, int64_t now)
{
	const struct civil date = civil_from_unix(now);
	const int64_t length = unit == DAYS ? DAY : WEEK;
	const int64_t start = now - (now - FIRST_MONDAY) % length -
	    ago * length;

	if (unit == YEARS)
		return months(date.year - ago, 1, 12);
	if (unit == MONTHS)
		return months(date.year, date.month - ago, 1);
	return (struct period){start, start + length};
}

static bool
parse_name(struct period *period, const char *text, int64_t now)
{
	char name[TEXT_BYTES] = "";

	for (size_t i = 0; text[i] != '\0'; i++)
		name[i] = (char)(text[i] == ' '
			? '-'
			: tolower((unsigned char)text[i]));
	for (size_t i = 0; i < COUNT_OF(names); i++)
		if (strcmp(name, names[i].name) == 0) {
			*period =
			    calendar_period(names[i].unit, names[i].ago, now);
			return true;
		}
	return false;
}

static bool
parse_year_or_month(struct period *period, const char *text)
{
	const int year = (int)strtol(text, NULL, 10);
	uint64_t month;

	if (strspn(text, "0123456789") != 4 || year == 0)
		return false;
	if (text[4] == '\0')
		*period = months(year, 1, 12);
	else if (text[4] == '-' && number_parse(text + 5, 1, 12, &month))
		*period = months(year, (int)month, 1);
	else
		return false;
	return true;
}

/* Reads 24h, or `last 24 hours`. A bare number is a year or a Unix time. */
static bool
parse_length(const char *text, millis *length)
{
	static const char *const words[] = {"minutes", "hours", "days",
	    "weeks"};
	char brief[TEXT_BYTES];

	if (strncasecmp(text, "last ", strlen("last ")) == 0 ||
	    strncasecmp(text, "last-", strlen("last-")) == 0)
		text += strlen("last ");
	const size_t digits = strspn(text, "0123456789.");
	const char *unit = text + digits + strspn(text + digits, " -");

	for (size_t i = 0; *unit != '\0' && i < COUNT_OF(words); i++)
		if (strncmp(unit, words[i], strlen(unit)) == 0) {
			snprintf(brief, sizeof brief, "%.*s%c", (int)digits,
			    text, *unit);
			return duration_parse(brief, length);
		}
	return *unit != '\0' && duration_parse(text, length);
}

static bool
parse_ago(int64_t *instant, const char *text, int64_t now)
{
	millis length = 0;

	if (strcmp(text, "now") != 0 && !parse_length(text, &length))
		return false;
	*instant = now - length / SECOND;
	return true;
}

/* A time is a period with no length. */
static const char *
parse_side(struct period *period, const char *text, int64_t now)
{
	unsigned styles = DATE_ORDERS | DATE_EPOCH;
	struct date date;

	if (*text == '\0' || strcmp(text, "all") == 0) {
		*period = PERIOD_ALL;
		return NULL;
	}
	if (parse_ago(&period->start, text, now)) {
		period->end = period->start;
		return NULL;
	}
	if (parse_name(period, text, now) || parse_year_or_month(period, text))
		return NULL;
	switch (date_parse(text, &styles, &date)) {
	case DATE_OK:
		period->start = date.seconds;
		period->end = date.seconds + (date.has_clock ? 0 : DAY);
		return date.has_unknown_zone
		    ? "the zone is unknown; write an offset such as +02:00"
		    : NULL;
	case DATE_AMBIGUOUS_ORDER:
		return "the date is ambiguous; write it as YYYY-MM-DD";
	case DATE_IMPOSSIBLE:
		return "there is no such date";
	default:
		return not_a_range;
	}
}

static const char *
parse_whole(struct period *period, char *text, int64_t now)
{
	char *dots = strstr(text, "..");
	struct period last;
	const char *problem;

	if (dots == NULL && parse_ago(&period->start, text, now)) {
		period->end = now;
		return NULL;
	}
	if (dots == NULL) {
		problem = parse_side(period, text, now);
		return problem == NULL && period->start == period->end
		    ? "a time needs another to make a range, as in A..B or A..now"
		    : problem;
	}
	*dots = '\0';
	if ((problem = parse_side(period, words_trim(text), now)) != NULL ||
	    (problem = parse_side(&last, words_trim(dots + 2), now)) != NULL)
		return problem;
	period->end = last.end;
	return NULL;
}

const char *
period_parse(struct period *period, const char *text, int64_t now)
{
	char copy[TEXT_BYTES];

	if (*text == '\0' || strlen(text) >= sizeof copy)
		return not_a_range;
	memcpy(copy, text, strlen(text) + 1);
	const char *problem = parse_whole(period, words_trim(copy), now);
	if (problem != NULL)
		return problem;
	if (period->end <= 0)
		return "it is before 1970";
	if (period->start < 0)
		period->start = 0;
	if (period->end > SAMPLE_TIME_MAX)
		period->end = SAMPLE_TIME_MAX;
	return period->start < period->end ? NULL : "it ends before it starts";
}
