/*
 * A status is rewritten in place while others read it. Its last line is a
 * checksum of the rest, which tells a reader when to try again.
 */
#include "ppp/status.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include <skalibs/fmtscan.h>

#include "base/crc32c.h"
#include "base/number.h"

#define FORMAT "link-status "
#define FIRST_LINE FORMAT "1\n"
#define LAST_LINE "end %08" PRIx32 "\n"

const char *const link_state_names[LINK_STATES] = {
    [LINK_DOWN] = "down",
    [LINK_ESTABLISHING] = "establishing",
    [LINK_AUTHENTICATING] = "authenticating",
    [LINK_NEGOTIATING] = "negotiating",
    [LINK_CLOSED] = "closed",
    [LINK_OPENED] = "opened",
};

const char *const link_drop_names[BRIDGED_DROP_KINDS] = {
    [BRIDGED_DROP_CLOSED] = "closed",
    [BRIDGED_DROP_DEVICE] = "device",
    [BRIDGED_DROP_CONGESTED] = "congested",
    [BRIDGED_DROP_MALFORMED] = "malformed",
    [BRIDGED_DROP_TOO_LONG] = "too_long",
    [BRIDGED_DROP_MAC_TYPE] = "mac_type",
    [BRIDGED_DROP_LAN_ID] = "lan_id",
    [BRIDGED_DROP_LAN_FCS] = "lan_fcs",
    [BRIDGED_DROP_TAGGED] = "tagged",
    [BRIDGED_DROP_MANAGEMENT] = "management",
};

enum kind { STATE, FLAG, NUMBER32, NUMBERS64, HEX, HEX_STRING };

#define FIELD(name, kind, member)                                 \
	{                                                         \
		name, kind, offsetof(struct link_status, member), \
		    sizeof((struct link_status *)0)->member       \
	}

static const struct field {
	const char *name;
	enum kind kind;
	size_t offset, size;
} fields[] = {
    FIELD("state", STATE, state),
    FIELD("index", NUMBER32, index),
    FIELD("opened-at", NUMBERS64, opened_at),
    FIELD("identity", HEX_STRING, identity),
    FIELD("old-bpdus", FLAG, terms.old_bpdus),
    FIELD("lan-label", NUMBER32, terms.lan_label),
    FIELD("fcs-errors", NUMBERS64, line.bad_fcs),
    FIELD("framing-errors", NUMBERS64, line.malformed),

    FIELD("tx-tinygram", FLAG, terms.send.tinygram),
    FIELD("tx-lan-id", FLAG, terms.send.lan_id),
    FIELD("tx-tagged", FLAG, terms.send.tagged),
    FIELD("tx-inline", FLAG, terms.send.management_inline),
    FIELD("tx-indicator", FLAG, terms.send.indicator),
    FIELD("tx-mac-types", HEX, terms.send.types),
    FIELD("tx-frames", NUMBERS64, sent.frames),
    FIELD("tx-bytes", NUMBERS64, sent.bytes),
    FIELD("tx-tinygrams", NUMBERS64, sent.tinygrams),
    FIELD("tx-saved", NUMBERS64, sent.saved_bytes),
    FIELD("tx-drops", NUMBERS64, sent.drops),

    FIELD("rx-tinygram", FLAG, terms.receive.tinygram),
    FIELD("rx-lan-id", FLAG, terms.receive.lan_id),
    FIELD("rx-tagged", FLAG, terms.receive.tagged),
    FIELD("rx-inline", FLAG, terms.receive.management_inline),
    FIELD("rx-indicator", FLAG, terms.receive.indicator),
    FIELD("rx-mac-types", HEX, terms.receive.types),
    FIELD("rx-frames", NUMBERS64, received.frames),
    FIELD("rx-bytes", NUMBERS64, received.bytes),
    FIELD("rx-tinygrams", NUMBERS64, received.tinygrams),
    FIELD("rx-saved", NUMBERS64, received.saved_bytes),
    FIELD("rx-drops", NUMBERS64, received.drops),
};

static char *
format_hex(char *at, const char *bytes, size_t length)
{
	if (length > 0)
		*at++ = ' ';
	return at + ucharn_fmt(at, bytes, length);
}

