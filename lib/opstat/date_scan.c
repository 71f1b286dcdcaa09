#include "opstat/date_scan.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/status.h"
#include "opstat/date.h"

enum { HOUR = 3600, MINUTE = 60, ZONE_HOURS_MAX = 14, ZONE_LETTERS_MAX = 5 };

static const char *const months[] = {"january", "february", "march", "april",
    "may", "june", "july", "august", "september", "october", "november",
    "december"};

static const char *const weekdays[] = {"monday", "tuesday", "wednesday",
    "thursday", "friday", "saturday", "sunday"};

static const char *const fillers[] = {"t", "at", "of", "st", "nd", "rd", "th"};

/* Names with several meanings, such as BST, CST and IST, are left out. */
static const struct {
	const char *name;
	int hours;
} zones[] = {{"Z", 0}, {"UT", 0}, {"UTC", 0}, {"GMT", 0}, {"WET", 0},
    {"WEST", 1}, {"CET", 1}, {"CEST", 2}, {"EET", 2}, {"EEST", 3}, {"MSK", 3},
    {"JST", 9}, {"KST", 9}, {"AEST", 10}, {"AEDT", 11}, {"NZST", 12},
    {"NZDT", 13}, {"EDT", -4}, {"EST", -5}, {"MDT", -6}, {"MST", -7},
    {"PDT", -7}, {"PST", -8}};

static size_t
count_digits(const char *text)
{
	size_t n = 0;

	while (isdigit((unsigned char)text[n]))
		n++;
	return n;
}

static size_t
count_letters(const char *text)
{
	size_t n = 0;

	while (isalpha((unsigned char)text[n]))
		n++;
	return n;
}

static int
take_digits(const char **at, size_t count)
{
	int value = 0;

	while (count-- > 0)
		value = value * 10 + (*(*at)++ - '0');
	return value;
}

static bool
is_word(const char *text, size_t length, const char *word)
{
	return strlen(word) == length && strncasecmp(text, word, length) == 0;
}

/* The number, from 1, of the name that three letters or more begin; or 0. */
static int
abbreviates(const char *text, size_t length, const char *const *names,
    size_t count)
{
	for (size_t i = 0; i < count && length >= 3; i++)
		if (strncasecmp(text, names[i], length) == 0)
			return (int)i + 1;
	return 0;
}

static bool
take_offset(const char **at, int32_t *offset)
{
	const int sign = *(*at)++ == '-' ? -1 : 1;
	const size_t digits = count_digits(*at);

	if (digits == 0 || digits > 4)
		return false;
	const int hours = take_digits(at, digits > 2 ? digits - 2 : digits);
	if (digits <= 2 && **at == ':' && count_digits(*at + 1) == 2)
		++*at;
	const int minutes = take_digits(at, count_digits(*at));
	*offset = sign * (hours * HOUR + minutes * MINUTE);
	return hours <= ZONE_HOURS_MAX && minutes < 60;
}

static bool
take_zone(const char **at, int32_t *offset)
{
	const size_t length = count_letters(*at);

	if (**at == '+' || **at == '-')
		return take_offset(at, offset);
	for (size_t i = 0; i < COUNT_OF(zones); i++) {
		if (!is_word(*at, length, zones[i].name))
			continue;
		*at += length;
		*offset = zones[i].hours * HOUR;
		if (*offset == 0 && (**at == '+' || **at == '-'))
			return take_offset(at, offset);
		return true;
	}
	return false;
}

bool
date_zone_parse(const char *text, int32_t *offset)
{
	return take_zone(&text, offset) && *text == '\0';
}

/* Reads h:mm, h.mm or hhmm, with or without seconds and their fraction. */
static bool
take_clock(const char **at, struct written_date *date)
{
	const size_t digits = count_digits(*at);
	const char mark = (*at)[digits];

	date->has_clock = true;
	if (digits == 4 || digits == 6) {
		date->hour = take_digits(at, 2);
		date->minute = take_digits(at, 2);
		date->second = take_digits(at, digits - 4);
	} else if (digits > 2) {
		return false;
	} else {
		int *const fields[] = {&date->minute, &date->second};

		date->hour = take_digits(at, digits);
		for (size_t i = 0; i < COUNT_OF(fields); i++) {
			if ((mark != ':' && mark != '.') || **at != mark)
				break;
			if (count_digits(++*at) != 2)
				return false;
			*fields[i] = take_digits(at, 2);
		}
	}
	if (date->second > 60) /* a leap second */
		return false;
	if ((**at == '.' || **at == ',') && count_digits(*at + 1) > 0) {
		date->second += (*at)[1] >= '5';
		*at += 1 + count_digits(*at + 1);
	}
	return true;
}

