#include "snpp/dispatch.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

#include <skalibs/selfpipe.h>

#include "base/log.h"
#include "snpp/record.h"

enum {
	HEAD_START_MS = 500,
	GRACE_MS = 1000, /* from SIGTERM to SIGKILL: to hang up a modem */
	/* Pages to one group that may wait here for a slow member. */
	GROUP_JOBS_MAX = 256
};

enum task_state { WAITING, RUNNING, TIMED_OUT, OVER };

/* A page on its way to one pager, or to that pager's fallback. */
struct snpp_task {
	enum task_state state;
	struct snpp_job *job;
	struct snpp_result *result;
	struct snpp_delivery delivery;
	struct snpp_lane lane;

	struct snpp_task *next_running;
	pid_t pid;
	bool leading; /* it is within its head start */
	millis started, deadline;
};

int
snpp_dispatch_trap(void)
{
	const int fd = selfpipe_init();

	/* If it were ignored, children would leave no status. */
	signal(SIGCHLD, SIG_DFL);
	return fd != -1 && selfpipe_trap(SIGCHLD) ? fd : -1;
}

int64_t
snpp_dispatch_rank(const struct snpp_page *page)
{
	return page->progress.due +
	    (page->level == SNPP_LEVEL_URGENT ? INT64_MIN : 0);
}

static struct snpp_lane
lane_of(const struct snpp_route *route, const char *name)
{
	return (struct snpp_lane){.pager = snpp_name_hash(name),
	    .route = route ? snpp_name_hash(route->name) : 0,
	    .jobs = route ? route->jobs : 0};
}

struct snpp_lane
snpp_dispatch_lane(const struct snpp_directory *directory, const char *name)
{
	const struct snpp_entry *entry = snpp_directory_find(directory, name);

	if (entry == NULL || entry->kind != SNPP_ENTRY_PAGER)
		return lane_of(NULL, name);
	return lane_of(snpp_directory_route(directory, entry), name);
}

static bool
route_has_room(const struct snpp_dispatch *dispatch,
    const struct snpp_lane *lane)
{
	unsigned count = 0;

	for (const struct snpp_task *task = dispatch->running; task != NULL;
	     task = task->next_running)
		if (task->lane.route == lane->route &&
		    (task->leading || task->lane.pager == lane->pager ||
			++count >= lane->jobs))
			return false;
	return true;
}

bool
snpp_dispatch_has_room(const struct snpp_dispatch *dispatch,
    const struct snpp_lane *lane)
{
	size_t count = 0;

	if (lane->jobs > 0)
		return route_has_room(dispatch, lane);
	for (const struct snpp_job *job = dispatch->jobs; job; job = job->next)
		count += job->target == lane->pager;
	return count < GROUP_JOBS_MAX;
}

/* Points the task at the first part of the page for its present member. */
static void
aim(struct snpp_task *task)
{
	struct snpp_delivery *delivery = &task->delivery;
	const struct snpp_entry *pager = delivery->member.pager;

	delivery->route = snpp_directory_route(task->job->directory, pager);
	snpp_split_start(&delivery->part, delivery->page->text, pager->length);
	task->lane = lane_of(delivery->route, delivery->member.name);
	task->state = WAITING;
}

static void
end_task(struct snpp_task *task)
{
	task->state = OVER;
	task->job->unfinished--;
}

static void
give_up(struct snpp_task *task)
{
	task->result->outcome = SNPP_OUTCOME_FAILED;
	stpcpy(task->result->reason, "the runner was stopped");
	end_task(task);
}

static void
part_delivered(struct snpp_task *task)
{
	struct snpp_delivery *delivery = &task->delivery;

	if (delivery->part.number < delivery->part.count) {
		snpp_split_next(&delivery->part);
		task->state = WAITING;
		return;
	}
	log_event("delivered id=%llu pager=%s route=%s",
	    (unsigned long long)delivery->page->id, delivery->member.name,
	    delivery->route->name);
	task->result->outcome = SNPP_OUTCOME_DELIVERED;
	task->result->retry = 0;
	end_task(task);
}

