#include "opstat/series.h"

#include <string.h>

#include "base/escape.h"
#include "base/number.h"
#include "base/utf8.h"

const char *const series_kinds[SERIES_KINDS] = {"counter", "gauge"};
const char *const series_protocols[LINK_PROTOCOLS] = {"IP", "DECNET", "X.25",
    "CLNS", "IPX", "AppleTalk"};

static bool
is_printable(const char *text, size_t length)
{
	for (size_t at = 0, n; at < length; at += n) {
		uint32_t c = (uint8_t)text[at];

		n = c < 0x80 ? 1 : utf8_decode(text + at, length - at, &c);
		if (n == 0 || c < ' ' || (c >= 0x7f && c < 0xa0))
			return false;
	}
	return true;
}

static bool
check_name(size_t which, const char *name, struct fault *fault)
{
	static const char *const roles[SERIES_NAMES] = {"network", "device",
	    "interface", "variable"};
	const size_t length = strnlen(name, SERIES_NAME_BYTES);
	const char *problem;
	char shown[64];

	if (length == 0)
		return fault_input(fault, "the %s name is empty", roles[which]);
	if (length == SERIES_NAME_BYTES)
		problem = "is longer than 255 bytes";
	else if (strcmp(name, "*") == 0)
		problem = "is the wildcard";
	else if (!is_printable(name, length))
		problem = "has a control character, or is not UTF-8";
	else
		return true;
	escape_value(shown, sizeof shown, name, length);
	return fault_input(fault, "the %s name %s %s", roles[which], shown,
	    problem);
}

bool
series_set_name(struct series_id *id, size_t which, const char *name,
    struct fault *fault)
{
	if (!check_name(which, name, fault))
		return false;
	memmove(id->names[which], name, strlen(name) + 1);
	return true;
}

bool
series_check(const struct series *series, struct fault *fault)
{
	const struct series_traits *traits = &series->traits;
	const size_t length = strnlen(traits->address, SERIES_ADDRESS_BYTES);

	for (size_t i = 0; i < SERIES_NAMES; i++)
		if (!check_name(i, series->id.names[i], fault))
			return false;
	if (series->id.granularity == 0)
		return fault_input(fault, "the granularity is 0 seconds");
	if (length == SERIES_ADDRESS_BYTES ||
	    !is_printable(traits->address, length))
		return fault_input(fault,
		    "the address is too long, or has a control character");
	if (traits->zone < -SERIES_ZONE_MAX || traits->zone > SERIES_ZONE_MAX)
		return fault_input(fault, "the zone is over 14 hours from UTC");
	return true;
}

char *
series_label(char out[SERIES_LABEL_BYTES], const struct series_id *id)
{
	size_t length = 0;

	for (size_t i = 0; i < SERIES_NAMES; i++) {
		if (i > 0)
			out[length++] = ' ';
		length += escape_value(out + length,
		    SERIES_LABEL_BYTES / SERIES_NAMES, id->names[i],
		    strlen(id->names[i]));
	}
	return out;
}

bool
series_parse_granularity(const char *text, uint32_t *seconds)
{
	millis duration;

	if (!duration_parse(text, &duration) || duration < SECOND ||
	    duration % SECOND != 0 || duration / SECOND > UINT32_MAX)
		return false;
	*seconds = (uint32_t)(duration / SECOND);
	return true;
}
