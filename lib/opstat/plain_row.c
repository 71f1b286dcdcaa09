#include "opstat/plain_row.h"

#include <string.h>

#include <skalibs/uint64.h>

#include "base/civil.h"

#define EACH_BYTE(byte) (UINT64_C(0x0101010101010101) * (byte))

enum {
	SAFE_DIGITS = 19, /* so many cannot overflow */
	FIRST_PLACE = 100000000,
	DAY_BYTES = sizeof "YYYY-MM-DD" - 1,
	CLOCK_BYTES = sizeof "hh:mm:ss" - 1,
	EPOCH_DIGITS = 10,
	WORD = sizeof(uint64_t),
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

/* Eight characters, the first lowest, with each digit as its value. */
static uint64_t
load_digits(const char *at)
{
	uint64_t word;

	memcpy(&word, at, sizeof word);
	return uint64_little(word) ^ EACH_BYTE('0');
}

/* How many it begins with. A carry can spoil only the bytes after those. */
static unsigned
count_digits(uint64_t word)
{
	const uint64_t others = ((word + EACH_BYTE(0x80 - 10)) | word) &
	    EACH_BYTE(0x80);

	return others == 0 ? WORD : (unsigned)__builtin_ctzll(others) / 8;
}

/* Joins neighbours: digits into pairs, those into fours, and the two fours. */
static uint64_t
join_digits(uint64_t word)
{
	word = (word * 10 + (word >> 8)) & 0x00ff00ff00ff00ff;
	word = (word * 100 + (word >> 16)) & 0x0000ffff0000ffff;
	return (word * 10000 + (word >> 32)) & 0xffffffff;
}

static const char *
take_digits(const char *at, uint64_t *number)
{
	const uint64_t word = load_digits(at);
	const unsigned count = count_digits(word);
	uint64_t sum = count == 0 ? 0 : join_digits(word << 8 * (WORD - count));

	at += count;
	for (unsigned d; count == WORD && (d = digit(*at)) <= 9; at++)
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
	row->time = row->day + (hour * 60 + minute) * 60 + second;
	return clock + CLOCK_BYTES + (clock[CLOCK_BYTES] == 'Z');
}

static const char *
take_epoch(struct plain_row *row, const char *at)
{
	const uint64_t word = load_digits(at);
	const int last = pair(at + WORD);

	if (*at == '0' || count_digits(word) < WORD || last == NOT_A_PAIR)
		return NULL;
	row->time = (int64_t)join_digits(word) * 100 + last;
	return at + EPOCH_DIGITS;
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
	const char *at = line[4] == '-' ? take_iso(row, line)
	    : row->may_be_epoch         ? take_epoch(row, line)
					: NULL;

	for (size_t i = 0; i < row->count && at != NULL; i++)
		at = *at == separator
		    ? take_amount(at + 1, mark, &row->amounts[i])
		    : NULL;
	return at != NULL && *at == '\n' ? at + 1 : NULL;
}
