/*
 * snmpd takes any reply to a set that it does not know, even NONE, for success.
 * So a set is refused only in words that snmpd.conf(5) lists.
 */
#include "mib/pass.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/number.h"

#define NONE "NONE\n"
#define INTEGER "integer "

/* All of snmpd waits with us, and a manager asks again after a second. */
enum { LOCK_WAIT_MS = 800 };

static const struct {
	const char *word;
	enum pass_wants next;
} commands[] = {
    {"get", PASS_OID_TO_GET},
    {"getnext", PASS_OID_TO_FOLLOW},
    {"set", PASS_OID_TO_SET},
};

static const char *
take_command(struct pass *pass, const char *line)
{
	if (line[0] == '\0') /* one follows each set */
		return "";
	if (strcasecmp(line, "PING") == 0)
		return "PONG\n";
	for (size_t i = 0; i < COUNT_OF(commands); i++)
		if (strcasecmp(line, commands[i].word) == 0) {
			pass->wants = commands[i].next;
			return "";
		}
	return NONE;
}

static const char *
answer(struct pass *pass, const struct mib_instance *instance, uint32_t value)
{
	const struct oid oid = mib_instance_oid(instance);
	char text[OID_TEXT_BYTES];

	snprintf(pass->reply, sizeof pass->reply,
	    "%.64s\ninteger\n%" PRIu32 "\n", oid_format(text, &oid), value);
	return pass->reply;
}

static const char *
get(struct pass *pass, struct fault *fault)
{
	struct mib_instance instance;
	uint32_t value;

	if (!roster_refresh(pass->roster, fault) ||
	    !mib_find(pass->roster, &pass->oid, &instance) ||
	    mib_get(&pass->roster->folder, &instance, &value, fault) != MIB_OK)
		return NONE;
	return answer(pass, &instance, value);
}

static const char *
get_next(struct pass *pass, struct fault *fault)
{
	struct mib_instance instance;
	uint32_t value;

	if (pass->oid.length == 0 || !roster_refresh(pass->roster, fault) ||
	    !mib_get_next(pass->roster, &pass->oid, &instance, &value, fault))
		return NONE;
	return answer(pass, &instance, value);
}

/* The checks come in the order of RFC 3416, section 4.2.5. */
static const char *
set(struct pass *pass, const char *line, struct fault *fault)
{
	const struct mib_object *object = mib_object_at(&pass->oid);
	struct mib_instance instance;
	uint64_t value;

	if (object == NULL || !mib_is_config(object))
		return "not-writable\n";
	if (strncasecmp(line, INTEGER, strlen(INTEGER)) != 0)
		return "wrong-type\n";
	if (!number_parse(line + strlen(INTEGER), 0, UINT32_MAX, &value) ||
	    !mib_allows(object, value))
		return "wrong-value\n";
	if (!roster_refresh(pass->roster, fault) ||
	    !mib_find(pass->roster, &pass->oid, &instance))
		return "no-creation\n";
	if (mib_set(&pass->roster->folder, &instance, (uint32_t)value,
		clock_now() + LOCK_WAIT_MS, fault) == MIB_OK)
		return "DONE\n";
	return fault->error == EACCES || fault->error == EROFS
	    ? "not-writable\n"
	    : "inconsistent-value\n";
}

const char *
pass_line(struct pass *pass, const char *line, struct fault *fault)
{
	const enum pass_wants wanted = pass->wants;

	pass->wants = PASS_COMMAND;
	if (wanted == PASS_COMMAND)
		return take_command(pass, line);
	if (wanted == PASS_VALUE)
		return set(pass, line, fault);
	if (!oid_parse(&pass->oid, line))
		pass->oid.length = 0;
	if (wanted == PASS_OID_TO_GET)
		return get(pass, fault);
	if (wanted == PASS_OID_TO_FOLLOW)
		return get_next(pass, fault);
	pass->wants = PASS_VALUE;
	return "";
}
