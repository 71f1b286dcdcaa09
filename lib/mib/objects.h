/* The objects of RFC 1474, and what each makes of one link. */
#ifndef MIB_OBJECTS_H
#define MIB_OBJECTS_H

#include "mib/oid.h"
#include "ppp/settings.h"
#include "ppp/status.h"

#define MIB_MODULE "PPP-BRIDGE-NCP-MIB"

enum { MIB_OBJECTS = 15 };

enum mib_table {
	MIB_STATUS = 1,
	MIB_CONFIG = 2,
	MIB_MEDIA = 3,
	MIB_MEDIA_CONFIG = 4
};

/* A configuration table needs only the settings; the others, the status. */
struct mib_link {
	struct link_status status;
	struct link_settings settings;
};

enum mib_meaning {
	MIB_FLAG, /* a bool of struct mib_link */
	MIB_OPER_STATUS,
	MIB_ADMIN_STATUS,
	MIB_MAC_TYPE,
	MIB_LOCAL_MEDIA,
	MIB_REMOTE_MEDIA,
	MIB_CONFIG_MEDIA
};

struct mib_object {
	const char *name;
	enum mib_table table;
	uint32_t column;
	const char *const *labels; /* of 1 and 2; NULL for a number */
	enum mib_meaning meaning;
	size_t offset; /* of a flag */
};

/* In the order of their OIDs. */
extern const struct mib_object mib_objects[MIB_OBJECTS];

extern const struct oid mib_root;

struct oid mib_object_oid(const struct mib_object *);

/* The object that an OID is, or is under; or NULL. */
const struct mib_object *mib_object_at(const struct oid *);

/* The objects of the configuration tables, and only they, can be set. */
bool mib_is_config(const struct mib_object *);

/* Whether its index goes on, after the ifIndex, with a MAC type. */
bool mib_is_media(const struct mib_object *);

/* Whether a media table has that row. Ethernet always has one. */
bool mib_has_row(const struct mib_object *, const struct mib_link *,
    uint8_t type);

/* Here and below, the type matters only in a media table. */
uint32_t mib_value(const struct mib_object *, const struct mib_link *,
    uint8_t type);

/* Whether the object's syntax has that value. */
bool mib_allows(const struct mib_object *, uint64_t value);

/* Sets an allowed value. False for a MAC type that is not its own row's. */
bool mib_change(const struct mib_object *, struct mib_link *, uint8_t type,
    uint32_t value);

#endif
