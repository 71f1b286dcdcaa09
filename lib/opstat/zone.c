#include "opstat/zone.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

#include "opstat/date.h"

enum { DAY = 86400 };

/* The C library would take an unknown name for UTC, without a word. */
static bool
choose_rules(const char *name)
{
	char path[PATH_MAX];
	struct stat file;

	snprintf(path, sizeof path, "/usr/share/zoneinfo/%s", name);
	return stat(path, &file) == 0 && S_ISREG(file.st_mode) &&
	    setenv("TZ", path, 1) == 0;
}

bool
zone_choose(struct zone *zone, const char *name)
{
	*zone = (struct zone){.is_chosen = true};
	if (date_zone_parse(name, &zone->offset))
		return true;
	if (strcmp(name, "local") != 0 && !choose_rules(name))
		return false;
	tzset();
	return zone->has_rules = true;
}

static int64_t
offset_at(int64_t seconds)
{
	struct tm local;

	return localtime_r(&(time_t){seconds}, &local) ? local.tm_gmtoff : 0;
}

uint32_t
zone_day_length(const struct zone *zone, int64_t midnight)
{
	const int64_t gained = zone->has_rules
	    ? offset_at(midnight) - offset_at(midnight + DAY)
	    : 0;

	/* A few islands have moved across the date line. */
	return llabs(gained) < DAY ? (uint32_t)(DAY + gained) : DAY;
}

bool
zone_to_utc(const struct zone *zone, int64_t expected, int64_t *seconds)
{
	const int64_t wall = *seconds;
	bool found = false;

	if (!zone->has_rules) {
		*seconds -= zone->offset;
		return true;
	}
	/* Tries the offsets in force on either side of any change. */
	for (int64_t probe = wall - DAY; probe <= wall + DAY;
	     probe += 2 * DAY) {
		const int64_t utc = wall - offset_at(probe);

		if (utc + offset_at(utc) != wall)
			continue;
		if (!found ||
		    llabs(utc - expected) < llabs(*seconds - expected))
			*seconds = utc;
		found = true;
	}
	return found;
}
