/* Times as SNPP and the pagers file write them. Local time follows $TZ. */
#ifndef SNPP_WHEN_H
#define SNPP_WHEN_H

#include "base/clock.h"

#define SNPP_MINUTE (60 * SECOND)
#define SNPP_HOUR (60 * SNPP_MINUTE)
#define SNPP_DAY (24 * SNPP_HOUR)

/* A weekly span of local time. One that passes midnight is its first day's. */
struct snpp_shift {
	uint8_t days;      /* bit 0 is Sunday */
	uint16_t from, to; /* minutes into the day; `to` is not included */
};

/* HOLDuntil's YYMMDDHHMM[SS] [offset]. With no offset: UTC, or local time. */
bool snpp_hold_parse(const char *, bool utc, millis *date);

/* A person's `2026-12-24 03:00`, `sat 03:00` (the next one) or `03:00`. */
bool snpp_date_parse(const char *, millis now, millis *date);

/* `mon-fri,sun` or `daily`; and `9-17` or `22:30-06:00`. */
bool snpp_shift_parse_days(struct snpp_shift *, const char *);
bool snpp_shift_parse_hours(struct snpp_shift *, const char *);

bool snpp_shift_covers(const struct snpp_shift *, millis date);

enum { SNPP_DURATION_BYTES = 24 };

/* As the pagers file would write it, rounded up to a second. Returns out. */
char *snpp_duration_format(char out[SNPP_DURATION_BYTES], millis);

#endif
