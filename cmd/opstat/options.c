#include "options.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "base/number.h"
#include "base/program.h"
#include "source.h"

#define DEFAULT_STORE "/var/lib/nocutils/stats"

static const struct program program = {"opstat",
    "[-s host[:port] | -d store] list [name ...]\n"
    "[-s host[:port] | -d store] get [-r range] [-g time [-m total|peak]] [-w test] name ...\n"
    "[-s host[:port] | -d store] report [-r range] [-g time [-m total]] [name ...]",
    "Lists the series, prints their samples, or reports their total, mean, peak\n"
    "and 95th percentile. The names are a network, a device, an interface and\n"
    "variables. They may be globs, and those left out match all; report takes\n"
    "one variable for in and one for out (default ifInOctets ifOutOctets).\n"
    "\n"
    "  -d store        read this store (default $OPSTAT_STORE, else\n"
    "                  " DEFAULT_STORE ")\n"
    "  -s host[:port]  ask this server (default $OPSTAT_SERVER; port " OPSTAT_PORT
    ")\n"
    "  -u user         log in as this user (default anonymous)\n"
    "  -a type         by none, password (default with -u), skey or totp\n"
    "  -p file         the secret is in this file (else $OPSTAT_PASSWORD, or ask)\n"
    "  -t time         wait this long for the server (default 60)\n"
    "\n"
    "  -r range        2026-11, yesterday, 24h, last-month or A..B, in UTC\n"
    "  -g time         one row for each such interval: 5m, 1h, 1d\n"
    "  -m total|peak   of the samples in it (default total)\n"
    "  -w test         only rows whose value passes: 'gt 1000', '<=5'\n"
    "  -b              the counters count octets, whatever their names\n"
    "  -f format       table, plain, csv, json or openmetrics\n"
    "                  (default: table on a terminal, else plain)\n"};

static const char *const commands[] = {"list", "get", "report", NULL};
static const char *const formats[] = {"table", "plain", "csv", "json",
    "openmetrics", NULL};
static const char *const aggregates[] = {"", "total", "peak", NULL};
static const char *const condition_signs[] = {"", "<", "=", "<=", ">",
    "!=", ">=", NULL};
const char *const condition_names[] = {"", "LT", "EQ", "LE", "GT", "NE", "GE",
    NULL};

/* The place in a list of the first `length` bytes of a word, or -1. */
static int
find_word(const char *const *list, const char *word, size_t length)
{
	for (int i = 0; length > 0 && list[i] != NULL; i++)
		if (strlen(list[i]) == length &&
		    strncasecmp(list[i], word, length) == 0)
			return i;
	return -1;
}

static int
choose(const char *const *list, const char *word, const char *choices)
{
	const int found = find_word(list, word, strlen(word));

	if (found == -1)
		die_usage("%s is not %s", word, choices);
	return found;
}

static const char *
name(const char *word)
{
	if (*word == '\0' || strlen(word) >= SERIES_NAME_BYTES ||
	    strpbrk(word, "\r\n") != NULL)
		die(EXIT_USAGE,
		    "\"%s\" is not a name: one line of 1 to 255 bytes", word);
	return word;
}

static void
take_condition(struct options *options, const char *test)
{
	const size_t length = strcspn(test, " 0123456789");
	const char *number = test + length + strspn(test + length, " ");
	int found = find_word(condition_names, test, length);

	if (found == -1)
		found = find_word(condition_signs, test, length);
	if (found == -1 ||
	    !number_parse(number, 0, UINT64_MAX, &options->operand))
		die(EXIT_USAGE,
		    "-w %s: not lt, le, eq, ne, ge or gt and a whole number",
		    test);
	options->condition = (enum condition)found;
}

