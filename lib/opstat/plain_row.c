#include "opstat/plain_row.h"

#include <string.h>

#include "base/civil.h"

enum {
	SAFE_DIGITS = 19, /* so many cannot overflow */
	FIRST_PLACE = 100000000,
	DAY_BYTES = sizeof "YYYY-MM-DD" - 1,
	CLOCK_BYTES = sizeof "hh:mm:ss" - 1,
	EPOCH_DIGITS = 10,
	NOT_A_PAIR = 1000 /* too large for any part of a date */
};

static unsigned
digit(char c)
{
	return (unsigned)(unsigned char)c - '0';
}

static int
pair(const char *at)
{
	return digit(at[0]) <= 9 && digit(at[1]) <= 9
	    ? (int)(digit(at[0]) * 10 + digit(at[1]))
	    : NOT_A_PAIR;
}

static const char *
take_digits(const char *at, uint64_t *number)
{
	uint64_t sum = 0;

	for (unsigned d; (d = digit(*at)) <= 9; at++)
		sum = sum * 10 + d;
	*number = sum;
	return at;
}

/* Most rows have the day of the row before. */
static bool
take_day(struct plain_row *row, const char *at)
{
	if (memcmp(at, row->day_text, DAY_BYTES) == 0)
		return true;
	const struct civil day = {.year = pair(at) * 100 + pair(at + 2),
	    .month = pair(at + 5),
	    .day = pair(at + 8)};

	if (pair(at + 2) == NOT_A_PAIR || at[7] != '-' ||
	    !civil_to_unix(&day, &row->day))
		return false;
	memcpy(row->day_text, at, DAY_BYTES);
	return true;
}

static const char *
take_iso(struct plain_row *row, const char *at)
{
	const char *clock = at + DAY_BYTES + 1;
	const int hour = pair(clock), minute = pair(clock + 3);
	const int second = pair(clock + 6);

	if (hour > 23 || minute > 59 || second > 59 || clock[2] != ':' ||
	    clock[5] != ':' || !take_day(row, at))
		return NULL;
	if (clock[-1] != 'T' && (clock[-1] != ' ' || row->separator == ' '))
		return NULL;
	row->date = (struct date){row->day + (hour * 60 + minute) * 60 + second,
	    .has_clock = true, .has_zone = clock[CLOCK_BYTES] == 'Z'};
	return clock + CLOCK_BYTES + row->date.has_zone;
}

static const char *
take_epoch(struct plain_row *row, const char *at)
{
	int64_t seconds = 0;

	for (size_t i = 0; i < EPOCH_DIGITS; i += 2) {
		const int two = pair(at + i);

		if (two == NOT_A_PAIR)
			return NULL;
		seconds = seconds * 100 + two;
	}
	row->date = (struct date){seconds, .has_clock = true, .has_zone = true};
	return *at == '0' ? NULL : at + EPOCH_DIGITS;
}

static const char *
take_amount(const char *start, char mark, struct amount *amount)
{
	const char *at = take_digits(start, &amount->whole);

	amount->billionths = 0;
	if (at == start || at - start > SAFE_DIGITS)
		return NULL;
	if (*at != mark)
		return at;
	at++;
	for (uint32_t place = FIRST_PLACE; place > 0 && digit(*at) <= 9;
	     place /= 10)
		amount->billionths += digit(*at++) * place;
	return at;
}

const char *
plain_row_read(struct plain_row *row, const char *line)
{
	const char separator = row->separator;
	char mark = row->mark;

	if (mark == separator)
		mark = '\0';
	row->is_epoch = line[4] != '-';
	const char *at = row->is_epoch ? take_epoch(row, line)
				       : take_iso(row, line);

	for (size_t i = 0; i < row->count && at != NULL; i++)
		at = *at == separator
		    ? take_amount(at + 1, mark, &row->amounts[i])
		    : NULL;
	return at != NULL && *at == '\n' ? at + 1 : NULL;
}
