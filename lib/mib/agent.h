/* SNMP's three operations, on the links of a state folder. */
#ifndef MIB_AGENT_H
#define MIB_AGENT_H

#include "mib/objects.h"
#include "mib/roster.h"

/* One object of one link. */
struct mib_instance {
	const struct mib_object *object;
	const char *link;
	uint32_t index;
	uint8_t type; /* in a media table */
};

/* Named as in RFC 3416, but for the last, where the fault says what failed. */
enum mib_result {
	MIB_OK,
	MIB_NO_SUCH_INSTANCE,
	MIB_INCONSISTENT_VALUE,
	MIB_FAILED
};

struct oid mib_instance_oid(const struct mib_instance *);

/* Whether the OID is an instance that exists or could be created. */
bool mib_find(const struct roster *, const struct oid *, struct mib_instance *);

/*
 * A row that the media configuration lacks can be read all the same, because
 * snmpd will set only what it can get.
 */
enum mib_result mib_get(const struct link_folder *, const struct mib_instance *,
    uint32_t *value, struct fault *);

/*
 * Gets the first instance after an OID; false if there is none. A link that
 * cannot be read sets the fault, and is passed over.
 */
bool mib_get_next(const struct roster *, const struct oid *,
    struct mib_instance *, uint32_t *value, struct fault *);

/*
 * Stores an allowed value of a configuration object, waiting until the deadline
 * for other writers. The link need not exist.
 */
enum mib_result mib_set(const struct link_folder *, const struct mib_instance *,
    uint32_t value, millis deadline, struct fault *);

#endif
