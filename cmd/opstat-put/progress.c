#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/escape.h"
#include "put.h"

enum { FIRST_AFTER_MS = 300, AGAIN_AFTER_MS = 100, NAME_BYTES = 48 };

static millis next_time = NEVER;
static bool is_shown;

void
progress_start(void)
{
	if (isatty(STDERR_FILENO))
		next_time = clock_now() + FIRST_AFTER_MS;
}

void
progress_say(const char *what)
{
	if (next_time == NEVER || (!is_shown && clock_now() < next_time))
		return;
	fprintf(stderr, "\r%s\033[K", what);
	is_shown = true;
	next_time = clock_now() + AGAIN_AFTER_MS;
}

void
progress_show(const struct text *text)
{
	char name[NAME_BYTES], line[2 * NAME_BYTES];
	struct stat file;

	if (next_time == NEVER || clock_now() < next_time)
		return;
	escape_text(name, sizeof name, text->name, strlen(text->name));
	if (fstat(text->fd, &file) == 0 && S_ISREG(file.st_mode) &&
	    file.st_size > 0)
		snprintf(line, sizeof line, "reading %s: %.0f%%", name,
		    100.0 * (double)text->bytes_read / (double)file.st_size);
	else
		snprintf(line, sizeof line, "reading %s: %.1f MB", name,
		    (double)text->bytes_read / 1e6);
	progress_say(line);
}

void
progress_clear(void)
{
	if (is_shown)
		fputs("\r\033[K", stderr);
	is_shown = false;
}
