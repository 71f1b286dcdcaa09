#include "nvt/hosts.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { NAME, NUMBER, ADDRESS, FIRST_MODE, MOST_WORDS = FIRST_MODE + 3 };

/* How well a line fits: a better one replaces a worse. */
enum fit { FIT_NONE, FIT_NUMBER, FIT_NAME };

int
nvt_host_number(const char *word)
{
	const size_t digits = strspn(word, "0123456789abcdefABCDEF");

	if (digits == 0 || digits > 2 || word[digits] != '\0')
		return -1;
	return (int)strtol(word, NULL, 16);
}

static bool
read_mode(struct text *text, const char *word, struct nvt_host *host)
{
	if (strcasecmp(word, "OLD") == 0)
		host->old = true;
	else if (strcasecmp(word, "EBCDIC") == 0)
		host->ebcdic = true;
	else if (strcasecmp(word, "HALFDUP") == 0)
		host->half_duplex = true;
	else
		return text_mistake(text, "%s: not OLD, EBCDIC or HALFDUP",
		    word);
	return true;
}

static bool
read_host(struct text *text, char **words, size_t count, struct nvt_host *host)
{
	struct fault fault = {0};

	if (count <= ADDRESS)
		return text_mistake(text,
		    "a line is: name number address [mode ...], with - for no number");
	if (strcmp(words[NUMBER], "-") != 0 &&
	    nvt_host_number(words[NUMBER]) == -1)
		return text_mistake(text,
		    "%s: a host number is two hexadecimal digits, or -",
		    words[NUMBER]);
	if (!endpoint_parse(&host->endpoint, words[ADDRESS], NVT_PORT, &fault))
		return text_mistake(text, "%s", fault.text);
	for (size_t i = FIRST_MODE; i < count; i++)
		if (!read_mode(text, words[i], host))
			return false;
	return true;
}

static enum fit
fit_of(char **words, const char *wanted)
{
	const int number = nvt_host_number(wanted);

	if (strcasecmp(words[NAME], wanted) == 0)
		return FIT_NAME;
	return number != -1 && number == nvt_host_number(words[NUMBER])
	    ? FIT_NUMBER
	    : FIT_NONE;
}

bool
nvt_hosts_find(struct text *text, const char *wanted, struct nvt_host *found)
{
	enum fit best = FIT_NONE;
	char *words[MOST_WORDS];
	size_t count, line = 0;

	while ((count = text_words(text, words, COUNT_OF(words))) > 0) {
		struct nvt_host host = {0};

		if (!read_host(text, words, count, &host))
			return false;
		if (fit_of(words, wanted) > best) {
			best = fit_of(words, wanted);
			*found = host;
			line = text->line;
		}
	}
	if (best == FIT_NONE || text->fault->status != EXIT_DONE)
		return false;
	return strcmp(found->endpoint.host, "-") != 0 ||
	    fault_input(text->fault,
		"%s:%zu: %s has no address yet: put one in place of the -",
		text->name, line, wanted);
}
