#include "base/words.h"

#include <string.h>

static size_t
blank_length(const char *at)
{
	if (*at == ' ' || *at == '\t')
		return 1;
	return at[0] == '\xc2' && at[1] == '\xa0' ? 2 : 0;
}

static char *
skip_blanks(char *at)
{
	while (blank_length(at) > 0)
		at += blank_length(at);
	return at;
}

/* Unquotes the word in place. Returns where the next starts, or NULL. */
static char *
take_word(char *at)
{
	char *out = at, quote = 0;

	for (; *at != '\0' && (quote != 0 || blank_length(at) == 0); at++)
		if (*at == quote)
			quote = 0;
		else if (quote == 0 && (*at == '"' || *at == '\''))
			quote = *at;
		else if (*at == '\\' && quote != '\'' && at[1] != '\0')
			*out++ = *++at;
		else
			*out++ = *at;
	at = skip_blanks(at);
	*out = '\0';
	return quote == 0 ? at : NULL;
}

const char *
words_split(char *line, char **words, size_t most, size_t *count)
{
	*count = 0;
	for (line = skip_blanks(line); *line != '\0' && *line != '#';) {
		if (*count == most)
			return "too many words";
		words[(*count)++] = line;
		line = take_word(line);
		if (line == NULL)
			return "a quote is not closed";
	}
	return NULL;
}

char *
words_trim(char *text)
{
	char *start = skip_blanks(text), *end = start;

	for (char *at = start; *at != '\0'; at = skip_blanks(end))
		end = at + 1;
	*end = '\0';
	return start;
}
