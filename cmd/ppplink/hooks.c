#include "hooks.h"

#include <inttypes.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/child.h"
#include "base/log.h"
#include "ppp/status.h"

enum { VARIABLES_MAX = 16, VARIABLE_BYTES = 32 + LINK_IDENTITY_BYTES };

/* One stretch of being up. */
struct spell {
	struct facts facts;
	char identity[LINK_IDENTITY_BYTES];
	millis began, ended; /* the second is NEVER while it lasts */
};

struct subject {
	bool is_announced, is_waiting;
	struct spell announced; /* the down hook has yet to run for it */
	struct spell waiting;   /* the up hook has yet to run for it */
};

struct environment {
	size_t count;
	char texts[VARIABLES_MAX][VARIABLE_BYTES];
	const char *list[VARIABLES_MAX + 1];
};

static const char *const protocols[HOOK_SUBJECTS] =
    {[NETWORK_BRIDGE] = "bcp", [NETWORK_IP] = "ipcp", [BARE_LINK] = "lcp"};

static const struct options *options;
static struct subject subjects[HOOK_SUBJECTS];
static pid_t link_pid, running;
static const char *running_event;
static millis deadline = NEVER;

void
hooks_open(const struct options *given)
{
	options = given;
	link_pid = getppid();
}

static void
end_spell(struct spell *spell, const struct facts *facts)
{
	if (spell->ended != NEVER)
		return;
	spell->ended = clock_now();
	if (facts != NULL) {
		spell->facts.bytes_in = facts->bytes_in;
		spell->facts.bytes_out = facts->bytes_out;
	}
}

void
hooks_up(unsigned index, const struct facts *facts, const char *identity)
{
	struct subject *subject = &subjects[index];

	end_spell(&subject->announced, NULL);
	subject->is_waiting = true;
	subject->waiting = (struct spell){*facts, "", clock_now(), NEVER};
	snprintf(subject->waiting.identity, LINK_IDENTITY_BYTES, "%s",
	    identity);
}

void
hooks_down(unsigned index, const struct facts *facts)
{
	end_spell(&subjects[index].announced, facts);
	end_spell(&subjects[index].waiting, facts);
}

static void set(struct environment *, const char *format, ...) PRINTF_LIKE(2);

static void
set(struct environment *environment, const char *format, ...)
{
	char *text = environment->texts[environment->count];
	va_list values;

	va_start(values, format);
	vsnprintf(text, VARIABLE_BYTES, format, values);
	va_end(values);
	environment->list[environment->count++] = text;
}

static void
set_address(struct environment *environment, const char *name, uint32_t address)
{
	char text[ADDRESS_TEXT_BYTES];

	set(environment, "%s=%s", name, ipcp_format(text, address));
}

static void
set_mac(struct environment *environment, const char *name, const uint8_t *mac)
{
	static const uint8_t none[BRIDGED_ADDRESS_BYTES];

	if (memcmp(mac, none, sizeof none) == 0)
		set(environment, "%s=", name);
	else
		set(environment, "%s=%02x:%02x:%02x:%02x:%02x:%02x", name,
		    mac[0], mac[1], mac[2], mac[3], mac[4], mac[5]);
}

static void
describe(struct environment *environment, unsigned index, bool up)
{
	const struct spell *spell = &subjects[index].announced;
	const struct facts *facts = &spell->facts;

	set(environment, "PPP_EVENT=%s", running_event);
	set(environment, "PPP_PROTOCOL=%s", protocols[index]);
	set(environment, "PPP_INTERFACE=%s",
	    index == BARE_LINK ? "" : options->devices[index]);
	set(environment, "PPP_TTY=%s", options->tty ? options->tty : "");
	set(environment, "PPP_PID=%ld", (long)link_pid);
	set(environment, "PPP_IDENTITY=%s", spell->identity);
	set(environment, "PPP_MTU=%" PRIu32, facts->mtu);
	set_address(environment, "PPP_LOCAL_IP", facts->addresses.local);
	set_address(environment, "PPP_REMOTE_IP", facts->addresses.remote);
	set_mac(environment, "PPP_REMOTE_MAC", facts->remote_mac);
	set(environment, "PPP_SECONDS=%" PRId64,
	    up ? 0 : (spell->ended - spell->began) / SECOND);
	set(environment, "PPP_BYTES_IN=%" PRIu64, facts->bytes_in);
	set(environment, "PPP_BYTES_OUT=%" PRIu64, facts->bytes_out);
}

static void
start(unsigned index, bool up)
{
	const char *command = up ? options->up_hook : options->down_hook;
	const char *argv[] = {"/bin/sh", "-c", command, NULL};
	struct environment environment = {0};
	struct fault fault = {0};

	if (command == NULL)
		return;
	running_event = up ? "up" : "down";
	describe(&environment, index, up);
	running =
	    child_start(&(struct child_setup){argv, environment.list,
			    CHILD_DEV_NULL, STDERR_FILENO, CHILD_OWN_GROUP},
		&fault);
	if (running == -1)
		log_message("%s", fault.text);
	else
		deadline = clock_now() + HOOK_LIMIT;
}

/* False if the subject has no hook due. */
static bool
advance(unsigned index)
{
	struct subject *subject = &subjects[index];

	if (subject->is_announced ? subject->announced.ended == NEVER
				  : !subject->is_waiting)
		return false;
	if (!subject->is_announced) {
		subject->announced = subject->waiting;
		subject->is_waiting = false;
	}
	subject->is_announced = !subject->is_announced;
	start(index, subject->is_announced);
	return true;
}

millis
hooks_run(void)
{
	if (clock_now() >= deadline) {
		log_event("hook-killed event=%s", running_event);
		kill(-running, SIGKILL);
		deadline = NEVER;
	}
	for (unsigned index = 0; index < HOOK_SUBJECTS; index++)
		while (deadline == NEVER && advance(index))
			continue;
	return deadline;
}

void
hooks_ended(pid_t pid, int status)
{
	if (deadline == NEVER || pid != running)
		return;
	if (status != EXIT_DONE)
		log_event("hook-failed event=%s status=%d", running_event,
		    status);
	deadline = NEVER;
}
