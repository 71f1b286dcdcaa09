/*
 * The pattern is read as it stands. Each part of it turns the set of places
 * where a match could have got to into the set where it could be after that
 * part, so nothing is ever tried again from a place it has been.
 */
#include "nvt/pattern.h"

#include <ctype.h>
#include <stdint.h>
#include <string.h>

#include "base/status.h"
#include "base/utf8.h"

enum {
	DEPTH_MAX = 8,
	COUNT_MAX = 255,
	UNBOUNDED = NVT_PATTERN_LINE_MAX + COUNT_MAX + 1,
	ASCII = 128
};

/* Place n is just before character n. */
struct places {
	bool has[NVT_PATTERN_LINE_MAX + 1];
};

struct matcher {
	const char *next; /* in the pattern */
	const char *problem;
	unsigned depth;
	size_t length;
	uint32_t line[NVT_PATTERN_LINE_MAX];
};

static void alternatives(struct matcher *, struct places *);

static void
refuse(struct matcher *matcher, const char *problem)
{
	if (matcher->problem == NULL)
		matcher->problem = problem;
	matcher->next = "";
}

static bool
skip(struct matcher *matcher, const char *text)
{
	if (strncmp(matcher->next, text, strlen(text)) != 0)
		return false;
	matcher->next += strlen(text);
	return true;
}

static uint32_t
take(const char **text)
{
	uint32_t character = 0;

	if (**text != '\0')
		*text += utf8_decode_lenient(*text, strnlen(*text, UTF8_MAX),
		    &character);
	return character;
}

static int
isword(int character)
{
	return isalnum(character) || character == '_';
}

/* These two mark the places whose character is of a kind. */
static void
mark_range(const struct matcher *matcher, uint32_t low, uint32_t high,
    struct places *fits)
{
	for (size_t i = 0; i < matcher->length; i++)
		fits->has[i] |= matcher->line[i] >= low &&
		    matcher->line[i] <= high;
}

static void
mark_class(const struct matcher *matcher, int (*is)(int), struct places *fits)
{
	for (size_t i = 0; i < matcher->length; i++)
		fits->has[i] |= matcher->line[i] < ASCII &&
		    is((int)matcher->line[i]);
}

/* Moves each place over its character if that fits, or else drops it. */
static void
advance(const struct matcher *matcher, const struct places *fits, bool negated,
    struct places *places)
{
	for (size_t i = matcher->length; i > 0; i--)
		places->has[i] = places->has[i - 1] &&
		    fits->has[i - 1] != negated;
	places->has[0] = false;
}

static void
named_class(struct matcher *matcher, struct places *fits)
{
	static const struct {
		const char *name;
		int (*is)(int);
	} classes[] = {
	    {"alnum:]", isalnum},
	    {"alpha:]", isalpha},
	    {"blank:]", isblank},
	    {"cntrl:]", iscntrl},
	    {"digit:]", isdigit},
	    {"graph:]", isgraph},
	    {"lower:]", islower},
	    {"print:]", isprint},
	    {"punct:]", ispunct},
	    {"space:]", isspace},
	    {"upper:]", isupper},
	    {"xdigit:]", isxdigit},
	};

	for (size_t i = 0; i < COUNT_OF(classes); i++)
		if (skip(matcher, classes[i].name)) {
			mark_class(matcher, classes[i].is, fits);
			return;
		}
	refuse(matcher, "no such [:class:]");
}

/* A character in brackets, perhaps as [.c.] or [=c=]. */
static uint32_t
element(struct matcher *matcher)
{
	const bool wrapped = skip(matcher, "[.") || skip(matcher, "[=");
	const uint32_t character = take(&matcher->next);

	if (wrapped && !skip(matcher, ".]") && !skip(matcher, "=]"))
		refuse(matcher, "[. .] and [= =] hold one character");
	return character;
}

static void
range(struct matcher *matcher, struct places *fits)
{
	const uint32_t low = element(matcher);
	const bool has_end = strncmp(matcher->next, "-]", 2) != 0 &&
	    skip(matcher, "-");
	const uint32_t high = has_end ? element(matcher) : low;

	if (high == 0)
		refuse(matcher, "a [ has no ]");
	if (high < low)
		refuse(matcher, "a range runs backwards");
	mark_range(matcher, low, high, fits);
}

static void
brackets(struct matcher *matcher, struct places *places)
{
	const bool negated = skip(matcher, "^");
	struct places fits = {0};

	do {
		if (skip(matcher, "[:"))
			named_class(matcher, &fits);
		else
			range(matcher, &fits);
	} while (matcher->problem == NULL && !skip(matcher, "]"));
	advance(matcher, &fits, negated, places);
}

static void
literal(const struct matcher *matcher, uint32_t character, bool negated,
    struct places *places)
{
	struct places fits = {0};

	mark_range(matcher, character, character, &fits);
	advance(matcher, &fits, negated, places);
}

static void
escape(struct matcher *matcher, struct places *places)
{
	const uint32_t letter = take(&matcher->next);
	const int lower = letter < ASCII ? tolower((int)letter) : ' ';
	struct places fits = {0};

	if (letter == 'b') {
		mark_class(matcher, isword, &fits);
		for (size_t i = 0; i <= matcher->length; i++)
			places->has[i] &= fits.has[i] !=
			    (i > 0 && fits.has[i - 1]);
	} else if (lower == 'd' || lower == 's' || lower == 'w') {
		mark_class(matcher,
		    lower == 'd'       ? isdigit
			: lower == 's' ? isspace
				       : isword,
		    &fits);
		advance(matcher, &fits, isupper((int)letter) != 0, places);
	} else if (letter == 'n' || letter == 't') {
		literal(matcher, letter == 'n' ? '\n' : '\t', false, places);
	} else if (letter == 0 || isalnum(lower)) {
		refuse(matcher, "a \\ has no meaning there");
	} else {
		literal(matcher, letter, false, places);
	}
}

