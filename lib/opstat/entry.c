#include "opstat/entry.h"

#include <skalibs/uint32.h>
#include <skalibs/uint64.h>

enum { GRANULARITY_BYTES = 4 };

_Static_assert(SERIES_NAMES *SERIES_NAME_BYTES + GRANULARITY_BYTES +
	    ENTRY_TIME_BYTES <=
	KEY_BYTES_MAX,
    "the longest names must fit in a key");

void
entry_prefix(struct key *key, const struct series_id *id, size_t names)
{
	key->length = 0;
	for (size_t i = 0; i < names; i++) {
		const size_t size = strlen(id->names[i]) + 1;

		memcpy(key->bytes + key->length, id->names[i], size);
		key->length += size;
	}
}

void
entry_series_key(struct key *key, const struct series_id *id)
{
	entry_prefix(key, id, SERIES_NAMES);
	uint32_pack_big((char *)key->bytes + key->length, id->granularity);
	key->length += GRANULARITY_BYTES;
}

void
entry_block_key(struct key *key, const struct key *series, int64_t time)
{
	key_set(key, series->bytes, series->length);
	uint64_pack_big((char *)key->bytes + key->length, (uint64_t)time);
	key->length += ENTRY_TIME_BYTES;
}

bool
entry_parse_key(struct series_id *id, const struct key *key)
{
	const char *at = (const char *)key->bytes, *end = at + key->length;

	for (size_t i = 0; i < SERIES_NAMES; i++) {
		const size_t length = strnlen(at, (size_t)(end - at));

		if (length == 0 || length >= SERIES_NAME_BYTES ||
		    at + length == end)
			return false;
		memcpy(id->names[i], at, length + 1);
		at += length + 1;
	}
	if (end - at != GRANULARITY_BYTES)
		return false;
	uint32_unpack_big(at, &id->granularity);
	return id->granularity > 0;
}

size_t
entry_pack_series(uint8_t out[ENTRY_SERIES_BYTES_MAX],
    const struct series_traits *traits, int64_t first, int64_t last)
{
	const size_t length = strlen(traits->address);
	const int zone = traits->zone + SERIES_ZONE_MAX;
	uint8_t *at = out;

	at = bytes_put_number(at, (uint64_t)first);
	at = bytes_put_number(at, (uint64_t)(last - first));
	at = bytes_put_number(at, traits->kind);
	at = bytes_put_number(at, traits->bandwidth);
	at = bytes_put_number(at, traits->protocol);
	at = bytes_put_number(at, (uint64_t)zone);
	memcpy(at, traits->address, length);
	return (size_t)(at - out) + length;
}

bool
entry_parse_series(struct series *series, struct bytes in)
{
	struct series_traits *traits = &series->traits;

	series->first = (int64_t)bytes_number(&in, SAMPLE_TIME_MAX);
	series->last = series->first +
	    (int64_t)bytes_number(&in,
		(uint64_t)(SAMPLE_TIME_MAX - series->first));
	traits->kind = (enum series_kind)bytes_number(&in, SERIES_GAUGE);
	traits->bandwidth = bytes_number(&in, UINT64_MAX);
	traits->protocol =
	    (enum link_protocol)bytes_number(&in, LINK_PROTOCOLS - 1);
	traits->zone = (int)bytes_number(&in, 2 * SERIES_ZONE_MAX) -
	    SERIES_ZONE_MAX;

	const size_t length = (size_t)(in.end - in.at);
	if (in.bad || length >= SERIES_ADDRESS_BYTES)
		return false;
	memcpy(traits->address, in.at, length);
	traits->address[length] = '\0';
	return true;
}