/* A page is refused only if every fallback refuses it too. */
static void
part_failed(struct snpp_task *task, enum snpp_outcome outcome,
    const char *reason)
{
	struct snpp_delivery *delivery = &task->delivery;
	struct snpp_result *result = task->result;
	const struct snpp_route *route = delivery->route;
	/* A pager with no route here is left to a runner that has one. */
	const millis retry = route ? route->retry
				   : snpp_default_policy.lifetime;

	log_event("failed id=%llu pager=%s route=%s reason=%s",
	    (unsigned long long)delivery->page->id, delivery->member.name,
	    route ? route->name : "", reason);
	if (outcome == SNPP_OUTCOME_FAILED && retry > result->retry)
		result->retry = retry;
	if (outcome >= result->outcome) {
		result->outcome = outcome;
		snprintf(result->reason, sizeof result->reason, "%s", reason);
	}
	if (snpp_directory_fall_back(task->job->directory, &delivery->member))
		aim(task);
	else
		end_task(task);
}

static void
start(struct snpp_dispatch *dispatch, struct snpp_task *task)
{
	const struct snpp_route *route = task->delivery.route;
	struct fault fault = {0};

	if (route == NULL) {
		part_failed(task, SNPP_OUTCOME_FAILED, "no route");
		return;
	}
	task->pid = snpp_delivery_start(&task->delivery, &fault);
	if (task->pid == -1) {
		log_event("error cause=%s", fault.text);
		part_failed(task, SNPP_OUTCOME_FAILED,
		    "cannot run the delivery program");
		return;
	}
	task->state = RUNNING;
	task->leading = true;
	task->started = clock_now();
	task->deadline = task->started + route->timeout;
	task->next_running = dispatch->running;
	dispatch->running = task;
}

static void
take_status(struct snpp_task *task, int status)
{
	char reason[sizeof task->result->reason];

	if (task->state == TIMED_OUT) {
		kill(-task->pid, SIGKILL); /* what it left behind */
		part_failed(task, SNPP_OUTCOME_FAILED, "timed out");
	} else if (WIFSIGNALED(status)) {
		snprintf(reason, sizeof reason, "signal %d", WTERMSIG(status));
		part_failed(task, SNPP_OUTCOME_FAILED, reason);
	} else if (WEXITSTATUS(status) == EXIT_DONE) {
		part_delivered(task);
	} else if (WEXITSTATUS(status) == EXIT_USAGE) {
		part_failed(task, SNPP_OUTCOME_REFUSED, "refused");
	} else {
		snprintf(reason, sizeof reason, "exit %d", WEXITSTATUS(status));
		part_failed(task, SNPP_OUTCOME_FAILED, reason);
	}
}

void
snpp_dispatch_reap(struct snpp_dispatch *dispatch)
{
	const millis now = clock_now();
	struct snpp_task *task;
	int status;

	for (struct snpp_task **link = &dispatch->running;
	     (task = *link) != NULL;) {
		if (waitpid(task->pid, &status, WNOHANG) == task->pid) {
			*link = task->next_running;
			take_status(task, status);
			continue;
		}
		task->leading = now < task->started + HEAD_START_MS;
		if (now >= task->deadline) {
			kill(-task->pid,
			    task->state == RUNNING ? SIGTERM : SIGKILL);
			task->state = TIMED_OUT;
			task->deadline = now + GRACE_MS;
		}
		link = &task->next_running;
	}
}

void
snpp_dispatch_step(struct snpp_dispatch *dispatch)
{
	snpp_dispatch_reap(dispatch);
	for (const struct snpp_job *job = dispatch->jobs; job; job = job->next)
		snpp_dispatch_start(dispatch, job);
}

millis
snpp_dispatch_deadline(const struct snpp_dispatch *dispatch)
{
	millis next = NEVER;

	for (const struct snpp_task *task = dispatch->running; task != NULL;
	     task = task->next_running) {
		if (task->deadline < next)
			next = task->deadline;
		if (task->leading && task->started + HEAD_START_MS < next)
			next = task->started + HEAD_START_MS;
	}
	return next;
}

