/* Objects, links and values as people write them. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/log.h"
#include "base/number.h"
#include "bncpctl.h"

enum { LINKS_LISTED_MAX = 20 };

static const char *const tables[] = {
    [0] = "pppBridge",
    [MIB_STATUS] = "pppBridgeTable",
    [MIB_CONFIG] = "pppBridgeConfigTable",
    [MIB_MEDIA] = "pppBridgeMediaTable",
    [MIB_MEDIA_CONFIG] = "pppBridgeMediaConfigTable",
};

static const char *
index_form(const struct mib_object *object)
{
	return mib_is_media(object) ? "LINK.TYPE" : "LINK";
}

/* These two end a message that has been started. */
static _Noreturn void
die_listing_objects(enum purpose purpose)
{
	for (size_t i = 0; i < MIB_OBJECTS; i++)
		if (purpose == TO_READ || mib_is_config(&mib_objects[i]))
			fprintf(stderr, "  %s.%s\n", mib_objects[i].name,
			    index_form(&mib_objects[i]));
	exit(EXIT_USAGE);
}

static _Noreturn void
die_listing_links(const struct roster *roster)
{
	if (roster->count == 0)
		fprintf(stderr, "  none yet; give a name to configure one\n");
	for (size_t i = 0; i < roster->count && i < LINKS_LISTED_MAX; i++) {
		const struct roster_link *link = &roster->links[i];

		if (link->index == 0)
			fprintf(stderr, "  %s\n", link->name);
		else
			fprintf(stderr, "  %s, ifIndex %" PRIu32 "\n",
			    link->name, link->index);
	}
	if (roster->count > LINKS_LISTED_MAX)
		fprintf(stderr, "  and %zu more, which show lists\n",
		    roster->count - LINKS_LISTED_MAX);
	exit(EXIT_USAGE);
}

static const char *
link_by_index(const struct roster *roster, const char *text)
{
	const struct roster_link *link = NULL;
	uint64_t index;

	if (number_parse(text, 1, UINT32_MAX, &index))
		link = roster_at(roster, (uint32_t)index);
	if (link == NULL)
		return NULL;

	const struct roster_link *rival = roster_rival(roster, link);
	if (rival != NULL)
		die(EXIT_USAGE,
		    "both %s and %s have ifIndex %s: give the link's name",
		    link->name, rival->name, text);
	return link->name;
}

/* A mistyped ifIndex must not configure a new link. */
static bool
is_numeric(const char *text)
{
	return text[strspn(text, "-+.0123456789")] == '\0';
}

const char *
read_link(const struct roster *roster, const char *text, enum purpose purpose)
{
	const char *name = link_by_index(roster, text);
	struct fault fault = {0};

	if (name != NULL)
		return name;
	if (roster_named(roster, text) != NULL)
		return text;
	if (purpose == TO_READ || is_numeric(text)) {
		log_message("there is no link %s; those in %s are:", text,
		    roster->folder.path);
		die_listing_links(roster);
	}
	if (!link_name_check(text, &fault))
		die_fault(&fault);
	return text;
}

static const char *
without_module(const char *text)
{
	const size_t length = strlen(MIB_MODULE "::");

	return strncmp(text, MIB_MODULE "::", length) == 0 ? text + length
							   : text;
}

static bool
starts_with_name(const char *text, const char *name)
{
	return strcspn(text, ".") == strlen(name) &&
	    strncasecmp(text, name, strlen(name)) == 0;
}

/* Finds the object that text starts with, and leaves the index in `rest`. */
static const struct mib_object *
split_object(const char *text, char rest[OID_TEXT_BYTES])
{
	const struct mib_object *object = NULL;
	struct oid oid;
	char whole[OID_TEXT_BYTES], column[OID_TEXT_BYTES];

	text = without_module(text);
	for (size_t i = 0; i < MIB_OBJECTS; i++)
		if (starts_with_name(text, mib_objects[i].name)) {
			snprintf(rest, OID_TEXT_BYTES, "%s",
			    text + strlen(mib_objects[i].name));
			return &mib_objects[i];
		}
	if (oid_parse(&oid, text))
		object = mib_object_at(&oid);
	if (object != NULL) {
		const struct oid prefix = mib_object_oid(object);

		snprintf(rest, OID_TEXT_BYTES, "%s",
		    oid_format(whole, &oid) +
			strlen(oid_format(column, &prefix)));
	}
	return object;
}

