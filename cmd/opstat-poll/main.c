/* opstat-poll: store what this machine's or a router's interfaces carried. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/confine.h"
#include "base/durable.h"
#include "base/log.h"
#include "base/program.h"
#include "poller.h"

enum { DEFAULT_GRANULARITY = 60, DEFAULT_PATIENCE = 30 };

#define FOR_EVER UINT64_MAX

static const struct program program = {"opstat-poll",
    "-d store [-l | -c count] [-g seconds] [-n network] [-r device] "
    "[-i pattern]... [-s agent [-C directory] [-1] [-t seconds]]",
    "Reads the interface counters of this machine, or of a router by SNMP, and\n"
    "stores what they counted since the last poll. It polls once, as for cron.\n"
    "\n"
    "  -d store      the store, which is made if need be\n"
    "  -l            loop: poll at each multiple of the granularity\n"
    "  -c count      loop, but end after so many polls\n"
    "  -g seconds    the granularity: the usual time between polls (default 60)\n"
    "  -n network    the network's name (default local)\n"
    "  -r device     the device's name (default: the host name, or the agent)\n"
    "  -i pattern    only interfaces whose names match; may be repeated\n"
    "  -s agent      poll host[:port] with net-snmp's snmpbulkwalk\n"
    "  -C directory  where the snmp.conf with its version and secret is\n"
    "  -1            the agent has only SNMP version 1\n"
    "  -t seconds    the time that the agent has for a poll (default 30)\n"};

static struct poller poller = {.id.granularity = DEFAULT_GRANULARITY,
    .agent.patience = DEFAULT_PATIENCE * SECOND};

static uint64_t polls = 1;

static void
set_name(size_t which, const char *name)
{
	struct fault fault = {0};

	if (!series_set_name(&poller.id, which, name, &fault))
		die_fault(&fault);
}

static void
take_option(const struct arguments *given)
{
	switch (given->letter) {
	case 'd':
		poller.store = given->value;
		break;
	case 'l':
		polls = FOR_EVER;
		break;
	case 'c':
		polls = option_number(given, 1, UINT32_MAX);
		break;
	case 'g':
		if (!series_parse_granularity(given->value,
			&poller.id.granularity))
			die(EXIT_USAGE,
			    "-g takes whole seconds, such as 300 or 5min, not \"%s\"",
			    given->value);
		break;
	case 'n':
	case 'r':
		set_name(given->letter == 'n' ? NAME_NETWORK : NAME_DEVICE,
		    given->value);
		break;
	case 'i':
		if (poller.pattern_count == PATTERNS_MAX)
			die(EXIT_USAGE, "-i can be given %d times at most",
			    PATTERNS_MAX);
		poller.patterns[poller.pattern_count++] = given->value;
		break;
	case 's':
		poller.agent.address = given->value;
		break;
	case 'C':
		poller.agent.configuration = given->value;
		break;
	case '1':
		poller.agent.is_version_1 = true;
		break;
	default:
		poller.agent.patience = option_duration(given);
	}
}

static void
read_options(int argc, char **argv)
{
	const struct agent *agent = &poller.agent;
	char host[SERIES_NAME_BYTES] = "localhost";
	struct arguments arguments;

	program_start(&program, &arguments, argc, argv);
	set_name(NAME_NETWORK, "local");
	while (option_next(&arguments, "d:lc:g:n:r:i:s:C:1t:") != 0)
		take_option(&arguments);
	operands_end(&arguments);
	if (poller.store == NULL)
		die_usage("missing -d store");
	if (agent->address == NULL &&
	    (agent->configuration || agent->is_version_1))
		die_usage("-C and -1 need -s agent");
	gethostname(host, sizeof host - 1);
	if (*poller.id.names[NAME_DEVICE] == '\0')
		set_name(NAME_DEVICE, agent->address ? agent->address : host);
}

/* net-snmp would pass over a file that it cannot read, without a word. */
static void
check_configuration(const char *directory)
{
	char path[PATH_MAX];

	snprintf(path, sizeof path, "%s/snmp.conf", directory);
	if (access(path, R_OK) == -1)
		die(EXIT_USAGE, "user %u cannot read %s: %s", geteuid(), path,
		    strerror(errno));
}

/* net-snmp's tools may read and run anything, but can write only the store. */
static bool
confine_self(struct fault *fault)
{
	const int store = durable_directory(AT_FDCWD, poller.store, 0777);

	if (store == -1)
		return fault_system(fault, "cannot make %s", poller.store);
	close(store);
	if (!confine_user(poller.store, fault) ||
	    !confine_path(poller.store, PATH_WRITE, fault))
		return false;
	if (poller.agent.address != NULL)
		return confine_path("/", PATH_RUN, fault) &&
		    confine_path("/dev/null", PATH_WRITE, fault) &&
		    confine(CALLS_ANY, fault);
	return confine_path("/proc", PATH_READ, fault) &&
	    confine_path("/sys", PATH_READ, fault) &&
	    confine(CALLS_FILES | CALLS_NETWORK, fault);
}

/* Looks at the date again on waking, since it may have been set meanwhile. */
static void
wait_for_next_period(void)
{
	const millis period = poller.id.granularity * SECOND;
	const millis present = clock_date() / period;

	for (millis date; (date = clock_date()) / period == present;)
		wait_until(NULL, 0, clock_now() + period - date % period);
}

int
main(int argc, char **argv)
{
	struct fault fault = {0};

	read_options(argc, argv);
	if (!confine_self(&fault))
		die_fault(&fault);
	if (poller.agent.configuration != NULL)
		check_configuration(poller.agent.configuration);

	while (!poll_once(&poller, &fault) || polls > 1) {
		if (polls == 1 || fault.status == EXIT_USAGE)
			die_fault(&fault);
		if (fault.status != EXIT_DONE)
			log_event("failed device=%s error=%s",
			    poller.id.names[NAME_DEVICE], fault.text);
		fault = (struct fault){0};
		polls -= polls != FOR_EVER;
		wait_for_next_period();
	}
	return program_finish(EXIT_DONE);
}
