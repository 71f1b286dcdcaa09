#include "snpp/when.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <time.h>

#include "base/civil.h"
#include "base/status.h"

enum {
	DAY_MINUTES = 24 * 60,
	OFFSET_MINUTES_MAX = 14 * 60,
	EVERY_DAY = 0x7f,
	FIRST_SHORT_YEAR = 70 /* 70 is 1970, and 69 is 2069 */
};

static const char *const day_names[] = {"sunday", "monday", "tuesday",
    "wednesday", "thursday", "friday", "saturday"};

static size_t
digits_at(const char *text)
{
	return strspn(text, "0123456789");
}

/* The caller has seen that there are that many. */
static int
take_digits(const char **text, size_t count)
{
	int number = 0;

	for (; count > 0; count--)
		number = 10 * number + (*(*text)++ - '0');
	return number;
}

static bool
take_character(const char **text, char character)
{
	if (**text != character)
		return false;
	++*text;
	return true;
}

/* H, HH, HMM, HHMM, H:MM or HH:MM, up to 24:00. */
static bool
take_minutes(const char **text, int *minutes)
{
	const size_t digits = digits_at(*text);
	int minute = 0;

	if (digits == 0 || digits > 4)
		return false;
	const int hour = take_digits(text, digits > 2 ? digits - 2 : digits);
	if (digits > 2 || take_character(text, ':')) {
		if (digits_at(*text) != 2)
			return false;
		minute = take_digits(text, 2);
	}
	*minutes = 60 * hour + minute;
	return minute < 60 && *minutes <= DAY_MINUTES;
}

/* Three letters or more of a day's name. */
static bool
take_day(const char **text, int *day)
{
	size_t length = 0;

	while (isalpha((uint8_t)(*text)[length]))
		length++;
	for (*day = 0; *day < 7 && length >= 3; ++*day)
		if (strncasecmp(*text, day_names[*day], length) == 0) {
			*text += length;
			return true;
		}
	return false;
}

static struct tm
local_time(millis date)
{
	struct tm local = {0};

	localtime_r(&(time_t){date / SECOND}, &local);
	return local;
}

static millis
from_local(const struct civil *civil)
{
	struct tm local = {.tm_year = civil->year - 1900,
	    .tm_mon = civil->month - 1,
	    .tm_mday = civil->day,
	    .tm_hour = civil->hour,
	    .tm_min = civil->minute,
	    .tm_sec = civil->second,
	    .tm_isdst = -1};

	return mktime(&local) * SECOND;
}

/* Applies what follows a time: Z, an offset from UTC, or nothing. */
static bool
apply_zone(const struct civil *civil, const char *zone, bool utc, millis *date)
{
	int64_t seconds;
	int offset = 0;

	zone += strspn(zone, " \t");
	if (!civil_to_unix(civil, &seconds))
		return false;
	if (*zone == '\0' && !utc) {
		*date = from_local(civil);
		return true;
	}
	const bool west = take_character(&zone, '-');
	if (west || (*zone != '\0' && !take_character(&zone, 'Z'))) {
		if (!west)
			take_character(&zone, '+');
		if (!take_minutes(&zone, &offset))
			return false;
	}
	*date = seconds * SECOND + (west ? offset : -offset) * SNPP_MINUTE;
	return *zone == '\0' && offset <= OFFSET_MINUTES_MAX;
}

/* RFC 1645 specifies 12 digits, and shows 10. */
bool
snpp_hold_parse(const char *text, bool utc, millis *date)
{
	const size_t digits = digits_at(text);
	struct civil civil;

	if (digits != 10 && digits != 12)
		return false;
	civil.year = take_digits(&text, 2);
	civil.year += civil.year >= FIRST_SHORT_YEAR ? 1900 : 2000;
	civil.month = take_digits(&text, 2);
	civil.day = take_digits(&text, 2);
	civil.hour = take_digits(&text, 2);
	civil.minute = take_digits(&text, 2);
	civil.second = take_digits(&text, digits - 10);
	return apply_zone(&civil, text, utc, date);
}

static bool
take_field(const char **text, char separator, int *field)
{
	if (!take_character(text, separator) || digits_at(*text) != 2)
		return false;
	*field = take_digits(text, 2);
	return true;
}

/* Takes a date or a weekday, if there is one. */
static bool
take_date(const char **text, millis now, struct civil *civil)
{
	const struct tm today = local_time(now);
	int day = today.tm_wday;

	if (digits_at(*text) == 4 && (*text)[4] == '-') {
		civil->year = take_digits(text, 4);
		return take_field(text, '-', &civil->month) &&
		    take_field(text, '-', &civil->day);
	}
	if (digits_at(*text) == 0 && !take_day(text, &day))
		return false;
	*civil = civil_from_unix(today.tm_gmtoff +
	    (now + (day - today.tm_wday + 7) % 7 * SNPP_DAY) / SECOND);
	return true;
}

bool
snpp_date_parse(const char *text, millis now, millis *date)
{
	struct civil civil = {0};
	int minutes;

	if (!take_date(&text, now, &civil))
		return false;
	text += strspn(text, " T");
	if (!take_minutes(&text, &minutes))
		return false;
	civil.hour = minutes / 60;
	civil.minute = minutes % 60;
	civil.second = 0;
	return (*text != ':' || take_field(&text, ':', &civil.second)) &&
	    apply_zone(&civil, text, false, date);
}

bool
snpp_shift_parse_days(struct snpp_shift *shift, const char *text)
{
	int day, last;

	shift->days = strcasecmp(text, "daily") == 0 ? EVERY_DAY : 0;
	if (shift->days != 0)
		return true;
	do {
		if (!take_day(&text, &day))
			return false;
		last = day;
		if (take_character(&text, '-') && !take_day(&text, &last))
			return false;
		for (; day != last; day = (day + 1) % 7)
			shift->days |= (uint8_t)(1 << day);
		shift->days |= (uint8_t)(1 << last);
	} while (take_character(&text, ','));
	return *text == '\0';
}

bool
snpp_shift_parse_hours(struct snpp_shift *shift, const char *text)
{
	int from, to;

	if (!take_minutes(&text, &from) || !take_character(&text, '-') ||
	    !take_minutes(&text, &to))
		return false;
	shift->from = (uint16_t)from;
	shift->to = (uint16_t)to;
	return *text == '\0' && from < DAY_MINUTES;
}

bool
snpp_shift_covers(const struct snpp_shift *shift, millis date)
{
	const struct tm local = local_time(date);
	const int minute = 60 * local.tm_hour + local.tm_min;
	const bool today = shift->days >> local.tm_wday & 1;
	const bool yesterday = shift->days >> (local.tm_wday + 6) % 7 & 1;

	if (shift->from < shift->to)
		return today && minute >= shift->from && minute < shift->to;
	return minute >= shift->from ? today : yesterday && minute < shift->to;
}

char *
snpp_duration_format(char out[SNPP_DURATION_BYTES], millis duration)
{
	static const struct {
		millis length;
		char letter;
	} units[] = {{SNPP_DAY, 'd'}, {SNPP_HOUR, 'h'}, {SNPP_MINUTE, 'm'},
	    {SECOND, 's'}};
	const millis rounded = (duration + SECOND - 1) / SECOND * SECOND;
	size_t i = 0;

	while (i + 1 < COUNT_OF(units) && rounded % units[i].length != 0)
		i++;
	snprintf(out, SNPP_DURATION_BYTES, "%lld%c",
	    (long long)(rounded / units[i].length), units[i].letter);
	return out;
}
