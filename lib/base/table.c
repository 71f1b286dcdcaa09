#include "base/table.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/escape.h"
#include "base/utf8.h"

/* A longer listing is printed in parts, so that memory stays flat. */
enum { HELD_BYTES_MAX = 1 << 20 };

void
table_start(struct table *table, const struct column *columns, size_t count)
{
	table_start_as(table, columns, count, isatty(STDOUT_FILENO));
}

void
table_start_as(struct table *table, const struct column *columns, size_t count,
    bool aligned)
{
	*table = (struct table){.columns = columns, .count = count};
	table->aligned = aligned &&
	    stralloc_ready(&table->cells,
		HELD_BYTES_MAX +
		    (size_t)TABLE_COLUMNS_MAX * 4 * TABLE_CELL_BYTES);
	for (size_t i = 0; table->aligned && i < count; i++)
		table_cell(table, "%s", columns[i].heading);
}

static void
print_held(struct table *table)
{
	for (size_t at = 0, i = 0; at < table->cells.len;
	     i = (i + 1) % table->count) {
		const char *cell = table->cells.s + at;
		const size_t length = strlen(cell);
		const int pad =
		    (int)(table->widths[i] - utf8_count(cell, length));
		const bool right = table->columns[i].align == ALIGN_RIGHT;

		printf("%*s%s", right ? pad : 0, "", cell);
		if (i + 1 == table->count)
			putchar('\n');
		else
			printf("%*s  ", right ? 0 : pad, "");
		at += length + 1;
	}
	table->cells.len = 0;
}

void
table_cell(struct table *table, const char *format, ...)
{
	char raw[TABLE_CELL_BYTES], cell[4 * TABLE_CELL_BYTES];
	const size_t i = table->next;
	va_list values;

	va_start(values, format);
	if (vsnprintf(raw, sizeof raw, format, values) >= (int)sizeof raw)
		memcpy(raw + sizeof raw - sizeof "...", "...", sizeof "...");
	va_end(values);
	const size_t length = escape_text(cell, sizeof cell, raw, strlen(raw));
	const size_t width = utf8_count(cell, length);

	table->next = (i + 1) % table->count;
	if (!table->aligned) {
		printf("%s%c", cell, table->next == 0 ? '\n' : '\t');
		return;
	}
	if (width > table->widths[i])
		table->widths[i] = width;
	stralloc_catb(&table->cells, cell, length + 1); /* the room is there */
	if (table->next == 0 && table->cells.len >= HELD_BYTES_MAX)
		print_held(table);
}

void
table_finish(struct table *table)
{
	print_held(table);
	stralloc_free(&table->cells);
}
