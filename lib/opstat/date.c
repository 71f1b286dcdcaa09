#include "opstat/date.h"

#include <ctype.h>
#include <string.h>

#include "base/civil.h"
#include "base/status.h"
#include "opstat/date_scan.h"

enum {
	DAY = 86400,
	SERIAL_OF_1970 = 25569,
	SERIAL_OF_2100 = 73051,
	EPOCH_DIGITS = 10, /* from 2001 to 2286 */
	NUMBER_DIGITS_MAX = 19,
	FIRST_SHORT_YEAR = 70 /* 69 is 2069 */
};

/* Which part is which. */
static const struct order {
	enum date_style style;
	size_t year, month, day;
} orders[] = {
    {DATE_DMY, 2, 1, 0},
    {DATE_MDY, 2, 0, 1},
    {DATE_YMD, 0, 1, 2},
};

static bool
has_shape(const struct written_date *date, const struct order *order)
{
	const size_t year = date->parts[order->year].digits;
	const size_t month = date->parts[order->month].digits;
	const size_t day = date->parts[order->day].digits;

	if ((year != 2 && year != 4) || month > 2 || day < 1 || day > 2)
		return false;
	/* Nobody writes 12.31.2026 or 26-Dec-31. */
	if (date->separator == '.' && month > 0 && order->style == DATE_MDY)
		return false;
	return order->style != DATE_YMD || year == 4 ||
	    (date->separator != '.' && month == 2 && day == 2);
}

static bool
read_in_order(const struct written_date *date, const struct order *order,
    int64_t *seconds)
{
	const bool ends_day = date->hour == 24 && date->minute == 0 &&
	    date->second == 0;
	struct civil civil = {
	    .year = date->parts[order->year].value,
	    .month = date->parts[order->month].value,
	    .day = date->parts[order->day].value,
	    .hour = ends_day ? 0 : date->hour,
	    .minute = date->minute,
	};

	if (date->parts[order->year].digits == 2)
		civil.year += civil.year < FIRST_SHORT_YEAR ? 2000 : 1900;
	if (!civil_to_unix(&civil, seconds))
		return false;
	*seconds += (ends_day ? DAY : 0) + date->second - date->offset;
	return true;
}

static enum date_result
parse_written(const char *text, unsigned *styles, struct date *date)
{
	struct written_date written;
	unsigned shaped = 0, existing = 0;
	int64_t seconds[COUNT_OF(orders)] = {0};

	if (!date_scan(text, &written))
		return DATE_MALFORMED;
	for (size_t i = 0; i < COUNT_OF(orders); i++) {
		if (!has_shape(&written, &orders[i]))
			continue;
		shaped |= orders[i].style;
		if (read_in_order(&written, &orders[i], &seconds[i]))
			existing |= orders[i].style;
	}
	if (existing == 0)
		return shaped == 0 ? DATE_MALFORMED : DATE_IMPOSSIBLE;
	/* A shape with one reading says nothing about the others. */
	if (__builtin_popcount(shaped) > 1) {
		existing &= *styles;
		if (existing == 0)
			return DATE_OTHER_STYLE;
		*styles = (*styles & DATE_NUMBERS) | existing;
	}
	*date = (struct date){seconds[__builtin_ctz(existing)],
	    written.has_clock, written.has_zone,
	    written.has_unknown_zone && !written.has_zone};
	for (size_t i = 0; i < COUNT_OF(orders); i++)
		if ((existing & orders[i].style) && seconds[i] != date->seconds)
			return DATE_AMBIGUOUS_ORDER;
	return DATE_OK;
}

/* Whether so many digits are YYYYMMDD, with or without hhmm or hhmmss. */
static bool
is_compact(const char *text, size_t digits)
{
	return (digits == 8 || digits == 12 || digits == 14) &&
	    (memcmp(text, "19", 2) == 0 || memcmp(text, "20", 2) == 0);
}

/* Seconds, or thousandths, millionths or billionths of them. */
static int64_t
epoch_seconds(uint64_t whole, size_t digits, double fraction)
{
	uint64_t unit = 1;

	for (; digits > EPOCH_DIGITS + 1; digits -= 3)
		unit *= 1000;
	if (unit == 1)
		return (int64_t)whole + (fraction >= 0.5);
	return (int64_t)((whole + unit / 2) / unit);
}

static enum date_result
parse_number(uint64_t whole, size_t digits, double fraction, unsigned *styles,
    struct date *date)
{
	const bool may_be_serial = whole >= SERIAL_OF_1970 &&
	    whole < SERIAL_OF_2100;
	unsigned fitting = may_be_serial ? DATE_NUMBERS : DATE_EPOCH;

	if (may_be_serial && fraction > 0 && (*styles & DATE_SERIAL))
		fitting = DATE_SERIAL;
	fitting &= *styles;
	if (fitting == 0)
		return DATE_OTHER_STYLE;
	*styles = (*styles & DATE_ORDERS) | fitting;
	if (fitting == DATE_NUMBERS)
		return DATE_AMBIGUOUS_NUMBER;
	if (fitting == DATE_EPOCH) {
		*date = (struct date){epoch_seconds(whole, digits, fraction),
		    .has_clock = true, .has_zone = true};
		return DATE_OK;
	}
	const double clock = fraction * DAY + 0.5;
	*date = (struct date){((int64_t)whole - SERIAL_OF_1970) * DAY +
		(int64_t)clock,
	    .has_clock = fraction > 0};
	return DATE_OK;
}

static int
pair(const char *text)
{
	return (text[0] - '0') * 10 + (text[1] - '0');
}

/* The usual form, without the cost of looking for all the others. */
static bool
parse_iso(const char *text, struct date *date)
{
	static const char form[] = "0000-00-00T00:00:00";
	size_t n;

	for (n = 0; n < sizeof form - 1; n++)
		if (form[n] == '0' ? !isdigit((unsigned char)text[n])
				   : text[n] != form[n] &&
			    !(form[n] == 'T' && text[n] == ' '))
			return false;
	const struct civil civil = {pair(text) * 100 + pair(text + 2),
	    pair(text + 5), pair(text + 8), pair(text + 11), pair(text + 14),
	    pair(text + 17)};
	*date = (struct date){.has_clock = true, .has_zone = text[n] == 'Z'};
	return text[n + date->has_zone] == '\0' &&
	    civil_to_unix(&civil, &date->seconds);
}

enum date_result
date_parse(const char *text, unsigned *styles, struct date *date)
{
	const char *at = text;
	uint64_t whole = 0;
	double fraction = 0, place = 1;

	for (; isdigit((unsigned char)*at); at++)
		whole = whole * 10 + (unsigned)(*at - '0');
	const size_t digits = (size_t)(at - text);
	if (*at == '-' && parse_iso(text, date))
		return DATE_OK;
	if (*at == '.' || *at == ',')
		for (at++; isdigit((unsigned char)*at); at++) {
			place /= 10;
			fraction += (*at - '0') * place;
		}
	if (*at != '\0' || digits == 0 || digits > NUMBER_DIGITS_MAX ||
	    is_compact(text, digits))
		return parse_written(text, styles, date);
	return parse_number(whole, digits, fraction, styles, date);
}
