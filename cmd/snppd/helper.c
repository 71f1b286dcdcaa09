/*
 * Delivery programs need what the conversation gives up, so a process that was
 * forked beforehand runs them. It trusts nothing that it is sent: it gets pages
 * as the spool stores them, and looks their routes up for itself.
 */
#include <fcntl.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include <skalibs/allreadwrite.h>
#include <skalibs/djbunix.h>
#include <skalibs/selfpipe.h>

#include "base/confine.h"
#include "base/program.h"
#include "snpp/dispatch.h"
#include "snppd.h"

/* A record follows; or, with a size of 0, the batch is complete. */
struct request {
	uint64_t id, size;
};

static int line = -1; /* to the other process */
static pid_t helper;
static char record[SNPP_RECORD_MAX];

/* A failure ends the line, or each side would wait for the other for ever. */
static bool
put(const void *bytes, size_t length)
{
	if (allwrite(line, bytes, length) == length)
		return true;
	shutdown(line, SHUT_WR);
	return false;
}

static bool
get(void *bytes, size_t length)
{
	return allread(line, bytes, length) == length;
}

/* NULL at the end of a batch. */
static struct snpp_job *
receive_job(struct snpp_dispatch *dispatch,
    const struct snpp_directory *directory)
{
	struct request request;
	struct snpp_page page;

	if (!get(&request, sizeof request))
		exit(EXIT_DONE);
	if (request.size == 0)
		return NULL;
	if (request.size > sizeof record ||
	    !get(record, (size_t)request.size) ||
	    snpp_record_decode(&page, record, (size_t)request.size) !=
		SNPP_RECORD_SOUND ||
	    page.progress.stage != SNPP_QUEUED)
		die(EXIT_SYSTEM, "the conversation sent a malformed page");
	page.id = request.id;
	struct snpp_job *job = snpp_dispatch_add(dispatch, &page, directory);
	if (job == NULL)
		die_system("cannot deliver a page");
	return job;
}

static void
run_batch(const struct snpp_directory *directory, int signals)
{
	struct snpp_job *jobs[SNPP_RECIPIENTS_MAX], *job;
	struct snpp_dispatch dispatch = {0};
	size_t count = 0;

	while ((job = receive_job(&dispatch, directory)) != NULL) {
		if (count == COUNT_OF(jobs))
			die(EXIT_SYSTEM,
			    "the conversation sent too many pages");
		jobs[count++] = job;
	}
	snpp_dispatch_step(&dispatch);
	while (dispatch.running != NULL) {
		wait_for(signals, POLLIN, snpp_dispatch_deadline(&dispatch));
		while (selfpipe_read() > 0)
			continue;
		snpp_dispatch_step(&dispatch);
	}
	for (size_t i = 0; i < count; i++) {
		job = jobs[i];
		if (!put(&job->count, sizeof job->count) ||
		    !put(job->results, job->count * sizeof *job->results))
			exit(EXIT_SYSTEM);
		snpp_job_free(job);
	}
}

static _Noreturn void
be_helper(const struct snpp_directory *directory, const char *owned)
{
	struct fault fault = {0};
	const int signals = snpp_dispatch_trap();

	/* What a program prints goes to the log, and never to the client. */
	if (signals == -1 ||
	    fd_move(STDIN_FILENO, open("/dev/null", O_RDONLY)) == -1 ||
	    fd_copy(STDOUT_FILENO, STDERR_FILENO) == -1)
		die_system("cannot set up deliveries");
	if (!confine_user(owned, &fault))
		die_fault(&fault);
	for (;;)
		run_batch(directory, signals);
}

bool
helper_start(const struct snpp_directory *directory, const char *owned,
    struct fault *fault)
{
	int ends[2];

	if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == -1 ||
	    (helper = fork()) == -1)
		return fault_system(fault, "cannot set up deliveries");
	line = ends[helper == 0 ? 1 : 0];
	fd_close(ends[helper == 0 ? 0 : 1]);
	if (helper == 0)
		be_helper(directory, owned);
	return true;
}

/* If the helper is gone, helper_results will say so. */
void
helper_add(const struct snpp_page *page)
{
	const struct request request = {page->id,
	    snpp_record_encode(record, page)};

	if (put(&request, sizeof request))
		put(record, (size_t)request.size);
}

void
helper_go(void)
{
	put(&(struct request){0}, sizeof(struct request));
}

/* The helper keeps the deadlines, which are the routes' own. */
bool
helper_results(struct snpp_result results[SNPP_MEMBERS_MAX], size_t *count)
{
	return get(count, sizeof *count) && *count <= SNPP_MEMBERS_MAX &&
	    get(results, *count * sizeof *results);
}

void
helper_stop(void)
{
	if (line == -1)
		return;
	fd_close(line);
	wait_pid(helper, &(int){0});
}
