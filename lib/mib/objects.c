#include "mib/objects.h"

/* On the wire 1 is on and 2 is off. Here it is the other way round. */
enum { MIB_FALSE = 1, MIB_TRUE = 2 };

/* The other enumerations put their positive value first. */
enum { YES = 1, NO = 2 };

static const char *const truth[] = {"false", "true"};
static const char *const oper[] = {"opened", "not-opened"};
static const char *const admin[] = {"open", "close"};
static const char *const acceptance[] = {"accept", "dont-accept"};

#define FLAG(member) truth, MIB_FLAG, offsetof(struct mib_link, member)

const struct mib_object mib_objects[MIB_OBJECTS] = {
    {"pppBridgeOperStatus", MIB_STATUS, 1, oper, MIB_OPER_STATUS, 0},
    {"pppBridgeLocalToRemoteTinygramCompression", MIB_STATUS, 2,
	FLAG(status.terms.send.tinygram)},
    {"pppBridgeRemoteToLocalTinygramCompression", MIB_STATUS, 3,
	FLAG(status.terms.receive.tinygram)},
    {"pppBridgeLocalToRemoteLanId", MIB_STATUS, 4,
	FLAG(status.terms.send.lan_id)},
    {"pppBridgeRemoteToLocalLanId", MIB_STATUS, 5,
	FLAG(status.terms.receive.lan_id)},

    {"pppBridgeConfigAdminStatus", MIB_CONFIG, 1, admin, MIB_ADMIN_STATUS, 0},
    {"pppBridgeConfigTinygram", MIB_CONFIG, 2, FLAG(settings.tinygram)},
    {"pppBridgeConfigRingId", MIB_CONFIG, 3, FLAG(settings.ring_id)},
    {"pppBridgeConfigLineId", MIB_CONFIG, 4, FLAG(settings.line_id)},
    {"pppBridgeConfigLanId", MIB_CONFIG, 5, FLAG(settings.lan_id)},

    {"pppBridgeMediaMacType", MIB_MEDIA, 1, NULL, MIB_MAC_TYPE, 0},
    {"pppBridgeMediaLocalStatus", MIB_MEDIA, 2, acceptance, MIB_LOCAL_MEDIA, 0},
    {"pppBridgeMediaRemoteStatus", MIB_MEDIA, 3, acceptance, MIB_REMOTE_MEDIA,
	0},

    {"pppBridgeMediaConfigMacType", MIB_MEDIA_CONFIG, 1, NULL, MIB_MAC_TYPE, 0},
    {"pppBridgeMediaConfigLocalStatus", MIB_MEDIA_CONFIG, 2, acceptance,
	MIB_CONFIG_MEDIA, 0},
};

const struct oid mib_root = {9, {1, 3, 6, 1, 2, 1, 10, 23, 4}};

struct oid
mib_object_oid(const struct mib_object *object)
{
	struct oid oid = mib_root;

	oid.ids[oid.length++] = object->table;
	oid.ids[oid.length++] = 1; /* the table's entry */
	oid.ids[oid.length++] = object->column;
	return oid;
}

const struct mib_object *
mib_object_at(const struct oid *oid)
{
	for (size_t i = 0; i < MIB_OBJECTS; i++) {
		const struct oid column = mib_object_oid(&mib_objects[i]);

		if (oid_is_under(oid, &column))
			return &mib_objects[i];
	}
	return NULL;
}

bool
mib_is_config(const struct mib_object *object)
{
	return object->table == MIB_CONFIG || object->table == MIB_MEDIA_CONFIG;
}

bool
mib_is_media(const struct mib_object *object)
{
	return object->table == MIB_MEDIA || object->table == MIB_MEDIA_CONFIG;
}

bool
mib_has_row(const struct mib_object *object, const struct mib_link *link,
    uint8_t type)
{
	const struct bridged_terms *terms = &link->status.terms;

	if (type == MAC_TYPE_NONE || type == MAC_TYPE_ETHERNET)
		return type == MAC_TYPE_ETHERNET;
	if (mib_is_config(object))
		return mac_types_has(&link->settings.types, type);
	return mac_types_has(&terms->send.types, type) ||
	    mac_types_has(&terms->receive.types, type);
}

static uint32_t
yes_if(bool holds)
{
	return holds ? YES : NO;
}

uint32_t
mib_value(const struct mib_object *object, const struct mib_link *link,
    uint8_t type)
{
	const struct bridged_terms *terms = &link->status.terms;

	switch (object->meaning) {
	case MIB_FLAG:
		return *(const bool *)((const char *)link + object->offset)
		    ? MIB_TRUE
		    : MIB_FALSE;
	case MIB_OPER_STATUS:
		return yes_if(link->status.state == LINK_OPENED);
	case MIB_ADMIN_STATUS:
		return yes_if(link->settings.open);
	case MIB_LOCAL_MEDIA:
		/* Others can be announced, but are not "properly processed". */
		return yes_if(type == MAC_TYPE_ETHERNET &&
		    mac_types_has(&terms->receive.types, type));
	case MIB_REMOTE_MEDIA:
		return yes_if(mac_types_has(&terms->send.types, type));
	case MIB_CONFIG_MEDIA:
		return yes_if(mac_types_has(&link->settings.types, type));
	case MIB_MAC_TYPE:
		break;
	}
	return type;
}

bool
mib_allows(const struct mib_object *object, uint64_t value)
{
	return object->labels != NULL ? value == 1 || value == 2
				      : value <= INT32_MAX;
}

bool
mib_change(const struct mib_object *object, struct mib_link *link, uint8_t type,
    uint32_t value)
{
	if (object->meaning == MIB_MAC_TYPE && value != type)
		return false;
	if (object->meaning == MIB_FLAG)
		*(bool *)((char *)link + object->offset) = value == MIB_TRUE;
	else if (object->meaning == MIB_ADMIN_STATUS)
		link->settings.open = value == YES;
	else if (object->meaning == MIB_MAC_TYPE || value == YES)
		mac_types_add(&link->settings.types, type);
	else
		mac_types_remove(&link->settings.types, type);
	return true;
}
