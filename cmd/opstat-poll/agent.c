/*
 * A router's counters, through net-snmp's tools. They take the community or the
 * keys from their own snmp.conf, so no secret passes through here.
 */
#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <sys/wait.h>

#include <skalibs/allreadwrite.h>
#include <skalibs/djbunix.h>

#include "base/child.h"
#include "opstat/poll_walk.h"
#include "poller.h"

enum {
	READ_BYTES = 16384,
	ANSWER_BYTES_MAX = 24 << 20 /* about ten thousand interfaces */
};

static bool
collect(const struct agent *agent, int fd, millis deadline, stralloc *answer,
    struct fault *fault)
{
	char bytes[READ_BYTES];
	ssize_t n = -1;

	while (wait_for(fd, POLLIN, deadline) &&
	    (n = fd_read(fd, bytes, sizeof bytes)) > 0) {
		if (answer->len > ANSWER_BYTES_MAX)
			return fault_set(fault, EXIT_SYSTEM,
			    "the answer of %s is over %d MB", agent->address,
			    ANSWER_BYTES_MAX >> 20);
		if (clock_now() > deadline) {
			errno = ETIMEDOUT;
			break;
		}
		if (!stralloc_catb(answer, bytes, (size_t)n))
			break;
	}
	return n == 0 || fault_system(fault, "cannot poll %s", agent->address);
}

static pid_t
start_walk(const struct agent *agent, const char *root, int out,
    struct fault *fault)
{
	char path[sizeof "SNMPCONFPATH=" + PATH_MAX];
	const char *argv[] = {agent->is_version_1 ? "snmpwalk" : "snmpbulkwalk",
	    "-m", "", "-Onetx", "--hexOutputLength=0",
	    agent->is_version_1 ? "-v1" : "-Cr20", "--", agent->address, root,
	    NULL};
	/* They would keep files where confinement lets them write none. */
	const char *environment[] = {"SNMP_PERSISTENT_DIR=/dev/null",
	    agent->configuration != NULL ? path : NULL, NULL};
	struct fault cause = {0};

	if (agent->configuration != NULL)
		snprintf(path, sizeof path, "SNMPCONFPATH=%s",
		    agent->configuration);
	const pid_t pid = child_start(&(struct child_setup){argv, environment,
					  CHILD_DEV_NULL, out, CHILD_OUR_GROUP},
	    &cause);
	if (pid == -1 && cause.error == ENOENT)
		fault_input(fault,
		    "%s is not on PATH: install net-snmp's tools", argv[0]);
	else if (pid == -1)
		*fault = cause;
	return pid;
}

static bool
end_walk(const struct agent *agent, pid_t pid, millis deadline,
    struct fault *fault)
{
	int status;

	if (!child_wait(pid, deadline, &status)) {
		kill(pid, SIGKILL);
		wait_pid(pid, &status);
	}
	return status == 0 ||
	    fault_set(fault, EXIT_SYSTEM,
		"cannot poll %s: check the address, and the version and secret in "
		"%s/snmp.conf",
		agent->address,
		agent->configuration ? agent->configuration : "~/.snmp");
}

static bool
walk(const struct agent *agent, const char *root, millis deadline,
    stralloc *answer, struct fault *fault)
{
	int ends[2];

	if (pipecoe(ends) == -1)
		return fault_system(fault, "cannot make a pipe");
	const pid_t pid = start_walk(agent, root, ends[1], fault);
	fd_close(ends[1]);
	const bool is_whole = pid != -1 &&
	    collect(agent, ends[0], deadline, answer, fault);
	fd_close(ends[0]);
	return pid != -1 &&
	    end_walk(agent, pid, is_whole ? deadline : 0, fault) && is_whole;
}

bool
read_agent(const struct agent *agent, genalloc *records, struct fault *fault)
{
	static struct text text;
	const millis deadline = clock_now() + agent->patience;
	stralloc answer = STRALLOC_ZERO;
	struct fault cause = {0};
	bool good = true;

	for (size_t i = 0; good && poll_walk_roots[i] != NULL; i++)
		good =
		    walk(agent, poll_walk_roots[i], deadline, &answer, fault);
	text_from_memory(&text, agent->address, answer.len > 0 ? answer.s : "",
	    answer.len, &cause);
	/* A bad answer is no fault of the user's, and the next may be good. */
	if (good && !poll_walk_read(&text, records))
		good = fault_set(fault, EXIT_SYSTEM, "%s", cause.text);
	stralloc_free(&answer);
	return good;
}
