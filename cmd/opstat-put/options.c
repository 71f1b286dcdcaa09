#include <string.h>
#include <strings.h>

#include "opstat/date.h"
#include "put.h"

static const struct program program = {"opstat-put",
    "-d store [-n network -r device -i interface -v variable] [-g seconds] "
    "[option ...] [file ...]",
    "Stores samples from CSV, RFC 1404 or 1857 text, an MRTG log or the XML of\n"
    "rrdtool dump: all of them, or none. With no file it reads stdin.\n"
    "\n"
    "  -d store      the store, which is made if need be\n"
    "  -n network    the series' names, where the file does not have them\n"
    "  -r device\n"
    "  -i interface\n"
    "  -v variable   for several columns, a list: ifInOctets,ifOutOctets\n"
    "  -g seconds    the granularity (default: found from the times)\n"
    "  -k kind       the values are: increase (default), counter, counter32,\n"
    "                counter64 or gauge\n"
    "  -x choice     of two values for one time, take: first, last or sum\n"
    "  -c columns    read only these, by heading or number\n"
    "  -f format     csv, 1404, 1857, mrtg or rrd (default: recognised)\n"
    "  -F            keep an MRTG log's zero and repeated filler\n"
    "  -N            say what the files hold, and store nothing\n"
    "  -q            print no summary\n"
    "For CSV, where the file does not tell:\n"
    "  -D style      dates are dmy, mdy, ymd, epoch or serial\n"
    "  -z zone       times are in Europe/Berlin, +02:00, local... (default UTC)\n"
    "  -b            a time is its interval's beginning, not its end\n"
    "  -u unit       values are in kB, MiB, bit/s, Mbit/s...\n"
    "  -m mark       the decimal mark is a point or a comma\n"
    "  -s character  the separator, or tab or space\n"
    "  -T column     the column of times\n"};

struct choice {
	const char *word;
	int value;
};

static const struct choice kinds[] = {{"increase", VALUES_INCREASE},
    {"counter", VALUES_COUNTER}, {"counter32", VALUES_COUNTER32},
    {"counter64", VALUES_COUNTER64}, {"gauge", VALUES_GAUGE}, {0}};

static const struct choice policies[] = {{"first", IMPORT_FIRST},
    {"last", IMPORT_LAST}, {"sum", IMPORT_SUM}, {0}};

static const struct choice formats[] = {{"csv", INGEST_CSV},
    {"1404", INGEST_1404}, {"1857", INGEST_1857}, {"mrtg", INGEST_MRTG},
    {"rrd", INGEST_RRD}, {0}};

static const struct choice styles[] = {{"dmy", DATE_DMY}, {"mdy", DATE_MDY},
    {"ymd", DATE_YMD}, {"epoch", DATE_EPOCH}, {"serial", DATE_SERIAL}, {0}};

static const struct choice marks[] = {{"point", '.'}, {"comma", ','},
    {".", '.'}, {",", ','}, {0}};

static const struct choice separators[] = {{"tab", '\t'}, {"\\t", '\t'},
    {"space", ' '}, {0}};

static _Noreturn void
die_value(const struct arguments *arguments, const char *wanted)
{
	die(EXIT_USAGE, "-%c takes %s, not \"%s\"", arguments->letter, wanted,
	    arguments->value);
}

static int
choose(const struct arguments *arguments, const struct choice *choices,
    const char *wanted)
{
	for (; choices->word != NULL; choices++)
		if (strcasecmp(arguments->value, choices->word) == 0)
			return choices->value;
	die_value(arguments, wanted);
}

static char
choose_separator(const struct arguments *arguments)
{
	if (strlen(arguments->value) == 1 && *arguments->value != '"')
		return *arguments->value;
	return (char)choose(arguments, separators, "a character, tab or space");
}

static void
take_csv_option(struct ingest_options *options, const struct arguments *given)
{
	switch (given->letter) {
	case 'D':
		options->date_style = (unsigned)choose(given, styles,
		    "dmy, mdy, ymd, epoch or serial");
		break;
	case 'z':
		if (!zone_choose(&options->zone, given->value))
			die_value(given,
			    "an offset, local, or a zone in /usr/share/zoneinfo");
		break;
	case 'b':
		options->times_are_starts = true;
		break;
	case 'u':
		options->has_unit = true;
		if (!traffic_unit_parse(given->value, &options->unit))
			die_value(given, "a unit such as B, MiB or Mbit/s");
		break;
	case 'm':
		options->decimal_mark =
		    (char)choose(given, marks, "point or comma");
		break;
	case 's':
		options->separator = choose_separator(given);
		break;
	default:
		options->time_column = given->value;
	}
}

static void
take_name(struct ingest_options *options, size_t which, const char *name)
{
	struct fault fault = {0};

	/* A list of variables is checked name by name, later. */
	if ((which != NAME_VARIABLE || strchr(name, ',') == NULL) &&
	    !series_set_name(&(struct series_id){0}, which, name, &fault))
		die_fault(&fault);
	options->names[which] = name;
}

static void
take_option(struct ingest_options *options, const struct arguments *given)
{
	static const char name_letters[] = "nriv";
	const char *name = strchr(name_letters, given->letter);

	if (name != NULL) {
		take_name(options, (size_t)(name - name_letters), given->value);
		return;
	}
	switch (given->letter) {
	case 'g':
		if (!series_parse_granularity(given->value,
			&options->granularity))
			die_value(given, "whole seconds, such as 300 or 5min");
		break;
	case 'k':
		options->kind = (enum value_kind)choose(given, kinds,
		    "increase, counter, counter32, counter64 or gauge");
		break;
	case 'x':
		options->policy = (enum import_policy)choose(given, policies,
		    "first, last or sum");
		break;
	case 'f':
		options->format = (enum ingest_format)choose(given, formats,
		    "csv, 1404, 1857, mrtg or rrd");
		break;
	case 'c':
		options->columns = given->value;
		break;
	case 'F':
		options->keep_filler = true;
		break;
	default:
		take_csv_option(options, given);
	}
}

void
read_options(struct put_options *options, struct arguments *arguments, int argc,
    char **argv)
{
	const struct ingest_options *ingest = &options->ingest;
	int letter;

	program_start(&program, arguments, argc, argv);
	while ((letter = option_next(arguments,
		    "d:n:r:i:v:g:k:x:c:f:FNqD:z:bu:m:s:T:")) != 0)
		if (letter == 'd')
			options->store = arguments->value;
		else if (letter == 'N')
			options->is_trial = true;
		else if (letter == 'q')
			options->is_quiet = true;
		else
			take_option(&options->ingest, arguments);
	if (options->store == NULL && !options->is_trial)
		die_usage("missing -d store");
	if (ingest->kind >= VALUES_COUNTER &&
	    (ingest->policy == IMPORT_SUM || ingest->times_are_starts))
		die(EXIT_USAGE,
		    "a counter is read at an instant: "
		    "-b and -x sum do not go with it");
}
