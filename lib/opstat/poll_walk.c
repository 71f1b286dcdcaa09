#include "opstat/poll_walk.h"

#include <ctype.h>
#include <string.h>

#include <skalibs/fmtscan.h>

#include "base/number.h"
#include "base/words.h"

#define MIB_2 ".1.3.6.1.2.1"
#define IF_ENTRY MIB_2 ".2.2.1"
#define IFX_ENTRY MIB_2 ".31.1.1.1"
#define IP_FORW_DATAGRAMS MIB_2 ".4.6"
#define IP_IN_DISCARDS MIB_2 ".4.8"
#define IP_HC_FORW_DATAGRAMS MIB_2 ".4.31.1.1.24"
#define SYS_UP_TIME MIB_2 ".1.3"

/* The uptime is last, so that it shows a restart during the others. */
const char *const poll_walk_roots[] = {IF_ENTRY, IFX_ENTRY, IP_FORW_DATAGRAMS,
    IP_IN_DISCARDS, IP_HC_FORW_DATAGRAMS, SYS_UP_TIME, NULL};

enum { MEGA = 1000000, IPV4 = 1, HEX_BYTE = sizeof "6C" };

enum meaning {
	VALUE,
	NODE_VALUE,
	IPV4_VALUE, /* of the node, in a table with a row for each version */
	MULTICAST,
	BROADCAST,
	DESCRIPTION,
	NAME,
	SPEED,
	HIGH_SPEED,
	DISCONTINUITY
};

static const struct object {
	const char *oid;
	enum meaning meaning;
	enum poll_variable variable;
	uint8_t bits;
} objects[] = {
    {IF_ENTRY ".2", DESCRIPTION, 0, 0},
    {IF_ENTRY ".5", SPEED, 0, 32},
    {IF_ENTRY ".8", VALUE, POLL_STATUS, 32},
    {IF_ENTRY ".10", VALUE, POLL_IN_OCTETS, 32},
    {IF_ENTRY ".11", VALUE, POLL_IN_UNICAST, 32},
    {IF_ENTRY ".12", VALUE, POLL_IN_OTHER, 32},
    {IF_ENTRY ".13", VALUE, POLL_IN_DISCARDS, 32},
    {IF_ENTRY ".16", VALUE, POLL_OUT_OCTETS, 32},
    {IF_ENTRY ".17", VALUE, POLL_OUT_UNICAST, 32},
    {IF_ENTRY ".18", VALUE, POLL_OUT_OTHER, 32},
    {IF_ENTRY ".19", VALUE, POLL_OUT_DISCARDS, 32},
    {IFX_ENTRY ".1", NAME, 0, 0},
    {IFX_ENTRY ".2", MULTICAST, POLL_IN_OTHER, 32},
    {IFX_ENTRY ".3", BROADCAST, POLL_IN_OTHER, 32},
    {IFX_ENTRY ".4", MULTICAST, POLL_OUT_OTHER, 32},
    {IFX_ENTRY ".5", BROADCAST, POLL_OUT_OTHER, 32},
    {IFX_ENTRY ".6", VALUE, POLL_IN_OCTETS, 64},
    {IFX_ENTRY ".7", VALUE, POLL_IN_UNICAST, 64},
    {IFX_ENTRY ".8", MULTICAST, POLL_IN_OTHER, 64},
    {IFX_ENTRY ".9", BROADCAST, POLL_IN_OTHER, 64},
    {IFX_ENTRY ".10", VALUE, POLL_OUT_OCTETS, 64},
    {IFX_ENTRY ".11", VALUE, POLL_OUT_UNICAST, 64},
    {IFX_ENTRY ".12", MULTICAST, POLL_OUT_OTHER, 64},
    {IFX_ENTRY ".13", BROADCAST, POLL_OUT_OTHER, 64},
    {IFX_ENTRY ".15", HIGH_SPEED, 0, 32},
    {IFX_ENTRY ".19", DISCONTINUITY, 0, 32},
    {IP_FORW_DATAGRAMS, NODE_VALUE, POLL_FORWARDED, 32},
    {IP_IN_DISCARDS, NODE_VALUE, POLL_IP_DISCARDS, 32},
    {IP_HC_FORW_DATAGRAMS, IPV4_VALUE, POLL_FORWARDED, 64},
    {SYS_UP_TIME, NODE_VALUE, POLL_UPTIME, 32},
};

