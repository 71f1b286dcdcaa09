#include "snpp/delivery.h"

#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include <skalibs/djbunix.h>
#include <skalibs/stralloc.h>

#include "base/child.h"

enum { VARIABLES_MAX = 20 };

struct environment {
	stralloc strings; /* NAME=value, each ending in a NUL */
	bool failed;
};

static void
set(struct environment *environment, const char *name, const char *value)
{
	stralloc *strings = &environment->strings;

	environment->failed |= !stralloc_cats(strings, name) ||
	    !stralloc_cats(strings, "=") || !stralloc_cats(strings, value) ||
	    !stralloc_0(strings);
}

static void
set_number(struct environment *environment, const char *name, uint64_t number)
{
	char digits[sizeof "18446744073709551615"];

	snprintf(digits, sizeof digits, "%llu", (unsigned long long)number);
	set(environment, name, digits);
}

/* Each is always set, so that none is inherited from an outer gateway. */
static void
describe(struct environment *out, const struct snpp_delivery *delivery)
{
	static const char *const alerts[] = {[SNPP_ALERT_UNSET] = "",
	    [SNPP_ALERT_OFF] = "0",
	    [SNPP_ALERT_ON] = "1"};
	const struct snpp_page *page = delivery->page;
	const char *name = delivery->member.name;
	const char *address = delivery->member.pager->address;

	set_number(out, "SNPP_ID", page->id);
	set(out, "SNPP_PAGER", name);
	set(out, "SNPP_ADDRESS", address ? address : name);
	set(out, "SNPP_RECIPIENT", page->recipient);
	set(out, "SNPP_PIN", page->pin);
	set_number(out, "SNPP_LEVEL", page->level);
	set(out, "SNPP_ALERT", alerts[page->alert]);
	set(out, "SNPP_COVERAGE", page->coverage);
	set(out, "SNPP_CALLERID", page->caller);
	set(out, "SNPP_SUBJECT", page->subject);
	set(out, "SNPP_LOGIN", page->login);
	set_number(out, "SNPP_ESCALATION", page->progress.escalations);
	set_number(out, "SNPP_PART", delivery->part.number);
	set_number(out, "SNPP_PARTS", delivery->part.count);
	set_number(out, "SNPP_ACKREAD", page->ack_read || delivery->escalates);
	set(out, "SNPP_RTYPE", snpp_answer_type_names[page->answer_type]);
	set(out, "SNPP_CHOICES", page->choices);
}

/* A file in memory, which unlike a pipe needs no reader to be written whole. */
static int
open_message(const struct snpp_split *part)
{
	const int fd = memfd_create("page", MFD_CLOEXEC);
	const bool ended = part->number < part->count &&
	    part->text[part->length - 1] == '\n';

	if (fd == -1)
		return -1;
	if (dprintf(fd, "%s%.*s%s", part->mark, (int)part->length, part->text,
		ended ? "" : "\n") >= 0 &&
	    lseek(fd, 0, SEEK_SET) == 0)
		return fd;
	fd_close(fd);
	return -1;
}

pid_t
snpp_delivery_start(const struct snpp_delivery *delivery, struct fault *fault)
{
	struct environment environment = {.strings = STRALLOC_ZERO};
	const char *variables[VARIABLES_MAX + 1] = {0};
	const struct child_setup setup = {
	    .argv = delivery->route->argv,
	    .environment = variables,
	    .in = open_message(&delivery->part),
	    .out = STDOUT_FILENO,
	    .session = CHILD_OWN_GROUP,
	};
	pid_t pid = -1;

	describe(&environment, delivery);
	if (setup.in == -1 || environment.failed) {
		fault_system(fault, "cannot run %s", setup.argv[0]);
	} else {
		for (size_t i = 0, at = 0;
		     i < VARIABLES_MAX && at < environment.strings.len; i++) {
			variables[i] = environment.strings.s + at;
			at += strlen(variables[i]) + 1;
		}
		pid = child_start(&setup, fault);
	}
	if (setup.in != -1)
		fd_close(setup.in);
	stralloc_free(&environment.strings);
	return pid;
}
