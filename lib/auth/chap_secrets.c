#include "auth/chap_secrets.h"

#include <ctype.h>
#include <string.h>

#include <skalibs/fmtscan.h>

/* Where we are in an entry, which a backslash may carry on to more lines. */
struct reader {
	struct text *text;
	const char *at;
};

static char
take_number(struct reader *reader, unsigned char base, int digits)
{
	unsigned value = 0, digit;

	while (digits-- > 0 &&
	    (digit = fmtscan_num((unsigned char)*reader->at, base)) < base) {
		value = value * base + digit;
		reader->at++;
	}
	return (char)value;
}

/* What follows a backslash, as pppd reads it. */
static char
take_escape(struct reader *reader)
{
	static const char letters[] = "abfnrst", codes[] = "\a\b\f\n\r \t";

	if (*reader->at >= '0' && *reader->at <= '7')
		return take_number(reader, 8, 3);
	const char c = *reader->at++, *letter = strchr(letters, c);
	if (c == 'x' && isxdigit((unsigned char)*reader->at))
		return take_number(reader, 16, 2);
	if (letter != NULL)
		return codes[letter - letters];
	return c;
}

static char
peek(struct reader *reader)
{
	while (reader->at[0] == '\\' && reader->at[1] == '\0') {
		const char *line = text_line(reader->text);

		reader->at = line != NULL ? line : "";
	}
	return *reader->at;
}

/* False at the end of the entry, or on a fault. */
static bool
take_word(struct reader *reader, char word[USER_SECRET_MAX + 1])
{
	size_t length = 0;
	char c, quote = 0;

	while (isblank((unsigned char)peek(reader)))
		reader->at++;
	if (*reader->at == '\0' || *reader->at == '#')
		return false;
	while ((c = peek(reader)) != '\0' && (quote || !strchr(" \t#", c))) {
		reader->at++;
		if (c == quote || (!quote && (c == '"' || c == '\''))) {
			quote ^= c;
			continue;
		}
		if (c == '\\' && (c = take_escape(reader)) == '\0')
			return text_mistake(reader->text, "a word holds a NUL");
		if (length == USER_SECRET_MAX)
			return text_mistake(reader->text,
			    "a word is over %d bytes", USER_SECRET_MAX);
		word[length++] = c;
	}
	word[length] = '\0';
	return !quote || text_mistake(reader->text, "a quote is not closed");
}

static bool
take_first_word(struct reader *reader, char word[USER_SECRET_MAX + 1])
{
	do
		reader->at = text_line(reader->text);
	while (reader->at != NULL && !take_word(reader, word));
	return reader->at != NULL;
}

bool
chap_secrets_indirect(struct text *text, char secret[USER_SECRET_MAX + 1])
{
	return take_first_word(&(struct reader){.text = text}, secret);
}

bool
chap_secrets_next(struct text *text, struct chap_secret *entry)
{
	struct reader reader = {.text = text};
	char address[USER_SECRET_MAX + 1];

	if (!take_first_word(&reader, entry->client))
		return false;
	if (!take_word(&reader, entry->server) ||
	    !take_word(&reader, entry->secret))
		return text_mistake(text, "expected client, server and secret");
	while (take_word(&reader, address))
		continue;
	return text->fault->status == EXIT_DONE;
}
