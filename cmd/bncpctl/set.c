/* set, open, close and forget. */
#include <errno.h>
#include <unistd.h>

#include "base/log.h"
#include "bncpctl.h"
#include "ppp/post.h"

#define LOCK_WAIT (30 * SECOND)

/* Enough to close, unless the link is stuck, and to open over most lines. */
enum { OBEY_WAIT_MS = 500 };

/* The folder is made only once the operands are known to be good. */
static void
list_links_if_any(struct context *context)
{
	if (access(context->roster.folder.path, F_OK) == 0 || errno != ENOENT)
		list_links(context);
}

static bool
is_due_to_change(enum link_state state, bool open)
{
	return state == LINK_NEGOTIATING ||
	    state == (open ? LINK_CLOSED : LINK_OPENED);
}

/* So that the next command of a script finds the change made. */
static void
await_obedience(const struct link_folder *folder, const char *name, bool open)
{
	const millis deadline = clock_now() + OBEY_WAIT_MS;
	struct link_status status;

	while (link_post_read(folder, name, &status, &(struct fault){0}) &&
	    is_due_to_change(status.state, open)) {
		if (clock_now() >= deadline) {
			log_message("stored, but %s has not %s yet", name,
			    open ? "opened" : "closed");
			return;
		}
		wait_until(NULL, 0, clock_now() + 2);
	}
}

static enum exit_status
store(struct roster *roster, const struct mib_instance *instance,
    const char *text)
{
	const struct mib_object *object = instance->object;
	const uint32_t value = read_value(object, text);
	struct link_folder *folder = &roster->folder;
	struct mib_link changed = {0};
	struct fault fault = {0};

	if (!mib_change(object, &changed, instance->type, value))
		die(EXIT_USAGE,
		    "%s takes the MAC type in its index, %u, not %s",
		    object->name, instance->type, text);
	if (folder->fd == -1 &&
	    !link_folder_open(folder, folder->path, true, &fault))
		die_fault(&fault);
	if (mib_set(folder, instance, value, clock_now() + LOCK_WAIT, &fault) !=
	    MIB_OK)
		die_fault(&fault);
	if (roster_named(roster, instance->link) == NULL)
		log_message("%s has not run yet; stored for when it does",
		    instance->link);
	if (object->meaning == MIB_ADMIN_STATUS)
		await_obedience(folder, instance->link, changed.settings.open);
	return EXIT_DONE;
}

enum exit_status
command_set(struct context *context)
{
	const char *object = operand_required(&context->arguments, "object");
	const char *value = operand_required(&context->arguments, "value");

	operands_end(&context->arguments);
	list_links_if_any(context);

	const struct mib_instance instance =
	    read_instance(&context->roster, object, TO_WRITE);
	return store(&context->roster, &instance, value);
}

static enum exit_status
set_admin_status(struct context *context, const char *label)
{
	const char *link = operand_required(&context->arguments, "link");
	struct mib_instance instance = {.object = mib_objects};

	operands_end(&context->arguments);
	list_links_if_any(context);
	while (instance.object->meaning != MIB_ADMIN_STATUS)
		instance.object++;
	instance.link = read_link(&context->roster, link, TO_WRITE);
	return store(&context->roster, &instance, label);
}

enum exit_status
command_open(struct context *context)
{
	return set_admin_status(context, "open");
}

enum exit_status
command_close(struct context *context)
{
	return set_admin_status(context, "close");
}

enum exit_status
command_forget(struct context *context)
{
	const char *link = operand_required(&context->arguments, "link");
	const struct link_folder *folder = &context->roster.folder;
	struct fault fault = {0};

	operands_end(&context->arguments);
	list_links(context);
	link = read_link(&context->roster, link, TO_READ);
	if (roster_named(&context->roster, link)->running)
		die(EXIT_NO, "%s is running: stop its ppplink first", link);
	if (link_settings_lock(folder, link, clock_now() + LOCK_WAIT, &fault) ==
		-1 ||
	    !link_post_remove(folder, link, &fault) ||
	    !link_settings_remove(folder, link, &fault))
		die_fault(&fault);
	return EXIT_DONE;
}
