#include "output.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include <skalibs/allreadwrite.h>
#include <skalibs/djbunix.h>

#include "base/escape.h"
#include "base/program.h"
#include "base/table.h"
#include "opstat/figure.h"

enum {
	BUFFER_BYTES = 1 << 16,
	BUFFERS_MAX = 4, /* for the files that get long; the rest use stdio's */
	LABEL_BYTES = 2 * SERIES_NAME_BYTES + 32 /* escaped, with its name */
};

static struct {
	enum format format;
	const struct field *fields;
	size_t count;
	uint64_t rows;
	int destination; /* what stdout was */
	struct column columns[TABLE_COLUMNS_MAX];
	struct table table;
	FILE *families[TABLE_COLUMNS_MAX]; /* keep a metric's rows together */
} output;

static int
open_scratch(void)
{
	const char *directory = getenv("TMPDIR");
	int fd = open(directory != NULL ? directory : "/tmp",
	    O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);

	if (fd == -1)
		fd = memfd_create("opstat", MFD_CLOEXEC);
	if (fd == -1)
		die_system("cannot make a temporary file");
	return fd;
}

static FILE *
buffered(FILE *file)
{
	static char buffers[BUFFERS_MAX][BUFFER_BYTES];
	static size_t used;

	if (file == NULL)
		die_system("cannot hold the output");
	if (used < BUFFERS_MAX)
		setvbuf(file, buffers[used++], _IOFBF, BUFFER_BYTES);
	return file;
}

FILE *
output_scratch_file(void)
{
	return buffered(fdopen(open_scratch(), "w+"));
}

static void
hold_stdout(void)
{
	output.destination = dup(STDOUT_FILENO);
	if (output.destination == -1 ||
	    fd_move(STDOUT_FILENO, open_scratch()) == -1)
		die_system("cannot hold the output");
	buffered(stdout);
}

static void
start_field(size_t i)
{
	const struct field *field = &output.fields[i];

	output.columns[i] = (struct column){field->name,
	    field->kind == FIELD_NUMBER ? ALIGN_RIGHT : ALIGN_LEFT};
	if (output.format == FORMAT_CSV)
		printf("%s%c", field->name, i + 1 < output.count ? ',' : '\n');
	if (output.format == FORMAT_OPENMETRICS && field->metric != NULL) {
		output.families[i] = output_scratch_file();
		fprintf(output.families[i], "# HELP %s %s\n# TYPE %s gauge\n",
		    field->metric, field->help, field->metric);
	}
}

void
output_start(enum format format, const struct field *fields, size_t count)
{
	output.format = format;
	output.fields = fields;
	output.count = count;
	hold_stdout();
	for (size_t i = 0; i < count; i++)
		start_field(i);
	if (format == FORMAT_TABLE)
		table_start_as(&output.table, output.columns, count, true);
}

/* For short text this is several times quicker than fputs. */
static void
put(const char *text)
{
	while (*text != '\0')
		putchar_unlocked(*text++);
}

static void
put_quoted(const char *text)
{
	putchar_unlocked('"');
	put(text);
	putchar_unlocked('"');
}

/* No column is empty, so that awk can count them. */
static void
print_plain(const char *cell, size_t i)
{
	if (i > 0)
		putchar_unlocked('\t');
	put(*cell != '\0' ? cell : "-");
}

/* An apostrophe keeps a spreadsheet from taking a name for a formula. */
static void
print_csv(const char *cell, size_t i)
{
	const bool is_name = output.fields[i].kind == FIELD_NAME;
	const char *bare = cell + strspn(cell, "'");

	if (i > 0)
		putchar_unlocked(',');
	const bool formula = is_name && *bare != '\0' &&
	    strchr("=+-@", *bare) != NULL;
	if (!is_name || (!formula && strpbrk(cell, ",;\" ") == NULL)) {
		put(cell);
		return;
	}
	put(formula ? "\"'" : "\"");
	for (; *cell != '\0'; cell++) {
		if (*cell == '"')
			putchar_unlocked('"');
		putchar_unlocked(*cell);
	}
	putchar_unlocked('"');
}

static void
print_json(const char *cell, size_t i)
{
	if (i == 0)
		put(output.rows == 0 ? "[\n" : ",\n");
	put(i == 0 ? "{\"" : ",\"");
	put(output.fields[i].name);
	put("\":");
	if (output.fields[i].kind == FIELD_NAME)
		escape_json(stdout, cell);
	else if (output.fields[i].kind == FIELD_TEXT)
		put_quoted(cell);
	else
		put(*cell != '\0' ? cell : "null");
	if (i + 1 == output.count)
		putchar_unlocked('}');
}

static void
format_labels(char *out, const char *const *cells)
{
	char before = '{';

	for (size_t i = 0; i < output.count; i++) {
		if (output.fields[i].kind != FIELD_NAME || *cells[i] == '\0')
			continue;
		*out++ = before;
		out = stpcpy(stpcpy(out, output.fields[i].name), "=\"");
		for (const char *at = cells[i]; *at != '\0'; *out++ = *at++)
			if (*at == '"' || *at == '\\')
				*out++ = '\\';
		*out++ = '"';
		before = ',';
	}
	memcpy(out, "} ", sizeof "} ");
}

static void
print_metrics(const char *const *cells, int64_t time)
{
	char labels[TABLE_COLUMNS_MAX * LABEL_BYTES];
	char stamp[1 + FIGURE_BYTES] = "";

	format_labels(labels, cells);
	if (time != 0) {
		stamp[0] = ' ';
		figure_whole(stamp + 1, (uint64_t)time);
	}
	for (size_t i = 0; i < output.count; i++) {
		FILE *out = output.families[i];

		if (out == NULL || *cells[i] == '\0')
			continue;
		fputs(output.fields[i].metric, out);
		fputs(labels, out);
		fputs(cells[i], out);
		fputs(stamp, out);
		putc_unlocked('\n', out);
	}
}

static void
print_cells(const char *const *cells)
{
	for (size_t i = 0; i < output.count; i++)
		if (output.format == FORMAT_PLAIN)
			print_plain(cells[i], i);
		else if (output.format == FORMAT_CSV)
			print_csv(cells[i], i);
		else if (output.format == FORMAT_JSON)
			print_json(cells[i], i);
		else
			table_cell(&output.table, "%s", cells[i]);
	if (output.format == FORMAT_PLAIN || output.format == FORMAT_CSV)
		putchar_unlocked('\n');
}

void
output_row(const char *const *cells, int64_t time)
{
	if (output.format == FORMAT_OPENMETRICS)
		print_metrics(cells, time);
	else
		print_cells(cells);
	output.rows++;
}

static void
release(FILE *from)
{
	static char bytes[BUFFER_BYTES];
	ssize_t n;

	if (fflush(from) == EOF || ferror(from))
		die_system("cannot hold the output in $TMPDIR");
	for (off_t at = 0;
	     (n = pread(fileno(from), bytes, sizeof bytes, at)) > 0; at += n)
		if (allwrite(output.destination, bytes, (size_t)n) < (size_t)n)
			die_system("cannot write to standard output");
	if (n == -1)
		die_system("cannot read the output back");
}

bool
output_finish(void)
{
	if (output.rows == 0)
		return false;
	if (output.format == FORMAT_TABLE)
		table_finish(&output.table);
	if (output.format == FORMAT_JSON)
		put("\n]\n");
	if (output.format == FORMAT_OPENMETRICS)
		put("# EOF\n");
	for (size_t i = 0; i < output.count; i++)
		if (output.families[i] != NULL)
			release(output.families[i]);
	release(stdout);
	return true;
}