void
snpp_job_free(struct snpp_job *job)
{
	free(job->record);
	free(job->results);
	free(job->tasks);
	free(job);
}

static struct snpp_job *
new_job(const struct snpp_page *page)
{
	static char record[SNPP_RECORD_MAX];
	const size_t size = snpp_record_encode(record, page);
	struct snpp_job *job = calloc(1, sizeof *job);

	if (job == NULL || (job->record = malloc(size)) == NULL) {
		free(job);
		return NULL;
	}
	snpp_record_decode(&job->page, memcpy(job->record, record, size), size);
	job->page.id = page->id;
	job->rank = snpp_dispatch_rank(page);
	job->target = snpp_name_hash(page->progress.target);
	return job;
}

static void
add_task(struct snpp_job *job, const struct snpp_member *member, bool escalates)
{
	struct snpp_task *task = &job->tasks[job->count];

	task->job = job;
	task->result = &job->results[job->count];
	strncpy(task->result->pager, member->name, SNPP_NAME_MAX);
	task->delivery = (struct snpp_delivery){.page = &job->page,
	    .member = *member,
	    .escalates = escalates};
	aim(task);
	job->unfinished = ++job->count;
}

static bool
add_tasks(struct snpp_job *job)
{
	const struct snpp_progress *progress = &job->page.progress;
	const millis now = clock_date();
	struct snpp_member members[SNPP_MEMBERS_MAX];
	const size_t count = snpp_directory_expand(job->directory,
	    progress->target, now, members);
	const bool escalates = progress->escalations > 0 ||
	    snpp_directory_escalation(job->directory, progress->target, now);

	job->tasks = calloc(count + 1, sizeof *job->tasks);
	job->results = calloc(count + 1, sizeof *job->results);
	if (job->tasks == NULL || job->results == NULL)
		return false;
	for (size_t i = 0; i < count; i++)
		if (!snpp_served_has(&progress->served, members[i].name))
			add_task(job, &members[i], escalates);
	/* An edit may leave only pagers that were over their limits. */
	if (count == 0 ||
	    (job->count == 0 && !progress->reached && !progress->missed)) {
		*job->results =
		    (struct snpp_result){.outcome = SNPP_OUTCOME_FAILED,
			.reason = "nobody to page"};
		memcpy(job->results->pager, progress->target, SNPP_NAME_MAX);
		job->tasks->state = OVER;
		job->count = 1;
	}
	return true;
}

struct snpp_job *
snpp_dispatch_add(struct snpp_dispatch *dispatch, const struct snpp_page *page,
    const struct snpp_directory *directory)
{
	struct snpp_job *job = new_job(page), **link = &dispatch->jobs;

	if (job == NULL)
		return NULL;
	job->directory = directory;
	if (!add_tasks(job)) {
		snpp_job_free(job);
		return NULL;
	}
	while (*link != NULL && (*link)->rank <= job->rank)
		link = &(*link)->next;
	job->next = *link;
	*link = job;
	return job;
}

void
snpp_dispatch_start(struct snpp_dispatch *dispatch, const struct snpp_job *job)
{
	for (size_t i = 0; i < job->count; i++) {
		struct snpp_task *task = &job->tasks[i];

		if (task->state == WAITING && dispatch->draining &&
		    task->delivery.part.number == 1)
			give_up(task);
		while (task->state == WAITING &&
		    route_has_room(dispatch, &task->lane))
			start(dispatch, task);
	}
}

struct snpp_job *
snpp_dispatch_finished(struct snpp_dispatch *dispatch)
{
	struct snpp_job **link = &dispatch->jobs, *job;

	while ((job = *link) != NULL && job->unfinished > 0)
		link = &job->next;
	if (job != NULL)
		*link = job->next;
	return job;
}

bool
snpp_dispatch_uses(const struct snpp_dispatch *dispatch,
    const struct snpp_directory *directory)
{
	for (const struct snpp_job *job = dispatch->jobs; job; job = job->next)
		if (job->directory == directory)
			return true;
	return false;
}