static bool
add_part(struct written_date *date, int value, size_t digits)
{
	if (date->count == DATE_PARTS)
		return false;
	date->parts[date->count++] = (struct date_part){value, digits};
	return true;
}

static bool
take_number(const char **at, struct written_date *date)
{
	const size_t digits = count_digits(*at);

	if (date->count == DATE_PARTS || (digits <= 2 && (*at)[digits] == ':'))
		return !date->has_clock && take_clock(at, date);
	if (date->count == 0 && digits >= 8) {
		add_part(date, take_digits(at, 4), 4);
		add_part(date, take_digits(at, 2), 2);
		return add_part(date, take_digits(at, 2), 2);
	}
	if (digits == 3 || digits > 4)
		return false;
	if (date->count == 0)
		date->separator = (*at)[digits];
	return add_part(date, take_digits(at, digits), digits);
}

/* The length of AM, p.m. and the like; or 0. */
static size_t
half_day_length(const char *text)
{
	if (strchr("aApP", *text) == NULL)
		return 0;
	if (strncasecmp(text + 1, ".m.", 3) == 0)
		return 4;
	return is_word(text + 1, count_letters(text + 1), "m") ? 2 : 0;
}

static bool
take_half_day(const char **at, struct written_date *date)
{
	if (!date->has_clock || date->hour < 1 || date->hour > 12)
		return false;
	date->hour = date->hour % 12 + (**at == 'p' || **at == 'P' ? 12 : 0);
	*at += half_day_length(*at);
	return true;
}

/* The first zone counts: the second in "+0100 CET" only names it. */
static bool
take_any_zone(const char **at, struct written_date *date)
{
	const size_t length = count_letters(*at);
	int32_t offset = 0;

	if (take_zone(at, &offset)) {
		date->offset = date->has_zone ? date->offset : offset;
		return date->has_zone = true;
	}
	if (length < 3 || length > ZONE_LETTERS_MAX ||
	    count_letters(*at) != length || (*at)[length - 1] != 'T')
		return false;
	*at += length;
	return date->has_unknown_zone = true;
}

static bool
take_word(const char **at, struct written_date *date)
{
	const size_t length = count_letters(*at);
	const int month = abbreviates(*at, length, months, COUNT_OF(months));
	bool is_filler = abbreviates(*at, length, weekdays, COUNT_OF(weekdays));

	if (half_day_length(*at) > 0)
		return take_half_day(at, date);
	for (size_t i = 0; i < COUNT_OF(fillers); i++)
		is_filler |= is_word(*at, length, fillers[i]);
	if (month == 0 && !is_filler)
		return take_any_zone(at, date);
	*at += length;
	return is_filler || add_part(date, month, 0);
}

static bool
take_separator(const char **at)
{
	static const char *const separators[] = {" ", "-", "/", ".", ",", ":",
	    "_", "\t", "(", ")", "\u00a0", "\u202f"};

	for (size_t i = 0; i < COUNT_OF(separators); i++)
		if (strncmp(*at, separators[i], strlen(separators[i])) == 0) {
			*at += strlen(separators[i]);
			return true;
		}
	return false;
}

bool
date_scan(const char *text, struct written_date *date)
{
	bool good = isalnum((unsigned char)*text);

	*date = (struct written_date){0};
	while (good && *text != '\0')
		if (isdigit((unsigned char)*text))
			good = take_number(&text, date);
		else if (isalpha((unsigned char)*text))
			good = take_word(&text, date);
		else if (date->has_clock && (*text == '+' || *text == '-'))
			good = take_any_zone(&text, date);
		else
			good = take_separator(&text);
	return good && date->count == DATE_PARTS;
}