/* Takes the last number off an index, where a link's name may have dots. */
static uint8_t
cut_type(const struct mib_object *object, char *index)
{
	char *dot = strrchr(index, '.');
	uint64_t type;

	if (dot == NULL || !number_parse(dot + 1, 1, MAC_TYPE_MAX, &type))
		die(EXIT_USAGE,
		    "the index of %s is LINK.TYPE, where TYPE is a MAC type "
		    "from 1 (Ethernet) to %d",
		    object->name, MAC_TYPE_MAX);
	*dot = '\0';
	return (uint8_t)type;
}

/* Appends an index that starts with a link's name: LINK or LINK.TYPE. */
static void
add_named_index(const struct roster *roster, const struct mib_object *object,
    char *index, struct oid *oid)
{
	const bool typed = mib_is_media(object) && strchr(index, '.') != NULL &&
	    roster_named(roster, index) == NULL;
	const uint8_t type = typed ? cut_type(object, index) : MAC_TYPE_NONE;
	const struct roster_link *link =
	    roster_named(roster, read_link(roster, index, TO_READ));

	if (roster_at(roster, link->index) != link)
		die(EXIT_NO,
		    "%s has no ifIndex of its own now: use get or show",
		    link->name);
	oid->ids[oid->length++] = link->index;
	if (typed)
		oid->ids[oid->length++] = type;
}

struct oid
read_subtree(const struct roster *roster, const char *text)
{
	char rest[OID_TEXT_BYTES];
	const struct mib_object *object = split_object(text, rest);
	struct oid oid = mib_root, index;

	for (uint32_t i = 0; i < COUNT_OF(tables); i++)
		if (strcasecmp(without_module(text), tables[i]) == 0) {
			if (i > 0)
				oid.ids[oid.length++] = i;
			return oid;
		}
	if (oid_parse(&oid, text))
		return oid;
	if (object == NULL) {
		log_message("cannot walk %s: give a numeric OID, a table's "
			    "name, or the start of one of these:",
		    text);
		die_listing_objects(TO_READ);
	}
	oid = mib_object_oid(object);
	if (oid_parse(&index, rest) && index.length <= 2)
		for (size_t i = 0; i < index.length; i++)
			oid.ids[oid.length++] = index.ids[i];
	else if (rest[0] != '\0')
		add_named_index(roster, object, rest + 1, &oid);
	return oid;
}

struct mib_instance
read_instance(const struct roster *roster, const char *text,
    enum purpose purpose)
{
	static char rest[OID_TEXT_BYTES];
	struct mib_instance instance = {.object = split_object(text, rest)};
	const struct mib_object *object = instance.object;

	if (object == NULL) {
		log_message("%s is no object; these %s:", text,
		    purpose == TO_READ ? "are" : "can be set");
		die_listing_objects(purpose);
	}
	if (purpose == TO_WRITE && !mib_is_config(object)) {
		log_message("%s is read-only; these can be set:", object->name);
		die_listing_objects(purpose);
	}
	if (rest[0] == '\0' || rest[1] == '\0') {
		log_message(
		    "%s needs an index, .%s, with one of these as LINK:",
		    object->name, index_form(object));
		die_listing_links(roster);
	}
	if (mib_is_media(object))
		instance.type = cut_type(object, rest + 1);
	instance.link = read_link(roster, rest + 1, purpose);
	return instance;
}

uint32_t
read_value(const struct mib_object *object, const char *text)
{
	const char *const *labels = object->labels;
	char as_printed[32];
	uint64_t value;

	if (number_parse(text, 0, UINT32_MAX, &value) &&
	    mib_allows(object, value))
		return (uint32_t)value;
	if (labels == NULL)
		die(EXIT_USAGE, "%s takes the MAC type in its index, not %s",
		    object->name, text);
	for (unsigned i = 1; i <= 2; i++) {
		snprintf(as_printed, sizeof as_printed, "%s(%u)", labels[i - 1],
		    i);
		if (strcasecmp(text, labels[i - 1]) == 0 ||
		    strcasecmp(text, as_printed) == 0)
			return i;
	}
	die(EXIT_USAGE, "%s takes %s(1) or %s(2), not %s", object->name,
	    labels[0], labels[1], text);
}
