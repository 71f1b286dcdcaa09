#include "base/glob.h"

#include <string.h>

#include "base/utf8.h"

static uint32_t
take(const char **text)
{
	uint32_t character;

	*text +=
	    utf8_decode_lenient(*text, strnlen(*text, UTF8_MAX), &character);
	return character;
}

static uint32_t
take_literal(const char **pattern)
{
	if ((*pattern)[0] == '\\' && (*pattern)[1] != '\0')
		++*pattern;
	return take(pattern);
}

/* Returns what follows the set that starts there, or NULL if it is open. */
static const char *
match_set(const char *set, uint32_t character, bool *matched)
{
	const bool negated = *set == '!' || *set == '^';
	bool found = false;

	set += negated;
	do {
		if (*set == '\0')
			return NULL;
		const uint32_t low = take_literal(&set);
		uint32_t high = low;

		if (set[0] == '-' && set[1] != ']' && set[1] != '\0') {
			set++;
			high = take_literal(&set);
		}
		found |= low <= character && character <= high;
	} while (*set != ']');
	*matched = found != negated;
	return set + 1;
}

/* Moves past one element, which is not a star. */
static bool
match_one(const char **pattern, uint32_t character)
{
	const char *rest = *pattern + 1;
	bool matched = true;

	if (**pattern == '\0')
		return false;
	if (**pattern == '[')
		rest = match_set(rest, character, &matched);
	else if (**pattern != '?')
		rest = NULL;
	if (rest == NULL)
		return take_literal(pattern) == character;
	*pattern = rest;
	return matched;
}

/* Only the last star ever needs to take more, so the time is quadratic. */
bool
glob_matches(const char *pattern, const char *text)
{
	const char *after_star = NULL, *star_end = NULL;

	while (*text != '\0') {
		if (*pattern == '*') {
			after_star = ++pattern;
			star_end = text;
		} else if (!match_one(&pattern, take(&text))) {
			if (after_star == NULL)
				return false;
			take(&star_end);
			pattern = after_star;
			text = star_end;
		}
	}
	return pattern[strspn(pattern, "*")] == '\0';
}