static char *
format_value(char *at, const struct field *field, const void *value)
{
	switch (field->kind) {
	case STATE:
		return at +
		    sprintf(at, " %s",
			link_state_names[*(const enum link_state *)value]);
	case FLAG:
		return stpcpy(at, *(const bool *)value ? " 1" : " 0");
	case NUMBER32:
		return at + sprintf(at, " %" PRIu32, *(const uint32_t *)value);
	case NUMBERS64:
		for (size_t i = 0; i < field->size / sizeof(uint64_t); i++)
			at += sprintf(at, " %" PRIu64,
			    ((const uint64_t *)value)[i]);
		return at;
	case HEX:
		return format_hex(at, value, field->size);
	case HEX_STRING:
		return format_hex(at, value, strnlen(value, field->size - 1));
	}
	return at;
}

size_t
link_status_format(char out[LINK_STATUS_BYTES],
    const struct link_status *status)
{
	char *at = stpcpy(out, FIRST_LINE);

	for (size_t i = 0; i < COUNT_OF(fields); i++) {
		at = stpcpy(at, fields[i].name);
		at = format_value(at, &fields[i],
		    (const char *)status + fields[i].offset);
		*at++ = '\n';
	}
	at += sprintf(at, LAST_LINE, crc32c_update(0, out, (size_t)(at - out)));
	return (size_t)(at - out);
}

static bool
parse_state(const char *word, enum link_state *state)
{
	for (*state = 0; *state < LINK_STATES; ++*state)
		if (strcmp(word, link_state_names[*state]) == 0)
			return true;
	return false;
}

static bool
parse_numbers(char *words, uint64_t *numbers, size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (words == NULL ||
		    !number_parse(strsep(&words, " "), 0, UINT64_MAX,
			&numbers[i]))
			return false;
	return words == NULL;
}

static bool
parse_hex(const char *word, char *bytes, size_t most)
{
	const size_t digits = strlen(word);

	return digits <= 2 * most &&
	    ucharn_scan(word, bytes, digits / 2) == digits;
}

static bool
parse_value(char *words, const struct field *field, void *value)
{
	uint64_t number;

	switch (field->kind) {
	case STATE:
		return parse_state(words, value);
	case FLAG:
		if (!number_parse(words, 0, 1, &number))
			return false;
		*(bool *)value = number == 1;
		return true;
	case NUMBER32:
		if (!number_parse(words, 0, UINT32_MAX, &number))
			return false;
		*(uint32_t *)value = (uint32_t)number;
		return true;
	case NUMBERS64:
		return parse_numbers(words, value,
		    field->size / sizeof(uint64_t));
	case HEX:
		return parse_hex(words, value, field->size);
	case HEX_STRING:
		return parse_hex(words, value, field->size - 1);
	}
	return false;
}

static bool
parse_line(char *line, const struct field *field, struct link_status *status)
{
	const size_t length = strcspn(line, " ");
	char *words = line[length] == ' ' ? line + length + 1 : line + length;

	line[length] = '\0';
	return strcmp(line, field->name) == 0 &&
	    parse_value(words, field, (char *)status + field->offset);
}

/* What follows the last line is left over from a longer status. */
static bool
is_whole(const char *text)
{
	const char *end = strstr(text, "\nend ");
	char expected[sizeof "end 12345678\n"];

	if (end == NULL)
		return false;
	end++;
	snprintf(expected, sizeof expected, LAST_LINE,
	    crc32c_update(0, text, (size_t)(end - text)));
	return strncmp(end, expected, strlen(expected)) == 0;
}

enum link_status_result
link_status_parse(char *text, struct link_status *status)
{
	*status = (struct link_status){0};
	if (strncmp(text, FIRST_LINE, strlen(FIRST_LINE)) != 0)
		return strncmp(text, FORMAT, strlen(FORMAT)) == 0
		    ? LINK_STATUS_UNKNOWN_VERSION
		    : LINK_STATUS_TORN;
	if (!is_whole(text))
		return LINK_STATUS_TORN;
	text += strlen(FIRST_LINE);
	for (size_t i = 0; i < COUNT_OF(fields); i++)
		if (text == NULL ||
		    !parse_line(strsep(&text, "\n"), &fields[i], status))
			return LINK_STATUS_TORN;
	return LINK_STATUS_OK;
}
