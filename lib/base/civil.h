/* The calendar, in UTC, for the years 1 to 9999. */
#ifndef BASE_CIVIL_H
#define BASE_CIVIL_H

#include <stdbool.h>
#include <stdint.h>

struct civil {
	int year, month, day; /* as written: December is 12 */
	int hour, minute, second;
};

/* Seconds since 1970. False for a date or time that does not exist. */
bool civil_to_unix(const struct civil *, int64_t *seconds);

struct civil civil_from_unix(int64_t seconds);

enum { CIVIL_ISO_BYTES = sizeof "2026-12-21T07:15:00Z" };

/* Writes that form, and returns out. */
char *civil_format(char out[CIVIL_ISO_BYTES], int64_t seconds);

#endif
