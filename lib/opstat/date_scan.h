/* The first half of date_parse: what is written, before what it means. */
#ifndef OPSTAT_DATE_SCAN_H
#define OPSTAT_DATE_SCAN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { DATE_PARTS = 3 };

struct written_date {
	struct date_part {
		int value;
		size_t digits; /* 0 for a month's name */
	} parts[DATE_PARTS];
	size_t count;
	char separator; /* after the first part */

	bool has_clock;
	int hour, minute, second; /* the hour of 24, the second rounded */

	bool has_zone, has_unknown_zone;
	int32_t offset;
};

/* False unless the text is three parts and what may go with them. */
bool date_scan(const char *text, struct written_date *);

#endif
