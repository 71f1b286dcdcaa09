/* `snppq run`: its options, and what it waits for. */
#include <limits.h>
#include <signal.h>
#include <sys/inotify.h>
#include <unistd.h>

#include <skalibs/allreadwrite.h>
#include <skalibs/djbunix.h>
#include <skalibs/selfpipe.h>

#include "base/log.h"
#include "pagers.h"
#include "runner.h"
#include "snppq.h"

/* The longest sleep: the date may be set, or inotify be unavailable. */
#define NAP SECOND
#define SWEEP_INTERVAL (10 * SNPP_MINUTE)

enum { SIGNALS, SPOOL_WRITTEN, EVENTS };

static struct runner runner;
static struct pollfd events[EVENTS] = {{.fd = -1, .events = POLLIN},
    {.fd = -1, .events = POLLIN}};
static bool stopping, must_reload;

static void
trap_signals(void)
{
	events[SIGNALS].fd = snpp_dispatch_trap();
	if (events[SIGNALS].fd == -1 || !selfpipe_trap(SIGTERM) ||
	    !selfpipe_trap(SIGINT) || !selfpipe_trap(SIGHUP))
		die_system("cannot trap signals");
}

/* Whoever adds a page writes to the head, which wakes every runner. */
static void
watch_spool(void)
{
	const int fd = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
	const char *head = runner.spool->head_path;

	if (fd == -1 || inotify_add_watch(fd, head, IN_MODIFY) == -1)
		log_event("polling cause=%s", "inotify is unavailable");
	events[SPOOL_WRITTEN].fd = fd;
}

static void
wait_for_events(millis deadline)
{
	char discarded[sizeof(struct inotify_event) + NAME_MAX + 1];
	const millis programs = snpp_dispatch_deadline(&runner.dispatch);

	if (wait_until(events, EVENTS,
		programs < deadline ? programs : deadline) == -1)
		die_system("cannot wait");
	if (events[SPOOL_WRITTEN].revents != 0)
		fd_read(events[SPOOL_WRITTEN].fd, discarded, sizeof discarded);
	for (int number; (number = selfpipe_read()) > 0;) {
		must_reload |= number == SIGHUP;
		stopping |= number == SIGTERM || number == SIGINT;
	}
	runner_reap(&runner);
}

static void
run_once(void)
{
	const millis date = clock_date();

	while (!stopping) {
		runner_start_due(&runner, date);
		if (runner.dispatch.jobs != NULL)
			wait_for_events(NEVER);
		else if (snpp_agenda_due(&runner.agenda) > date)
			break;
	}
}

static void
run_for_ever(void)
{
	for (millis next_sweep = 0; !stopping;) {
		/* The supervisor will start a runner for the new spool. */
		if (!snpp_spool_in_place(runner.spool))
			die_fault(&runner.spool->fault);
		if (pagers_refresh(&runner.dispatch, must_reload))
			runner_reroute(&runner);
		must_reload = false;
		runner_scan(&runner);
		runner_start_due(&runner, clock_date());
		if (clock_now() >= next_sweep) {
			runner_sweep(&runner);
			next_sweep = clock_now() + SWEEP_INTERVAL;
		}
		const millis left = snpp_agenda_due(&runner.agenda) -
		    clock_date();
		wait_for_events(clock_now() + (left < NAP ? left : NAP));
	}
}

/* Returns the descriptor to report readiness on, or -1. */
static int
read_options(struct settings *settings, struct arguments *arguments,
    struct snpp_route *route)
{
	int letter, ready = -1;

	while ((letter = subcommand_option(settings, arguments, "1b:d:e:t:")))
		if (letter == '1')
			runner.once = true;
		else if (letter == 'b')
			runner.policy.backoff = option_duration(arguments);
		else if (letter == 'd')
			ready = (int)option_number(arguments, 3, INT_MAX);
		else if (letter == 'e')
			runner.policy.lifetime = option_duration(arguments);
		else
			route->timeout = option_duration(arguments);
	if (*operands_rest(arguments) != NULL)
		route->argv = operands_rest(arguments);
	if (route->argv == NULL && settings->pagers == NULL)
		die_usage("nowhere to send pages: give a program or -c");
	if (ready != -1 && coe(ready) == -1)
		die(EXIT_USAGE, "-d %d: that descriptor is not open", ready);
	return ready;
}

enum exit_status
run(struct settings *settings, struct arguments *arguments)
{
	struct snpp_route route = {.name = "-",
	    .timeout = 60 * SECOND,
	    .jobs = SNPP_ROUTE_JOBS};

	runner.policy = snpp_default_policy;
	const int ready = read_options(settings, arguments, &route);
	pagers_open(settings->pagers, &route);
	runner.spool = open_spool(settings, true);
	trap_signals();
	if (!runner.once)
		watch_spool();
	runner_scan(&runner);
	if (ready != -1) {
		fd_write(ready, "\n", 1);
		fd_close(ready);
	}
	if (runner.once)
		run_once();
	else
		run_for_ever();

	for (runner_drain(&runner); runner.dispatch.running != NULL;
	     runner_drain(&runner))
		wait_for_events(NEVER);
	runner_sweep(&runner);
	return runner.once && runner.troubled ? EXIT_SYSTEM : EXIT_DONE;
}