static void
keep_only(size_t place, struct places *places)
{
	const bool had = places->has[place];

	*places = (struct places){0};
	places->has[place] = had;
}

/* Adds the new places to all, and leaves only those that all lacked. */
static bool
gather(const struct matcher *matcher, struct places *all, struct places *new)
{
	bool grew = false;

	for (size_t i = 0; i <= matcher->length; i++) {
		new->has[i] &= !all->has[i];
		all->has[i] |= new->has[i];
		grew |= new->has[i];
	}
	return grew;
}

static unsigned
count(struct matcher *matcher, unsigned if_none)
{
	unsigned number = 0;

	if (!isdigit((unsigned char)*matcher->next))
		return if_none;
	while (isdigit((unsigned char)*matcher->next) && number <= COUNT_MAX)
		number = 10 * number + (take(&matcher->next) - '0');
	if (number > COUNT_MAX)
		refuse(matcher, "a count is 255 at most");
	return number;
}

/* Reads *, +, ? or {least,most}, if one is next. */
static void
repetition(struct matcher *matcher, unsigned *least, unsigned *most)
{
	const char sign = *matcher->next;

	if (sign == '\0' || strchr("*+?{", sign) == NULL)
		return;
	matcher->next++;
	*least = sign == '+';
	*most = sign == '?' ? 1 : UNBOUNDED;
	if (sign == '{') {
		*least = count(matcher, 0);
		*most = skip(matcher, ",") ? count(matcher, UNBOUNDED) : *least;
		if (!skip(matcher, "}") || *most < *least)
			refuse(matcher,
			    "a count is {n}, {least,} or {least,most}");
	}
	/* The shortest match and the longest are all one to a yes or no. */
	skip(matcher, "?");
}

/* NOLINTBEGIN(misc-no-recursion): groups nest, to DEPTH_MAX */
static void
group(struct matcher *matcher, struct places *places)
{
	if (++matcher->depth > DEPTH_MAX)
		refuse(matcher, "groups nest 8 deep at most");
	else
		alternatives(matcher, places);
	matcher->depth--;
	if (!skip(matcher, ")"))
		refuse(matcher, "a ( has no )");
}

static void
atom(struct matcher *matcher, struct places *places)
{
	const uint32_t character = take(&matcher->next);

	if (character == '(')
		group(matcher, places);
	else if (character == '[')
		brackets(matcher, places);
	else if (character == '\\')
		escape(matcher, places);
	else if (character == '^' || character == '$')
		keep_only(character == '^' ? 0 : matcher->length, places);
	else if (character == '.')
		literal(matcher, '\0', true, places);
	else if (character < ASCII && strchr("*+?{", (int)character) != NULL)
		refuse(matcher, "a *, +, ? or { has nothing to repeat");
	else
		literal(matcher, character, false, places);
}

/* An atom and its repetition, for which the atom is read again. */
static void
piece(struct matcher *matcher, struct places *places)
{
	const char *start = matcher->next;
	struct places reached = *places;
	unsigned least = 1, most = 1;

	atom(matcher, &reached);
	repetition(matcher, &least, &most);
	if (matcher->problem != NULL || most == 0)
		return;
	const char *end = matcher->next;
	if (least > 0)
		*places = (struct places){0};
	for (unsigned times = 1;; times++) {
		const struct places before = reached;

		if (times >= least &&
		    (!gather(matcher, places, &reached) || times == most))
			break;
		matcher->next = start;
		atom(matcher, &reached);
		if (times < least &&
		    memcmp(&before, &reached, sizeof before) == 0)
			times = least - 1;
	}
	matcher->next = end;
}

static void
alternatives(struct matcher *matcher, struct places *places)
{
	const struct places from = *places;

	*places = (struct places){0};
	do {
		struct places reached = from;

		/* A ) that closes nothing stands for itself. */
		while (strchr(matcher->depth > 0 ? "|)" : "|",
			   *matcher->next) == NULL)
			piece(matcher, &reached);
		gather(matcher, places, &reached);
	} while (skip(matcher, "|"));
}
/* NOLINTEND(misc-no-recursion) */

const char *
nvt_pattern_problem(const char *pattern)
{
	struct matcher matcher = {.next = pattern};

	alternatives(&matcher, &(struct places){0});
	return matcher.problem;
}

static bool
search(const char *pattern, const char *line, bool fold)
{
	struct matcher matcher = {.next = pattern};
	struct places places = {{true}};

	while (*line != '\0' && matcher.length < COUNT_OF(matcher.line)) {
		const uint32_t character = take(&line);

		matcher.line[matcher.length++] = fold && character < ASCII
		    ? (uint32_t)tolower((int)character)
		    : character;
		places.has[matcher.length] = true;
	}
	alternatives(&matcher, &places);
	return gather(&matcher, &(struct places){0}, &places);
}

bool
nvt_pattern_matches(const char *pattern, const char *line)
{
	return search(pattern, line, false);
}

bool
nvt_pattern_matches_any_case(const char *pattern, const char *line)
{
	return search(pattern, line, true);
}