/* Cuts the index from the OID. */
static const struct object *
find_object(char *oid, uint64_t *index)
{
	char *dot = strrchr(oid, '.');

	if (dot == NULL || !number_parse(dot + 1, 0, UINT32_MAX, index))
		return NULL;
	*dot = '\0';
	for (const struct object *o = objects; o < objects + COUNT_OF(objects);
	     o++) {
		if (strcmp(oid, o->oid) != 0)
			continue;
		if (o->meaning != IPV4_VALUE)
			return (o->meaning == NODE_VALUE) == (*index == 0)
			    ? o
			    : NULL;
		const bool is_ipv4 = *index == IPV4;
		*index = POLL_NODE_INDEX;
		return is_ipv4 ? o : NULL;
	}
	return NULL;
}

/* Finds or adds a record. The list is in the order of the indexes. */
static struct poll_record *
record_of(struct text *text, genalloc *list, uint64_t index)
{
	const size_t count = poll_count(list);
	size_t low = 0;

	for (size_t high = count; low < high;) {
		const size_t middle = low + (high - low) / 2;

		if (poll_records(list)[middle].index < index)
			low = middle + 1;
		else
			high = middle;
	}
	if (low < count && poll_records(list)[low].index == index)
		return &poll_records(list)[low];
	if (count == POLL_RECORDS_MAX ||
	    !genalloc_readyplus(struct poll_record, list, 1)) {
		fault_set(text->fault, EXIT_SYSTEM,
		    "%s has too many interfaces", text->name);
		return NULL;
	}
	struct poll_record *record = &poll_records(list)[low];
	memmove(record + 1, record, (count - low) * sizeof *record);
	genalloc_setlen(struct poll_record, list, count + 1);
	*record = (struct poll_record){.index = index};
	return record;
}

/* In hex, no name can pass for a line of output. ifName comes after ifDescr. */
static void
take_name(struct poll_record *record, const char *hex)
{
	struct poll_record named;
	char bytes[SERIES_NAME_BYTES];
	size_t length = 0;

	for (; length < sizeof bytes && isxdigit((unsigned char)hex[0]) &&
	     isxdigit((unsigned char)hex[1]);
	     hex += strnlen(hex, HEX_BYTE))
		ucharn_scan(hex, &bytes[length++], 1);
	poll_set_name(&named, bytes, length);
	if (*named.name != '\0')
		memcpy(record->name, named.name, strlen(named.name) + 1);
}

static void
take_number(struct poll_record *record, const struct object *object,
    uint64_t number)
{
	switch (object->meaning) {
	case SPEED: /* RFC 2863: the top value means "see ifHighSpeed" */
		record->speed = number == UINT32_MAX ? 0 : number;
		break;
	case HIGH_SPEED:
		if (record->speed == 0 || number * MEGA > UINT32_MAX)
			record->speed = number * MEGA;
		break;
	case DISCONTINUITY:
		record->era = number;
		break;
	case BROADCAST: /* its multicast column has just come */
		if (record->bits[object->variable] != object->bits)
			break;
		number += record->values[object->variable];
		poll_set(record, object->variable,
		    object->bits == 32 ? (uint32_t)number : number,
		    object->bits);
		break;
	default:
		poll_set(record, object->variable, number, object->bits);
	}
}

/* A line is `OID = TYPE: value`, or `OID = value`. */
static bool
take_line(struct text *text, genalloc *records, char *line)
{
	char *equals = strstr(line, " = ");
	uint64_t index, number = 0;

	if (equals == NULL)
		return true;
	*equals = '\0';
	char *type_end = strstr(equals + 1, ": ");
	const char *value = words_trim(type_end ? type_end + 1 : equals + 2);
	const struct object *object = find_object(line, &index);

	if (object == NULL ||
	    (object->bits != 0 &&
		!number_parse(value, 0,
		    object->bits == 32 ? UINT32_MAX : UINT64_MAX, &number)))
		return true;
	struct poll_record *record = record_of(text, records, index);
	if (record == NULL)
		return false;
	if (object->bits == 0)
		take_name(record, value);
	else
		take_number(record, object, number);
	return true;
}

bool
poll_walk_read(struct text *text, genalloc *records)
{
	for (char *line; (line = text_line(text)) != NULL;)
		if (!take_line(text, records, line))
			return false;
	struct poll_record *node = poll_records(records);
	if (poll_count(records) > 0 && node->index == POLL_NODE_INDEX) {
		poll_set_name(node, POLL_NODE_NAME, strlen(POLL_NODE_NAME));
		for (size_t i = 0; i < poll_count(records); i++)
			node[i].uptime = node->values[POLL_UPTIME];
	}
	return text->fault->status == EXIT_DONE;
}
