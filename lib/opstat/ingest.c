#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "opstat/feed.h"
#include "opstat/ingest_reader.h"

enum { GLANCE_BYTES = 4096, MRTG_HEAD_FIELDS = 3, MRTG_ROW_FIELDS = 5 };

static const char blanks[] = " \t\n", digits[] = "0123456789";

bool
ingest_mistake(const struct ingest *ingest, uint64_t origin, const char *format,
    ...)
{
	const char *const *files = genalloc_s(const char *, &ingest->files);
	const size_t line =
	    (size_t)(origin & (((uint64_t)1 << ORIGIN_LINE_BITS) - 1));
	char message[sizeof ingest->fault->text];
	va_list values;

	va_start(values, format);
	vsnprintf(message, sizeof message, format, values);
	va_end(values);
	if (line == 0)
		return fault_input(ingest->fault, "%s: %s",
		    files[origin >> ORIGIN_LINE_BITS], message);
	return fault_input(ingest->fault, "%s:%zu: %s",
	    files[origin >> ORIGIN_LINE_BITS], line, message);
}

void
ingest_note(const struct ingest *ingest, const char *format, ...)
{
	char message[sizeof ingest->fault->text];
	va_list values;

	va_start(values, format);
	vsnprintf(message, sizeof message, format, values);
	va_end(values);
	ingest->sink->note(message);
}

bool
ingest_no_memory(const struct ingest *ingest)
{
	errno = ENOMEM;
	return fault_system(ingest->fault, "cannot hold the input");
}

static const char *
skip_comments(const char *at)
{
	while (*(at += strspn(at, blanks)) == '#')
		at += strcspn(at, "\n");
	return at;
}

static bool
begins(const char *text, const char *word)
{
	return strncmp(text, word, strlen(word)) == 0;
}

/* Steps over a line, and counts its fields if all are whole numbers. */
static size_t
count_numbers(const char **at)
{
	size_t count = 0;

	*at = skip_comments(*at);
	for (size_t n; (n = strspn(*at + (**at == '-'), digits)) > 0; count++) {
		*at += n + (**at == '-');
		*at += strspn(*at, " \t");
	}
	return **at == '\n' || **at == '\0' ? count : 0;
}

/* RFC 1404's label begins with two times, and its bandwidth has a unit. */
static enum ingest_format
recognise_rfc(const char *at)
{
	if (!begins(at, "BEGIN_LABEL"))
		return strstr(at, "bps") != NULL ? INGEST_1404 : INGEST_1857;
	at += strlen("BEGIN_LABEL");
	for (int times = 0; times < 2; times++) {
		at = skip_comments(at);
		at = skip_comments(at + (*at == ','));
		if (strspn(at, digits) == 0)
			return INGEST_1857;
		at += strspn(at, digits);
	}
	return INGEST_1404;
}

static enum ingest_format
recognise(const char *text, size_t length)
{
	char glance[GLANCE_BYTES];

	length = length < sizeof glance ? length : sizeof glance - 1;
	memcpy(glance, text, length);
	glance[length] = '\0';

	const char *at = skip_comments(glance);
	if (*at == '<')
		return INGEST_RRD;
	if (begins(at, "BEGIN_"))
		return recognise_rfc(at);
	if (count_numbers(&at) != MRTG_HEAD_FIELDS)
		return INGEST_CSV;
	return count_numbers(&at) == MRTG_ROW_FIELDS ? INGEST_MRTG : INGEST_CSV;
}

/* The other formats say for themselves what their values and times are. */
static bool
check_options_apply(const struct ingest *ingest, enum ingest_format format)
{
	const struct ingest_options *options = ingest->options;

	if (options->columns != NULL &&
	    (format == INGEST_1404 || format == INGEST_1857))
		return ingest_mistake(ingest, ingest_origin(ingest, 0),
		    "it has no columns for -c: choose variables with -v");
	if (options->kind < VALUES_COUNTER && !options->has_unit &&
	    !options->times_are_starts)
		return true;
	return ingest_mistake(ingest, ingest_origin(ingest, 0),
	    "-b, -u and -k counter are for CSV, which this is not");
}

static bool
read_format(struct ingest *ingest, enum ingest_format format)
{
	if (format == INGEST_CSV)
		return ingest_csv(ingest);
	if (!check_options_apply(ingest, format))
		return false;
	if (format == INGEST_MRTG)
		return ingest_mrtg(ingest);
	if (format == INGEST_RRD)
		return ingest_rrd(ingest);
	return ingest_rfc(ingest, format);
}

/* Says what to do with a file that turned out not to be text. */
static bool
advise(const struct ingest *ingest)
{
	static const struct {
		const char *suffix, *remedy;
	} binaries[] = {{".rrd", "give what rrdtool dump prints of it"},
	    {".gz", "unpack it first"}, {".zip", "unpack it first"},
	    {".xlsx", "save it as CSV"}, {".xls", "save it as CSV"},
	    {".ods", "save it as CSV"}};
	const char *name = ingest->text->name, *suffix = strrchr(name, '.');

	for (size_t i = 0; i < COUNT_OF(binaries) && suffix != NULL; i++)
		if (strcasecmp(suffix, binaries[i].suffix) == 0) {
			*ingest->fault = (struct fault){0};
			fault_input(ingest->fault, "%s is not text: %s", name,
			    binaries[i].remedy);
		}
	return false;
}

bool
ingest_file(struct ingest *ingest, struct text *text)
{
	enum ingest_format format = ingest->options->format;
	const char *start = text_peek(text, GLANCE_BYTES);

	ingest->text = text;
	if (!genalloc_append(const char *, &ingest->files, &text->name))
		return ingest_no_memory(ingest);
	if (start == NULL && text->decoder.problem != NULL)
		return advise(ingest);
	if (start == NULL)
		return fault_input(ingest->fault, "%s is empty", text->name);
	if (format == INGEST_ANY)
		format = recognise(start, text->length);
	return read_format(ingest, format) &&
	    ingest->fault->status == EXIT_DONE && feeds_end_file(ingest);
}

bool
ingest_finish(struct ingest *ingest)
{
	return feeds_finish(ingest);
}

void
ingest_free(struct ingest *ingest)
{
	feeds_free(ingest);
	genalloc_free(const char *, &ingest->files);
}
