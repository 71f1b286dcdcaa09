#include "base/civil.h"

#include <string.h>

enum { DAY = 86400, DAYS_BEFORE_1970 = 719162, DAYS_IN_400_YEARS = 146097 };

/* Days from 1 January of the year 1 to the first of a month, from 1 to 13. */
static int
days_before(int year, int month)
{
	static const short in_year[] = {0, 31, 59, 90, 120, 151, 181, 212, 243,
	    273, 304, 334, 365};
	const int februaries = year - (month <= 2);

	return 365 * (year - 1) + in_year[month - 1] + februaries / 4 -
	    februaries / 100 + februaries / 400;
}

static bool
within(int value, int least, int most)
{
	return value >= least && value <= most;
}

bool
civil_to_unix(const struct civil *t, int64_t *seconds)
{
	if (!within(t->year, 1, 9999) || !within(t->month, 1, 12) ||
	    !within(t->hour, 0, 23) || !within(t->minute, 0, 59) ||
	    !within(t->second, 0, 59))
		return false;
	const int first = days_before(t->year, t->month);
	if (!within(t->day, 1, days_before(t->year, t->month + 1) - first))
		return false;
	const int64_t days = first + t->day - 1 - DAYS_BEFORE_1970;
	*seconds = ((days * 24 + t->hour) * 60 + t->minute) * 60 + t->second;
	return true;
}

struct civil
civil_from_unix(int64_t seconds)
{
	const int64_t least = -(int64_t)DAYS_BEFORE_1970 * DAY;
	const int64_t most = least + (int64_t)days_before(9999, 13) * DAY - 1;

	seconds = (seconds < least         ? least
			  : seconds > most ? most
					   : seconds) -
	    least;
	const int days = (int)(seconds / DAY), time = (int)(seconds % DAY);
	struct civil t = {
	    .year = 1 + days * 400 / DAYS_IN_400_YEARS, /* or one too few */
	    .month = 1,
	    .hour = time / 3600,
	    .minute = time / 60 % 60,
	    .second = time % 60,
	};

	t.year += days >= days_before(t.year, 13);
	while (t.month < 12 && days >= days_before(t.year, t.month + 1))
		t.month++;
	t.day = 1 + days - days_before(t.year, t.month);
	return t;
}

static void
put_digits(char *out, int number, size_t count)
{
	for (unsigned rest = (unsigned)number; count > 0; rest /= 10)
		out[--count] = (char)('0' + rest % 10);
}

char *
civil_format(char out[CIVIL_ISO_BYTES], int64_t seconds)
{
	const struct civil t = civil_from_unix(seconds);

	memcpy(out, "YYYY-MM-DDThh:mm:ssZ", CIVIL_ISO_BYTES);
	put_digits(out, t.year, 4);
	put_digits(out + 5, t.month, 2);
	put_digits(out + 8, t.day, 2);
	put_digits(out + 11, t.hour, 2);
	put_digits(out + 14, t.minute, 2);
	put_digits(out + 17, t.second, 2);
	return out;
}
