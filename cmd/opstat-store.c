/* Looks after a statistics store. */
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "base/log.h"
#include "base/number.h"
#include "base/program.h"
#include "opstat/check.h"
#include "opstat/date.h"
#include "opstat/drop.h"
#include "opstat/dump.h"
#include "opstat/salvage.h"

static const struct program opstat_store = {
    "opstat-store",
    "-d store check\n"
    "-d store drop [-N] [-n network] [-r device] [-i interface] [-v variable] "
    "[-g seconds] before\n"
    "-d store dump [-k]\n"
    "-d store restore [-x first|last] [file]",
    "Check a statistics store, drop old data, or dump and restore it as text.\n"
    "  -d store      the store; restore makes it\n"
    "drop removes what is before a UTC date (2026-01-01), older than an age\n"
    "(400d), or all:\n"
    "  -N            only say what would go\n"
    "  -n network    only from series that match this glob\n"
    "  -r device     the same\n"
    "  -i interface  the same\n"
    "  -v variable   the same\n"
    "  -g seconds    only from series of this granularity\n"
    "dump and restore:\n"
    "  -k            keep going, and leave out what is damaged\n"
    "  -x first|last of two values for one time, keep the stored or the new\n",
};

static const char *
plural(uint64_t count)
{
	return count == 1 ? "" : "s";
}

static void
complain(const struct series_id *id, const struct fault *problem)
{
	char label[SERIES_LABEL_BYTES];

	if (id == NULL)
		log_message("%s", problem->text);
	else
		log_message("%s, in %s %" PRIu32, problem->text,
		    series_label(label, id), id->granularity);
}

static enum exit_status
check(const char *path, struct arguments *arguments)
{
	struct check found = {.complain = complain};
	struct fault fault = {0};

	option_next(arguments, "");
	operands_end(arguments);

	struct store *store = store_open(path, &fault);
	if (store == NULL && fault.error == EBADMSG)
		die(EXIT_NO, "%s; dump -k saves the rest", fault.text);
	if (store == NULL || !check_store(store, &found, &fault))
		die_fault(&fault);
	store_close(store);
	if (found.problems > 0)
		die(EXIT_NO, "%" PRIu64 " problem%s; dump -k saves the rest",
		    found.problems, plural(found.problems));
	printf("ok: %" PRIu64 " series, %" PRIu64 " sample%s, %" PRIu64
	       " bytes",
	    found.series, found.samples, plural(found.samples), found.bytes);
	if (found.samples > 0)
		printf(" (%.2f a sample)",
		    (double)found.bytes / (double)found.samples);
	putchar('\n');
	return EXIT_DONE;
}

/* A bare number is refused: it could be a year, an age or a Unix time. */
static int64_t
parse_before(const char *text)
{
	const size_t length = strlen(text);
	struct date date;
	millis age;

	if (strcmp(text, "all") == 0)
		return SAMPLE_TIME_MAX;
	if (length > 0 && isalpha((unsigned char)text[length - 1]) &&
	    duration_parse(text, &age)) {
		/* Half a year in minutes would take nearly everything. */
		if (text[length - 1] == 'm')
			die_usage("%s could be minutes or months: use min or d",
			    text);
		return (clock_date() - age) / SECOND;
	}
	if (strspn(text, "0123456789") != 4 ||
	    date_parse(text, &(unsigned){DATE_YMD}, &date) != DATE_OK ||
	    date.has_unknown_zone)
		die_usage("%s is not a date such as 2026-01-01, an age such as "
			  "400d, or all",
		    text);
	return date.seconds < SAMPLE_TIME_MAX ? date.seconds : SAMPLE_TIME_MAX;
}

static void
read_drop_options(struct arguments *arguments, struct drop *request)
{
	static const char name_letters[] = "nriv";

	for (int letter; (letter = option_next(arguments, "Nn:r:i:v:g:")) != 0;)
		if (letter == 'N')
			request->is_rehearsal = true;
		else if (letter != 'g')
			request->globs[strchr(name_letters, letter) -
			    name_letters] = arguments->value;
		else if (!series_parse_granularity(arguments->value,
			     &request->granularity))
			die_usage("-g takes whole seconds, or a time such as "
				  "5min");
}

