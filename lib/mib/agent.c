#include "mib/agent.h"

#include <unistd.h>

#include "ppp/post.h"

struct oid
mib_instance_oid(const struct mib_instance *instance)
{
	struct oid oid = mib_object_oid(instance->object);

	oid.ids[oid.length++] = instance->index;
	if (mib_is_media(instance->object))
		oid.ids[oid.length++] = instance->type;
	return oid;
}

bool
mib_find(const struct roster *roster, const struct oid *oid,
    struct mib_instance *instance)
{
	const struct mib_object *object = mib_object_at(oid);

	if (object == NULL)
		return false;

	const bool media = mib_is_media(object);
	const size_t at = mib_object_oid(object).length;
	if (oid->length != at + (media ? 2 : 1))
		return false;

	const struct roster_link *link = roster_at(roster, oid->ids[at]);
	const uint32_t type = media ? oid->ids[at + 1] : MAC_TYPE_ETHERNET;
	if (link == NULL || type == MAC_TYPE_NONE || type > MAC_TYPE_MAX)
		return false;
	*instance = (struct mib_instance){object, link->name, link->index,
	    (uint8_t)type};
	return true;
}

static bool
load(const struct link_folder *folder, const struct mib_instance *instance,
    struct mib_link *link, struct fault *fault)
{
	/* Reading text stops at once under a fault that is already set. */
	struct fault own = {0};
	const bool loaded = mib_is_config(instance->object)
	    ? link_settings_load(folder, instance->link, &link->settings, &own)
	    : link_post_read(folder, instance->link, &link->status, &own);

	if (fault->status == EXIT_DONE)
		*fault = own;
	return loaded;
}

enum mib_result
mib_get(const struct link_folder *folder, const struct mib_instance *instance,
    uint32_t *value, struct fault *fault)
{
	struct mib_link link;

	if (!load(folder, instance, &link, fault))
		return MIB_FAILED;
	if (instance->object->table == MIB_MEDIA &&
	    !mib_has_row(instance->object, &link, instance->type))
		return MIB_NO_SUCH_INSTANCE;
	*value = mib_value(instance->object, &link, instance->type);
	return MIB_OK;
}

/* Completes an instance that has its object and its link. */
static bool
next_in_link(const struct link_folder *folder, const struct oid *after,
    struct mib_instance *instance, uint32_t *value, struct fault *fault)
{
	const struct mib_object *object = instance->object;
	const uint8_t last = mib_is_media(object) ? MAC_TYPE_MAX
						  : MAC_TYPE_ETHERNET;
	struct mib_link link;

	instance->type = last;
	struct oid oid = mib_instance_oid(instance);
	if (oid_compare(&oid, after) <= 0 ||
	    !load(folder, instance, &link, fault))
		return false;
	for (unsigned type = MAC_TYPE_ETHERNET; type <= last; type++) {
		instance->type = (uint8_t)type;
		if (!mib_has_row(object, &link, instance->type))
			continue;
		oid = mib_instance_oid(instance);
		if (oid_compare(&oid, after) > 0) {
			*value = mib_value(object, &link, instance->type);
			return true;
		}
	}
	return false;
}

/* The first link that may have an instance of the object after the OID. */
static const struct roster_link *
first_candidate(const struct roster *roster, const struct mib_object *object,
    const struct oid *after)
{
	const struct oid column = mib_object_oid(object);

	if (oid_compare(&column, after) >= 0)
		return roster_from(roster, 1);
	if (!oid_is_under(after, &column))
		return NULL;

	const uint32_t index = after->ids[column.length];
	return roster_from(roster, index > 0 ? index : 1);
}

bool
mib_get_next(const struct roster *roster, const struct oid *after,
    struct mib_instance *instance, uint32_t *value, struct fault *fault)
{
	for (size_t i = 0; i < MIB_OBJECTS; i++) {
		const struct mib_object *object = &mib_objects[i];
		const struct roster_link *link =
		    first_candidate(roster, object, after);

		while (link != NULL) {
			*instance = (struct mib_instance){.object = object,
			    .link = link->name,
			    .index = link->index};
			if (next_in_link(&roster->folder, after, instance,
				value, fault))
				return true;
			link = roster_from(roster, (uint64_t)link->index + 1);
		}
	}
	return false;
}

static enum mib_result
set_locked(const struct link_folder *folder,
    const struct mib_instance *instance, uint32_t value, struct fault *fault)
{
	struct mib_link link;

	if (!load(folder, instance, &link, fault))
		return MIB_FAILED;
	if (!mib_change(instance->object, &link, instance->type, value))
		return MIB_INCONSISTENT_VALUE;
	if (!link_settings_store(folder, instance->link, &link.settings, fault))
		return MIB_FAILED;
	if (instance->object->meaning == MIB_ADMIN_STATUS &&
	    !link_post_wake(folder, instance->link, fault))
		return MIB_FAILED;
	return MIB_OK;
}

enum mib_result
mib_set(const struct link_folder *folder, const struct mib_instance *instance,
    uint32_t value, millis deadline, struct fault *fault)
{
	const int lock =
	    link_settings_lock(folder, instance->link, deadline, fault);

	if (lock == -1)
		return MIB_FAILED;

	const enum mib_result result =
	    set_locked(folder, instance, value, fault);
	close(lock);
	return result;
}
