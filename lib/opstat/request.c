#include "opstat/request.h"

#include <string.h>
#include <strings.h>

#include "base/civil.h"
#include "base/number.h"

enum { SELECT_FIELDS = 9, LAST_SECOND = 86399 };

/* Appendix A has a LIST that leaves out the last two. */
enum { LIST_FIELDS_LEAST = 7 };

static const char bad_granularity[] =
    "the granularity must be seconds, or a time such as 15min";
static const char bad_date[] = "a date must be a real YYYY-MM-DD";
static const char bad_time[] = "a time must be HH:MM:SS, up to 23:59:59";

void
request_clean(char *line, size_t length)
{
	char *out = line;

	for (size_t i = 0; i < length; i++)
		if ((uint8_t)line[i] >= ' ' && line[i] != 0x7f)
			*out++ = line[i];
	*out = '\0';
}

/* Moves a quoted word over its opening quote. Returns what follows, or NULL. */
static char *
unquote(char *word)
{
	char *in = word + 1;

	for (; *in != '"' || in[1] == '"'; in += 1 + (*in == '"')) {
		if (*in == '\0')
			return NULL;
		*word++ = *in;
	}
	*word = '\0';
	return in + 1;
}

const char *
request_split(char *line, char **words, size_t most, size_t *count)
{
	for (*count = 0; *(line += strspn(line, " ")) != '\0';) {
		if (*count == most)
			return "too many arguments";
		words[(*count)++] = line;
		line = *line == '"' ? unquote(line) : line + strcspn(line, " ");
		if (line == NULL)
			return "a quote is not closed";
		if (*line == ' ')
			*line++ = '\0';
		else if (*line != '\0')
			return "a blank must follow a closing quote";
	}
	return NULL;
}

char *
request_quote(char out[REQUEST_QUOTED_BYTES], const char *name)
{
	const bool quoted = strpbrk(name, " \"") != NULL ||
	    strcmp(name, "END-LIST") == 0;
	char *at = out;

	if (quoted)
		*at++ = '"';
	for (; *name != '\0'; name++) {
		if (*name == '"')
			*at++ = '"';
		*at++ = *name;
	}
	if (quoted)
		*at++ = '"';
	*at = '\0';
	return out;
}

char *
request_answer(char *rest)
{
	rest += strspn(rest, " ");

	char *end = rest + strlen(rest);
	while (end > rest && end[-1] == ' ')
		*--end = '\0';
	if (*rest != '"')
		return *rest == '\0' ? NULL : rest;
	if (end - rest < 2 || end[-1] != '"')
		return NULL;
	end[-1] = '\0';
	return rest + 1;
}

/* Reads three numbers of a shape in which 0 stands for a digit. */
static bool
scan_three(const char *text, const char *shape, int *a, int *b, int *c)
{
	int *const numbers[] = {a, b, c};
	size_t which = 0;

	*a = *b = *c = 0;
	for (; *shape != '\0'; text++, shape++)
		if (*shape == '0' && *text >= '0' && *text <= '9')
			*numbers[which] = 10 * *numbers[which] + (*text - '0');
		else if (*shape != *text || ++which == COUNT_OF(numbers))
			return false;
	return *text == '\0';
}

static bool
parse_date(const char *text, int64_t *seconds)
{
	struct civil t = {0};

	return scan_three(text, "0000-00-00", &t.year, &t.month, &t.day) &&
	    civil_to_unix(&t, seconds);
}

static bool
parse_time(const char *text, int64_t *seconds)
{
	struct civil t = {.year = 1970, .month = 1, .day = 1};

	return scan_three(text, "00:00:00", &t.hour, &t.minute, &t.second) &&
	    civil_to_unix(&t, seconds);
}

/* SELECT begins with the same nine fields as LIST. */
static const char *
parse_field(struct pattern *pattern, size_t field, const char *word)
{
	switch (field) {
	case LIST_GRANULARITY:
		return series_parse_granularity(word, &pattern->id.granularity)
		    ? NULL
		    : bad_granularity;
	case LIST_START_DATE:
		return parse_date(word, &pattern->start_date) ? NULL : bad_date;
	case LIST_START_TIME:
		return parse_time(word, &pattern->start_time) ? NULL : bad_time;
	case LIST_END_DATE:
		return parse_date(word, &pattern->end_date) ? NULL : bad_date;
	case LIST_END_TIME:
		return parse_time(word, &pattern->end_time) ? NULL : bad_time;
	default:
		if (strlen(word) >= SERIES_NAME_BYTES)
			return "a name is longer than 255 bytes";
		memcpy(pattern->id.names[field], word, strlen(word) + 1);
		return NULL;
	}
}

const char *
request_list(struct pattern *pattern, char *const *words, size_t count)
{
	const char *problem = NULL;

	*pattern = (struct pattern){.end_time = LAST_SECOND};
	if (count < LIST_FIELDS_LEAST || count > LIST_FIELDS)
		return "LIST takes nine fields, each a value or *: network "
		       "device interface variable granularity start-date "
		       "start-time end-date end-time";
	for (size_t i = 0; i < count && problem == NULL; i++) {
		pattern->given[i] = strcmp(words[i], "*") != 0;
		if (pattern->given[i])
			problem = parse_field(pattern, i, words[i]);
	}
	return problem;
}

/* The place of a word in a table whose first entry stands for none. */
static size_t
find_keyword(const char *word, const char *const *table, size_t count)
{
	while (--count > 0 && strcasecmp(word, table[count]) != 0)
		continue;
	return count;
}

static const char *
parse_condition(struct query *query, char *const *words, size_t count)
{
	static const char *const conditions[] = {[CONDITION_LT] = "LT",
	    [CONDITION_EQ] = "EQ",
	    [CONDITION_LE] = "LE",
	    [CONDITION_GT] = "GT",
	    [CONDITION_NE] = "NE",
	    [CONDITION_GE] = "GE"};

	if (count != 4 || strcasecmp(words[0], "WITH") != 0 ||
	    strcasecmp(words[1], "DATA") != 0)
		return "after the range may come TOTAL or PEAK, and then WITH "
		       "DATA condition value";
	query->condition = (enum condition)find_keyword(words[2], conditions,
	    COUNT_OF(conditions));
	if (query->condition == CONDITION_NONE)
		return "the condition must be LE, GE, EQ, NE, LT or GT";
	if (!number_parse(words[3], 0, UINT64_MAX, &query->operand))
		return "the value must be a whole number within 64 bits";
	return NULL;
}

const char *
request_select(struct query *query, char *const *words, size_t count)
{
	static const char *const aggregates[] =
	    {[AGGREGATE_TOTAL] = "TOTAL", [AGGREGATE_PEAK] = "PEAK"};
	struct pattern fields = {0};
	size_t used;

	if (count < SELECT_FIELDS)
		return "SELECT takes network device interface variable "
		       "granularity start-date start-time end-date end-time";
	for (used = 0; used < SELECT_FIELDS; used++) {
		const char *problem = parse_field(&fields, used, words[used]);

		if (problem != NULL)
			return problem;
	}
	*query = (struct query){
	    .id = fields.id,
	    .from = fields.start_date + fields.start_time,
	    .to = fields.end_date + fields.end_time,
	};
	if (query->to < query->from)
		return "the range ends before it starts";
	if (used < count)
		query->aggregate = (enum aggregate)find_keyword(words[used],
		    aggregates, COUNT_OF(aggregates));
	used += query->aggregate != AGGREGATE_NONE;
	return used < count ? parse_condition(query, words + used, count - used)
			    : NULL;
}
