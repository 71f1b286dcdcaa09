/* Dates and times as people, spreadsheets and other programs write them. */
#ifndef OPSTAT_DATE_H
#define OPSTAT_DATE_H

#include <stdbool.h>
#include <stdint.h>

/* The ways to read 01/02/03, and the ways to read 45000. */
enum date_style {
	DATE_DMY = 1,
	DATE_MDY = 2,
	DATE_YMD = 4,
	DATE_EPOCH = 8,
	DATE_SERIAL = 16, /* a spreadsheet's days since 1899 */

	DATE_ORDERS = DATE_DMY | DATE_MDY | DATE_YMD,
	DATE_NUMBERS = DATE_EPOCH | DATE_SERIAL,
	DATE_ANY_STYLE = DATE_ORDERS | DATE_NUMBERS
};

enum date_result {
	DATE_OK,
	DATE_AMBIGUOUS_ORDER,
	DATE_AMBIGUOUS_NUMBER,
	DATE_OTHER_STYLE, /* it exists only in a style that was ruled out */
	DATE_IMPOSSIBLE,
	DATE_MALFORMED
};

struct date {
	int64_t seconds; /* since 1970; without a zone, as if in UTC */
	bool has_clock, has_zone;
	bool has_unknown_zone; /* such as IST, of which there are three */
};

/*
 * Reads the whole text, to the nearest second. *styles is the set that is still
 * possible; a date such as 31/01/2026 narrows it for those that follow.
 */
enum date_result date_parse(const char *text, unsigned *styles, struct date *);

/* Reads Z, UTC, CEST, +02, -0330, GMT+5:30 and the like: seconds east. */
bool date_zone_parse(const char *text, int32_t *offset);

#endif