static enum exit_status
drop(const char *path, struct arguments *arguments)
{
	struct drop request = {0};
	struct fault fault = {0};

	read_drop_options(arguments, &request);
	request.until = parse_before(
	    operand_required(arguments, "date or age"));
	operands_end(arguments);
	if (!drop_samples(path, &request, &fault))
		die_fault(&fault);
	printf("%s %" PRIu64 " sample%s from %" PRIu64 " series\n",
	    request.is_rehearsal ? "would drop" : "dropped", request.samples,
	    plural(request.samples), request.series);
	return EXIT_DONE;
}

static enum exit_status
dump(const char *path, struct arguments *arguments)
{
	static char output[65536];
	struct fault fault = {0};
	uint64_t losses = 0;
	bool keeps_going = false;

	while (option_next(arguments, "k") != 0)
		keeps_going = true;
	operands_end(arguments);
	setvbuf(stdout, output, _IOFBF, sizeof output);

	struct store *store = keeps_going ? salvage_open(path, &losses, &fault)
					  : store_open(path, &fault);
	if (store == NULL || !dump_write(store, stdout, &fault))
		die_fault(&fault);
	store_close(store);
	if (losses == 0)
		return EXIT_DONE;
	log_message("%s is damaged, and the dump lacks what could not be read",
	    path);
	return EXIT_NO;
}

static enum import_policy
read_policy(struct arguments *arguments)
{
	enum import_policy policy = IMPORT_REFUSE;

	while (option_next(arguments, "x:") != 0)
		if (strcmp(arguments->value, "first") == 0)
			policy = IMPORT_FIRST;
		else if (strcmp(arguments->value, "last") == 0)
			policy = IMPORT_LAST;
		else
			die_usage("-x takes first or last");
	return policy;
}

static enum exit_status
restore(const char *path, struct arguments *arguments)
{
	static struct text text;
	const enum import_policy policy = read_policy(arguments);
	const char *file = operand_next(arguments);
	struct import_report report;
	struct fault fault = {0};

	operands_end(arguments);
	if (!text_open(&text, file ? file : "-", &fault))
		die_fault(&fault);

	struct import *import = import_open(path, policy, &report, &fault);
	if (import != NULL && dump_read(&text, import))
		import_commit(import);
	import_close(import);
	if (report.refused && report.conflict.origin > 0)
		die(EXIT_USAGE,
		    "%s:%" PRIu64 ": %s; -x first or -x last picks one",
		    text.name, report.conflict.origin, fault.text);
	if (!text_close(&text))
		die_fault(&fault);
	if (report.warning.status != EXIT_DONE)
		log_message("warning: %s", report.warning.text);
	printf("restored %" PRIu64 " sample%s; %" PRIu64
	       " already there, %" PRIu64 " in conflict\n",
	    report.added, plural(report.added), report.repeated,
	    report.resolved);
	return EXIT_DONE;
}

int
main(int argc, char **argv)
{
	static const struct {
		const char *name;
		enum exit_status (*run)(const char *path, struct arguments *);
	} commands[] = {
	    {"check", check},
	    {"drop", drop},
	    {"dump", dump},
	    {"restore", restore},
	};
	struct arguments arguments;
	const char *path = NULL;

	program_start(&opstat_store, &arguments, argc, argv);
	while (option_next(&arguments, "d:") != 0)
		path = arguments.value;
	if (path == NULL)
		die_usage("missing -d store");

	const char *name = operand_required(&arguments, "command");
	for (size_t i = 0; i < COUNT_OF(commands); i++)
		if (strcmp(name, commands[i].name) == 0)
			return program_finish(
			    commands[i].run(path, &arguments));
	die_usage("unknown command %s", name);
}
