/* Which of a file's values are read, and as which variables. */
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/number.h"
#include "opstat/ingest_reader.h"

enum { LIST_BYTES = 200 };

size_t
ingest_find_source(const struct source *sources, size_t count, const char *name,
    size_t length)
{
	char word[SERIES_NAME_BYTES];
	uint64_t number;

	snprintf(word, sizeof word, "%.*s", (int)length, name);
	for (size_t i = 0; i < count && length > 0; i++)
		if (strcasecmp(sources[i].heading, word) == 0)
			return i;
	return number_parse(word, 1, count, &number) ? (size_t)number - 1
						     : count;
}

static const char *
list_usual(char out[LIST_BYTES], const struct source *sources, size_t count)
{
	size_t n = 0;

	*out = '\0';
	for (size_t i = 0; i < count && n < LIST_BYTES; i++) {
		const char *comma = n > 0 ? ", " : "";

		if (!sources[i].is_usual)
			continue;
		n += (size_t)(*sources[i].heading == '\0'
			? snprintf(out + n, LIST_BYTES - n, "%s%zu", comma,
			      i + 1)
			: snprintf(out + n, LIST_BYTES - n, "%s%s", comma,
			      sources[i].heading));
	}
	return out;
}

static size_t
item_length(const char *list)
{
	return strcspn(list, ",");
}

static const char *
next_item(const char *list)
{
	list += item_length(list);
	return *list == ',' ? list + 1 : NULL;
}

static size_t
count_items(const char *list)
{
	size_t count = 0;

	for (; list != NULL; list = next_item(list))
		count++;
	return count;
}

bool
ingest_was_given(const struct ingest *ingest, size_t which, const char *name)
{
	const char *given = ingest->options->names[which];

	if (given != NULL && strcmp(given, name) == 0)
		return true;
	for (; which == NAME_VARIABLE && given; given = next_item(given))
		if (item_length(given) == strlen(name) &&
		    strncmp(given, name, strlen(name)) == 0)
			return true;
	return false;
}

static bool
all_are_headings(const struct source *sources, size_t count, const char *list)
{
	for (; list != NULL; list = next_item(list)) {
		const size_t i =
		    ingest_find_source(sources, count, list, item_length(list));

		if (i == count || !sources[i].is_usual)
			return false;
	}
	return true;
}

/* Takes the next of the user's variables, if there are any. */
static bool
choose(const struct ingest *ingest, struct source *source, size_t total,
    const char **variables)
{
	const char *name = *variables ? *variables : source->usual_variable;

	if (name == NULL)
		return ingest_mistake(ingest, ingest_origin(ingest, 0),
		    "it does not name its variable%s: give -v ifInOctets%s, say",
		    total > 1 ? "s" : "", total > 1 ? ",ifOutOctets" : "");
	const size_t length = *variables && total > 1 ? item_length(name)
						      : strlen(name);
	if (length >= sizeof source->variable)
		return ingest_mistake(ingest, ingest_origin(ingest, 0),
		    "a variable's name is over %d bytes",
		    SERIES_NAME_BYTES - 1);
	memcpy(source->variable, name, length);
	source->variable[length] = '\0';
	if (*variables != NULL)
		*variables = next_item(*variables);
	return source->is_chosen = true;
}

static bool
choose_listed(const struct ingest *ingest, struct source *sources, size_t count,
    const char *columns, const char *variables)
{
	const size_t total = count_items(columns);
	char list[LIST_BYTES];

	for (; columns != NULL; columns = next_item(columns)) {
		const size_t length = item_length(columns);
		const size_t i =
		    ingest_find_source(sources, count, columns, length);

		if (i == count)
			return ingest_mistake(ingest, ingest_origin(ingest, 0),
			    "there is no column \"%.*s\"; its values are in: %s",
			    (int)length, columns,
			    list_usual(list, sources, count));
		if (sources[i].is_chosen)
			return ingest_mistake(ingest, ingest_origin(ingest, 0),
			    "the column \"%.*s\" is chosen twice", (int)length,
			    columns);
		if (!choose(ingest, &sources[i], total, &variables))
			return false;
	}
	return true;
}

bool
ingest_choose(const struct ingest *ingest, struct source *sources, size_t count)
{
	const char *variables = ingest->options->names[NAME_VARIABLE];
	const char *columns = ingest->options->columns;
	char list[LIST_BYTES];
	size_t total = 0;

	if (columns == NULL && variables != NULL &&
	    all_are_headings(sources, count, variables))
		columns = variables;
	for (size_t i = 0; i < count; i++)
		total += sources[i].is_usual;
	if (columns != NULL)
		total = count_items(columns);
	if (total == 0)
		return ingest_mistake(ingest, ingest_origin(ingest, 0),
		    "no column holds values: choose one with -c");
	if (variables != NULL && total > 1 && count_items(variables) != total)
		return ingest_mistake(ingest, ingest_origin(ingest, 0),
		    "it has %zu columns of values (%s): name as many variables, "
		    "as in -v a,b, or choose columns with -c",
		    total,
		    columns ? columns : list_usual(list, sources, count));
	if (columns != NULL)
		return choose_listed(ingest, sources, count, columns,
		    variables);
	for (size_t i = 0; i < count; i++)
		if (sources[i].is_usual &&
		    !choose(ingest, &sources[i], total, &variables))
			return false;
	return true;
}
