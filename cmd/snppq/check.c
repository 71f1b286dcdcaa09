/* Trying a pagers file: its mistakes, and who would be paged. */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/log.h"
#include "base/table.h"
#include "snppq.h"

static struct snpp_directory directory = {.default_route.timeout = SECOND};
static struct table table;

static bool
is_program(const char *path)
{
	struct stat file;

	return access(path, X_OK) == 0 && stat(path, &file) == 0 &&
	    S_ISREG(file.st_mode);
}

static bool
can_run(const char *name)
{
	const char *folders = getenv("PATH");
	char path[PATH_MAX];

	if (strchr(name, '/') != NULL || folders == NULL)
		return is_program(name);
	for (;; folders++) {
		const int length = (int)strcspn(folders, ":");

		snprintf(path, sizeof path, "%.*s%s%s", length, folders,
		    length > 0 ? "/" : "", name);
		folders += length;
		if (is_program(path) || *folders == '\0')
			return is_program(path);
	}
}

static bool
pages_anybody(const char *name, millis date)
{
	struct snpp_member members[SNPP_MEMBERS_MAX];

	return snpp_directory_expand(&directory, name, date, members) > 0;
}

/* Names the first minute of the coming week at which cover ends. */
static void
warn_of_gap(const char *path, const struct snpp_entry *rota, millis start)
{
	bool covered = false;
	char when[sizeof "Sat 09:00"];

	for (millis date = start; date <= start + 7 * SNPP_DAY;
	     date += SNPP_MINUTE) {
		const bool was_covered = covered;

		covered = pages_anybody(rota->name, date);
		if (covered || !was_covered)
			continue;
		strftime(when, sizeof when, "%a %H:%M",
		    localtime(&(time_t){date / SECOND}));
		log_message("%s:%zu: warning: %s has nobody on call from %s",
		    path, rota->line, rota->name, when);
		return;
	}
}

/* Only warnings: the file may be for another machine, and a gap be meant. */
static void
warn_of_risks(const char *path, millis date)
{
	if (directory.count == 0)
		log_message("%s: warning: it names no pager", path);
	for (size_t i = 0; i < directory.count; i++) {
		const struct snpp_entry *entry = &directory.entries[i];

		if (entry->kind == SNPP_ENTRY_ROUTE &&
		    !can_run(*entry->route.argv))
			log_message("%s:%zu: warning: cannot run %s here", path,
			    entry->line, *entry->route.argv);
		if (entry->kind == SNPP_ENTRY_ROTA &&
		    snpp_directory_find(&directory, entry->name) == entry)
			warn_of_gap(path, entry, date);
	}
}

static void
add_row(const char *name, const char *when, const struct snpp_member *member)
{
	const struct snpp_entry *pager = member->pager;

	table_cell(&table, "%s", name);
	table_cell(&table, "%s", when);
	table_cell(&table, "%s", member->name);
	table_cell(&table, "%s", pager->route_name ? pager->route_name : "-");
	table_cell(&table, "%s", pager->address ? pager->address : "-");
}

/* Shows one step of an escalation. Returns whether it reaches anybody. */
static bool
show_turn(const char *name, const char *target, millis start, millis date)
{
	static const struct snpp_entry nobody = {0};
	struct snpp_member members[SNPP_MEMBERS_MAX];
	const size_t count =
	    snpp_directory_expand(&directory, target, date, members);
	char when[64] = "at once", delay[SNPP_DURATION_BYTES];

	if (date > start)
		snprintf(when, sizeof when, "after %s",
		    snpp_duration_format(delay, date - start));
	if (count == 0)
		add_row(name, when, &(struct snpp_member){"(nobody)", &nobody});
	for (size_t i = 0; i < count; i++) {
		add_row(name, when, &members[i]);
		while (snpp_directory_fall_back(&directory, &members[i]))
			add_row(name, "on failure", &members[i]);
	}
	return count > 0;
}

static bool
show_name(const char *name, millis start)
{
	const char *target = name;
	millis date = start;

	if (!snpp_name_valid(name) || !snpp_directory_find(&directory, name)) {
		log_message("no pager, group or rota is named %s", name);
		return false;
	}
	if (!show_turn(name, target, start, date))
		return false;
	for (int step = 0; step < SNPP_ESCALATIONS_MAX; step++) {
		const struct snpp_entry *escalation =
		    snpp_directory_escalation(&directory, target, date);

		if (escalation == NULL)
			break;
		target = escalation->escalate_to;
		date += escalation->escalate_after;
		show_turn(name, target, start, date);
	}
	return true;
}

static void
show_all(millis date)
{
	for (size_t i = 0; i < directory.count; i++) {
		const struct snpp_entry *entry = &directory.entries[i];

		if (snpp_directory_find(&directory, entry->name) == entry)
			show_name(entry->name, date);
	}
}

enum exit_status
check(struct settings *settings, struct arguments *arguments)
{
	static const struct column columns[] = {{"NAME", ALIGN_LEFT},
	    {"WHEN", ALIGN_LEFT}, {"PAGER", ALIGN_LEFT}, {"ROUTE", ALIGN_LEFT},
	    {"ADDRESS", ALIGN_LEFT}};
	enum exit_status status = EXIT_DONE;
	struct fault fault = {0};
	millis date = clock_date();

	while (subcommand_option(settings, arguments, "w:") != 0)
		if (!snpp_date_parse(arguments->value, clock_date(), &date))
			die(EXIT_USAGE,
			    "-w %s: not a time such as \"2026-12-24 03:00\" or \"sat 03:00\"",
			    arguments->value);
	if (settings->pagers == NULL)
		die_usage("missing -c pagers-file");
	if (!snpp_directory_load(&directory, settings->pagers, &fault))
		die_fault(&fault);
	warn_of_risks(settings->pagers, date);

	table_start(&table, columns, COUNT_OF(columns));
	if (*operands_rest(arguments) == NULL)
		show_all(date);
	for (const char *name; (name = operand_next(arguments)) != NULL;)
		if (!show_name(name, date))
			status = EXIT_NO;
	table_finish(&table);
	return status;
}
