#include "snpp/client_hold.h"

#include <string.h>
#include <time.h>

#include "base/civil.h"
#include "base/number.h"
#include "base/status.h"

/* Where POSIX puts two-digit years, from this century's start. */
enum { FIRST_YEAR = 2000, LAST_YEAR = 2068 };

static const struct {
	const char *format;
	bool daily;
} spellings[] = {
    {"%Y-%m-%dT%H:%M:%S", false},
    {"%Y-%m-%d %H:%M:%S", false},
    {"%Y-%m-%dT%H:%M", false},
    {"%Y-%m-%d %H:%M", false},
    {"%H:%M:%S", true},
    {"%H:%M", true},
};

static int64_t
seconds_of(struct tm fields, bool utc)
{
	fields.tm_isdst = -1;
	return utc ? timegm(&fields) : mktime(&fields);
}

static bool
exists(const struct tm *fields)
{
	const struct civil date = {fields->tm_year + 1900, fields->tm_mon + 1,
	    fields->tm_mday, fields->tm_hour, fields->tm_min, fields->tm_sec};

	return civil_to_unix(&date, &(int64_t){0});
}

static bool
parse_date(const char *when, time_t now, int64_t *until)
{
	const bool utc = strchr(when, 'Z') != NULL;

	for (size_t i = 0; i < COUNT_OF(spellings); i++) {
		struct tm fields = *(utc ? gmtime(&now) : localtime(&now));

		fields.tm_sec = 0;
		const char *rest = strptime(when, spellings[i].format, &fields);
		if (rest == NULL || strcmp(rest, utc ? "Z" : "") != 0)
			continue;
		if (!exists(&fields))
			return false;
		if (spellings[i].daily && seconds_of(fields, utc) <= now)
			fields.tm_mday++;
		*until = seconds_of(fields, utc);
		return true;
	}
	return false;
}

bool
client_hold(char out[CLIENT_HOLD_BYTES], const char *when, int64_t now)
{
	const size_t digits = strspn(when, "0123456789"), length = strlen(when);
	int64_t until;
	millis delay;

	if ((digits == 10 || digits == 12) && length < CLIENT_HOLD_BYTES &&
	    (when[digits] == '\0' || when[digits] == ' ')) {
		memcpy(out, when, length + 1);
		return true;
	}
	/* 0800 is no delay of 800 seconds. */
	if (digits < length && duration_parse(when + (*when == '+'), &delay))
		until = now + (delay + SECOND - 1) / SECOND;
	else if (!parse_date(when, (time_t)now, &until))
		return false;

	const struct tm *utc = gmtime(&(time_t){(time_t)until});
	char full[CLIENT_HOLD_BYTES + 2];
	if (utc == NULL || utc->tm_year + 1900 < FIRST_YEAR ||
	    utc->tm_year + 1900 > LAST_YEAR)
		return false;
	strftime(full, sizeof full, "%Y%m%d%H%M%S +0000", utc);
	memcpy(out, full + 2, CLIENT_HOLD_BYTES); /* less the century */
	return true;
}