static void
take_query_option(struct options *options, int letter, const char *value)
{
	const char *problem;

	switch (letter) {
	case 'r':
		problem = period_parse(&options->period, value,
		    clock_date() / SECOND);
		if (problem != NULL)
			die(EXIT_USAGE, "-r %s: %s", value, problem);
		break;
	case 'g':
		if (!series_parse_granularity(value, &options->granularity))
			die(EXIT_USAGE,
			    "-g %s: not a time such as 300, 5m or 1d", value);
		break;
	case 'm':
		options->aggregate =
		    (enum aggregate)choose(aggregates, value, "total or peak");
		break;
	case 'w':
		take_condition(options, value);
		break;
	case 'b':
		options->octets = true;
		break;
	case 'f':
		options->format = (enum format)choose(formats, value,
		    "table, plain, csv, json or openmetrics");
		break;
	}
}

static void
take_option(struct options *options, const struct arguments *arguments)
{
	const char *value = arguments->value;

	switch (arguments->letter) {
	case 'd':
		options->store = value;
		break;
	case 's':
		options->server = value;
		break;
	case 'u':
		options->user = name(value);
		break;
	case 'a':
		options->login_type = name(value);
		break;
	case 'p':
		options->secret_file = value;
		break;
	case 't':
		options->timeout = option_duration(arguments);
		break;
	default:
		take_query_option(options, arguments->letter, value);
	}
}

/* Options may stand anywhere before a `--`. */
static const char *
next_word(struct options *options, struct arguments *arguments, bool *ended)
{
	const char *word;

	while (!*ended && (word = *operands_rest(arguments)) != NULL) {
		*ended = strcmp(word, "--") == 0;
		if (option_next(arguments, "d:s:u:a:p:t:r:g:m:w:bf:") == 0)
			break;
		take_option(options, arguments);
	}
	return operand_next(arguments);
}

static const char *
from_environment(const char *name)
{
	const char *value = getenv(name);

	return value != NULL && *value != '\0' ? value : NULL;
}

static void
choose_source(struct options *options)
{
	if (options->store == NULL && options->server == NULL) {
		options->server = from_environment("OPSTAT_SERVER");
		if (options->server == NULL)
			options->store = from_environment("OPSTAT_STORE");
	}
	if (options->store != NULL && options->server != NULL)
		die_usage("give -d or -s, not both");
	if (options->server == NULL && options->user != NULL)
		die_usage("-u needs -s");
	if (options->store == NULL && options->server == NULL)
		options->store = DEFAULT_STORE;
	if (options->login_type == NULL)
		options->login_type = options->user != NULL ? "password"
							    : "none";
	if (options->user == NULL)
		options->user = "anonymous";
}

static void
check_command(const struct options *options)
{
	if (options->command != COMMAND_GET &&
	    (options->aggregate == AGGREGATE_PEAK ||
		options->condition != CONDITION_NONE))
		die_usage("-m peak and -w are for get");
	if (options->aggregate != AGGREGATE_NONE && options->granularity == 0)
		die_usage("-m needs -g");
	if (options->command == COMMAND_GET && options->name_count == 0)
		die_usage("missing network; '*' is every one");
	if (options->command == COMMAND_REPORT &&
	    options->name_count > NAME_VARIABLE + 2)
		die_usage(
		    "report takes two variables at most; a range follows -r");
}

void
options_read(struct options *options, int argc, char **argv)
{
	struct arguments arguments;
	bool ended = false;

	program_start(&program, &arguments, argc, argv);
	*options = (struct options){.timeout = 60 * SECOND,
	    .period = PERIOD_ALL,
	    .format = isatty(STDOUT_FILENO) ? FORMAT_TABLE : FORMAT_PLAIN};

	const char *word = next_word(options, &arguments, &ended);
	if (word == NULL)
		die_usage("missing list, get or report");
	options->command =
	    (enum command)choose(commands, word, "list, get or report");
	while ((word = next_word(options, &arguments, &ended)) != NULL) {
		if (options->name_count == COUNT_OF(options->names))
			die_usage("more than %d variables", VARIABLES_MAX);
		options->names[options->name_count++] = name(word);
	}
	choose_source(options);
	check_command(options);
}
