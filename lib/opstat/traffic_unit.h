/* Units of traffic, such as kB and Mbit/s, and their way to a plain count. */
#ifndef OPSTAT_TRAFFIC_UNIT_H
#define OPSTAT_TRAFFIC_UNIT_H

#include "opstat/amount.h"

/* {0} is a plain count. */
struct traffic_unit {
	uint8_t power; /* 1 for kilo, 2 for mega */
	bool is_binary, is_bits, is_rate;
};

bool traffic_unit_parse(const char *text, struct traffic_unit *);

/* Finds a unit among the words of a heading, such as "In (Mbit/s)". */
bool traffic_unit_find(const char *heading, struct traffic_unit *);

/* amount_parse, but a unit may follow, as in "1.5 MB". Only that sets *unit. */
enum amount_result traffic_amount_parse(const char *text, char *mark,
    struct amount *, struct traffic_unit *);

static inline bool
traffic_unit_is_plain(struct traffic_unit unit)
{
	return unit.power == 0 && !unit.is_bits && !unit.is_rate;
}

/* Makes it the count, in octets, over an interval. False on overflow. */
bool traffic_unit_apply(struct traffic_unit, uint32_t seconds, struct amount *);

enum { TRAFFIC_UNIT_BYTES = 16 };

/* Returns out. */
char *traffic_unit_format(char out[TRAFFIC_UNIT_BYTES], struct traffic_unit);

#endif
