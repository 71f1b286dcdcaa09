/* What the statistics are made of: series, and their samples. */
#ifndef OPSTAT_SERIES_H
#define OPSTAT_SERIES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/fault.h"

/* RFC 1404 has four digits for the year: 9999-12-31T23:59:59Z. */
#define SAMPLE_TIME_MAX INT64_C(253402300799)

/*
 * A counter's increase, or a gauge's reading, over the interval that ends at
 * `time`. It belongs to the range and the bucket that hold time - 1.
 */
struct sample {
	int64_t time; /* since 1970: from 1 to SAMPLE_TIME_MAX */
	uint64_t value;
	uint32_t interval; /* the seconds that it really covers: 1 or more */
};

enum { NAME_NETWORK, NAME_DEVICE, NAME_INTERFACE, NAME_VARIABLE, SERIES_NAMES };

enum {
	SERIES_NAME_BYTES = 256, /* SNMP's DisplayString, and a NUL */
	SERIES_ADDRESS_BYTES = 64,
	SERIES_ZONE_MAX = 14 * 60,
	SERIES_LABEL_BYTES = 320
};

/* What tells one series from another. */
struct series_id {
	char names[SERIES_NAMES][SERIES_NAME_BYTES];
	uint32_t granularity; /* the usual seconds between samples */
};

enum series_kind { SERIES_COUNTER, SERIES_GAUGE, SERIES_KINDS };

extern const char *const series_kinds[SERIES_KINDS];

enum link_protocol {
	LINK_IP,
	LINK_DECNET,
	LINK_X25,
	LINK_CLNS,
	LINK_IPX,
	LINK_APPLETALK,
	LINK_PROTOCOLS
};

/* As RFC 1857 spells them. */
extern const char *const series_protocols[LINK_PROTOCOLS];

/* The rest of RFC 1404's device section. All zeros is "not known". */
struct series_traits {
	enum series_kind kind;
	uint64_t bandwidth; /* bit/s */
	enum link_protocol protocol;
	char address[SERIES_ADDRESS_BYTES];
	int zone; /* minutes east of UTC */
};

struct series {
	struct series_id id;
	struct series_traits traits;
	int64_t first, last; /* sample times: the store fills them in */
};

/*
 * Sets one of the names. A name is 1 to 255 bytes of UTF-8 without control
 * characters, and is not `*`.
 */
bool series_set_name(struct series_id *, size_t which, const char *name,
    struct fault *);

/* Checks all that the store asks of the names, granularity and traits. */
bool series_check(const struct series *, struct fault *);

/* Writes the four names for a message, quoted as needed, and returns out. */
char *series_label(char out[SERIES_LABEL_BYTES], const struct series_id *);

/* Reads seconds, or a number with a unit, as in 15min or 1d. */
bool series_parse_granularity(const char *, uint32_t *seconds);

#endif
