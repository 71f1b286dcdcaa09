/* get and walk. */
#include <inttypes.h>
#include <stdio.h>

#include "base/log.h"
#include "bncpctl.h"
#include "ppp/post.h"

static void
print_value(const struct mib_object *object, uint32_t value)
{
	if (object->labels == NULL)
		printf("%" PRIu32 "\n", value);
	else
		printf("%s(%" PRIu32 ")\n", object->labels[value - 1], value);
}

static _Noreturn void
die_listing_rows(const struct link_folder *folder, struct mib_instance instance)
{
	const unsigned missing = instance.type;
	char rows[MAC_TYPE_MAX * sizeof " 255"] = "", *end = rows;
	uint32_t value;

	for (unsigned type = 1; type <= MAC_TYPE_MAX; type++) {
		instance.type = (uint8_t)type;
		if (mib_get(folder, &instance, &value, &(struct fault){0}) ==
		    MIB_OK)
			end += sprintf(end, " %u", type);
	}
	die(EXIT_USAGE,
	    "neither end of %s announced MAC type %u; the types with a row are:%s",
	    instance.link, missing, rows);
}

enum exit_status
command_get(struct context *context)
{
	const char *text = operand_required(&context->arguments, "object");
	const struct link_folder *folder = &context->roster.folder;
	struct fault fault = {0};
	uint32_t value;

	operands_end(&context->arguments);
	list_links(context);

	const struct mib_instance instance =
	    read_instance(&context->roster, text, TO_READ);
	const enum mib_result result =
	    mib_get(folder, &instance, &value, &fault);
	if (result == MIB_NO_SUCH_INSTANCE)
		die_listing_rows(folder, instance);
	if (result != MIB_OK)
		die_fault(&fault);
	print_value(instance.object, value);
	return EXIT_DONE;
}

static void
print_instance(const struct context *context,
    const struct mib_instance *instance, uint32_t value)
{
	if (context->numeric) {
		const struct oid oid = mib_instance_oid(instance);
		char text[OID_TEXT_BYTES];

		printf("%s = INTEGER: %" PRIu32 "\n", oid_format(text, &oid),
		    value);
		return;
	}
	printf(MIB_MODULE "::%s.%" PRIu32, instance->object->name,
	    instance->index);
	if (mib_is_media(instance->object))
		printf(".%u", instance->type);
	fputs(" = INTEGER: ", stdout);
	print_value(instance->object, value);
}

/* A walk must not look complete when it is not. */
static void
account_for_missing(const struct roster *roster, struct fault *fault)
{
	for (size_t i = 0; i < roster->count; i++) {
		const struct roster_link *link = &roster->links[i];
		const struct roster_link *rival = roster_rival(roster, link);

		if (link->unreadable)
			link_post_read(&roster->folder, link->name,
			    &(struct link_status){0}, fault);
		if (rival != NULL && rival->running)
			log_message("%s is left out: %s has ifIndex %" PRIu32
				    " too. Give each network namespace a state "
				    "folder",
			    rival->name, link->name, link->index);
	}
}

enum exit_status
command_walk(struct context *context)
{
	const char *text = operand_next(&context->arguments);
	const struct roster *roster = &context->roster;
	struct mib_instance instance;
	struct fault fault = {0};
	size_t printed = 0;
	uint32_t value;

	operands_end(&context->arguments);
	list_links(context);

	const struct oid subtree = text != NULL ? read_subtree(roster, text)
						: mib_root;
	struct oid at = subtree;

	/* Like snmpwalk, start early enough to take in a single instance. */
	if (mib_find(roster, &subtree, &instance))
		at.ids[at.length - 1]--;
	while (mib_get_next(roster, &at, &instance, &value, &fault)) {
		at = mib_instance_oid(&instance);
		if (oid_is_under(&at, &subtree)) {
			print_instance(context, &instance, value);
			printed++;
		} else if (oid_compare(&at, &subtree) > 0) {
			break;
		}
	}
	fflush(stdout);
	account_for_missing(roster, &fault);
	if (fault.status != EXIT_DONE)
		die_fault(&fault);
	return printed > 0 || text == NULL ? EXIT_DONE : EXIT_NO;
}
