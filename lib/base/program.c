#include "base/program.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <skalibs/djbunix.h>
#include <skalibs/strerr.h>

#include "base/log.h"
#include "base/number.h"

static const struct program *self;

void
program_start(const struct program *program, struct arguments *arguments,
    int argc, char **argv)
{
	self = program;
	PROG = program->name;
	*arguments = (struct arguments){
	    .count = argc,
	    .words = (const char *const *)argv,
	    .parser = SUBGETOPT_ZERO,
	};
	if (!fd_sanitize())
		die_system("cannot open /dev/null");
	log_start();
}

int
program_finish(enum exit_status status)
{
	if (fflush(stdout) == EOF || ferror(stdout))
		die_system("cannot write to standard output");
	return (int)status;
}

static void
print_usage(FILE *out)
{
	const char *form = self->usage;

	for (const char *lead = "usage:";; lead = "") {
		const size_t length = strcspn(form, "\n");

		fprintf(out, "%6s %s %.*s\n", lead, self->name, (int)length,
		    form);
		if (form[length] == '\0')
			return;
		form += length + 1;
	}
}

static _Noreturn void
answer_help(void)
{
	print_usage(stdout);
	printf("\n%s", self->help);
	exit(program_finish(EXIT_DONE));
}

static _Noreturn void
answer_version(void)
{
	printf("%s (nocutils) %s\n", self->name, VERSION);
	exit(program_finish(EXIT_DONE));
}

static void
answer_long_option(const char *word)
{
	if (word == NULL || strncmp(word, "--", 2) != 0 || word[2] == '\0')
		return;
	if (strcmp(word, "--help") == 0)
		answer_help();
	if (strcmp(word, "--version") == 0)
		answer_version();
	die_usage("unknown option %s", word);
}

int
option_next(struct arguments *arguments, const char *letters)
{
	subgetopt *parser = &arguments->parser;

	answer_long_option(*operands_rest(arguments));
	const int letter =
	    subgetopt_r(arguments->count, arguments->words, letters, parser);
	if (letter == -1)
		return 0;
	if (letter != '?' && letter != ':') {
		arguments->value = parser->arg;
		arguments->letter = letter;
		return letter;
	}
	if (parser->problem == 'h')
		answer_help();
	if (parser->problem == 'V')
		answer_version();
	if (parser->problem != ':' && strchr(letters, parser->problem) != NULL)
		die_usage("-%c needs a value", parser->problem);
	die_usage("unknown option -%c", parser->problem);
}

uint64_t
option_number(const struct arguments *arguments, uint64_t least, uint64_t most)
{
	uint64_t number;

	if (!number_parse(arguments->value, least, most, &number))
		die(EXIT_USAGE,
		    "-%c %s: not a number from %" PRIu64 " to %" PRIu64,
		    arguments->letter, arguments->value, least, most);
	return number;
}

millis
option_duration(const struct arguments *arguments)
{
	millis duration;

	if (!duration_parse(arguments->value, &duration) || duration == 0)
		die(EXIT_USAGE,
		    "-%c %s: not a time above zero, such as 30, 0.5 or 10m",
		    arguments->letter, arguments->value);
	return duration;
}

const char *const *
operands_rest(const struct arguments *arguments)
{
	const int next = arguments->parser.ind;

	return arguments->words +
	    (next < arguments->count ? next : arguments->count);
}

const char *
operand_next(struct arguments *arguments)
{
	const char *operand = *operands_rest(arguments);

	if (operand != NULL)
		arguments->parser.ind++;
	return operand;
}

const char *
operand_required(struct arguments *arguments, const char *what)
{
	const char *operand = operand_next(arguments);

	if (operand == NULL)
		die_usage("missing %s", what);
	return operand;
}

void
operands_end(struct arguments *arguments)
{
	const char *extra = operand_next(arguments);

	if (extra != NULL)
		die_usage("unexpected argument %s", extra);
}

void
die(enum exit_status status, const char *format, ...)
{
	va_list values;

	va_start(values, format);
	log_vmessage(format, values);
	va_end(values);
	exit((int)status);
}

void
die_fault(const struct fault *fault)
{
	/* A fault that nobody set must not pass for success. */
	die(fault->status == EXIT_DONE ? EXIT_SYSTEM : fault->status, "%s",
	    fault->text);
}

void
die_usage(const char *format, ...)
{
	va_list values;

	va_start(values, format);
	log_vmessage(format, values);
	va_end(values);
	print_usage(stderr);
	exit(EXIT_USAGE);
}

void
die_system(const char *format, ...)
{
	const int error = errno;
	char what[1024];
	va_list values;

	va_start(values, format);
	vsnprintf(what, sizeof what, format, values);
	va_end(values);
	die(EXIT_SYSTEM, "%s: %s", what, strerror(error));
}
