#include "opstat/csv.h"

#include <stdbool.h>
#include <string.h>

#include "base/words.h"

static bool
is_blank(char c)
{
	return c == ' ' || c == '\t';
}

static bool
ends_cell(char c, char separator)
{
	return c == '\0' || c == separator || (c == '\t' && separator == ' ');
}

/* Past the quote that closes the one at `at`, or NULL. */
static char *
quote_end(char *at)
{
	do
		at = strchr(at + 1, '"');
	while (at != NULL && *++at == '"');
	return at;
}

static char *
unquote(char *cell)
{
	const char *end = quote_end(cell);
	char *out = cell;

	for (const char *in = cell + 1; in < end - 1; in += *in == '"' ? 2 : 1)
		*out++ = *in;
	memmove(out, end, strlen(end) + 1);
	return cell;
}

static bool
may_be_blank(char c)
{
	return (unsigned char)c <= ' ' || (unsigned char)c > '~';
}

static char *
finish_cell(char *cell, char *end)
{
	*end = '\0';
	if (end > cell && (may_be_blank(*cell) || may_be_blank(end[-1])) &&
	    *cell != '"')
		return words_trim(cell);
	if (*cell != '"')
		return cell;
	while (is_blank(end[-1]))
		*--end = '\0';
	return unquote(cell);
}

enum csv_result
csv_split(char *line, char separator, struct csv_row *row)
{
	char *ends[CSV_CELLS_MAX];
	size_t count = 0;

	for (char *at = line;; at++) {
		if (count == CSV_CELLS_MAX)
			return CSV_TOO_WIDE;
		while (is_blank(*at) && (*at != separator || *at == ' '))
			at++;
		row->cells[count] = at;
		if (*at == '"' && (at = quote_end(at)) == NULL)
			return CSV_OPEN_QUOTE;
		while (!ends_cell(*at, separator))
			at++;
		ends[count++] = at;
		if (*at == '\0')
			break;
	}
	row->count = count;
	for (size_t i = 0; i < count; i++)
		row->cells[i] = finish_cell(row->cells[i], ends[i]);
	return CSV_OK;
}
