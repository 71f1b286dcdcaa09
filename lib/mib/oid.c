#include "mib/oid.h"

#include <skalibs/uint32.h>

static const char *
parse_id(const char *text, uint32_t *id)
{
	const char *at = text;
	uint64_t value = 0;

	for (; *at >= '0' && *at <= '9'; at++) {
		value = 10 * value + (uint64_t)(*at - '0');
		if (value > UINT32_MAX)
			return NULL;
	}
	*id = (uint32_t)value;
	return at > text ? at : NULL;
}

bool
oid_parse(struct oid *oid, const char *text)
{
	if (*text == '.')
		text++;
	for (oid->length = 0; oid->length < OID_LENGTH_MAX; text++) {
		text = parse_id(text, &oid->ids[oid->length++]);
		if (text == NULL)
			return false;
		if (*text != '.')
			return *text == '\0';
	}
	return false;
}

char *
oid_format(char out[OID_TEXT_BYTES], const struct oid *oid)
{
	char *at = out;

	for (size_t i = 0; i < oid->length; i++) {
		*at++ = '.';
		at += uint32_fmt(at, oid->ids[i]);
	}
	*at = '\0';
	return out;
}

static size_t
shared_length(const struct oid *a, const struct oid *b)
{
	size_t i = 0;

	while (i < a->length && i < b->length && a->ids[i] == b->ids[i])
		i++;
	return i;
}

int
oid_compare(const struct oid *a, const struct oid *b)
{
	const size_t i = shared_length(a, b);

	if (i < a->length && i < b->length)
		return a->ids[i] < b->ids[i] ? -1 : 1;
	return (a->length > i) - (b->length > i);
}

bool
oid_is_under(const struct oid *oid, const struct oid *prefix)
{
	return shared_length(oid, prefix) == prefix->length;
}
