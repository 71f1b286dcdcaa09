#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include <skalibs/allreadwrite.h>
#include <skalibs/bytestr.h>

#include "base/clock.h"
#include "base/words.h"

void
text_from_memory(struct text *text, const char *name, const void *bytes,
    size_t size, struct fault *fault)
{
	memset(text, 0, offsetof(struct text, raw));
	text->name = name;
	text->fault = fault;
	text->fd = -1;
	text->memory = bytes;
	text->memory_size = size;
}

bool
text_open(struct text *text, const char *path, struct fault *fault)
{
	const bool is_stdin = strcmp(path, "-") == 0;

	text_from_memory(text, is_stdin ? "stdin" : path, "", 0, fault);
	text->fd = is_stdin ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
	if (text->fd != -1)
		return true;
	/* A wrong path is the user's to mend: trying again will not help. */
	if (errno == ENOENT || errno == ENOTDIR || errno == EACCES)
		return fault_input(fault, "cannot open %s: %s", path,
		    strerror(errno));
	return fault_system(fault, "cannot open %s", path);
}

bool
text_close(struct text *text)
{
	if (text->fd > STDIN_FILENO)
		close(text->fd);
	text->fd = -1;
	return text->fault->status == EXIT_DONE;
}

bool
text_mistake(struct text *text, const char *format, ...)
{
	char message[sizeof text->fault->text];
	va_list values;

	va_start(values, format);
	vsnprintf(message, sizeof message, format, values);
	va_end(values);
	return fault_input(text->fault, "%s:%zu: %s", text->name, text->line,
	    message);
}

static ssize_t
read_raw(struct text *text, char *into, size_t room)
{
	ssize_t n;

	if (text->fd == -1) {
		const size_t left = text->memory_size -
		    (size_t)text->bytes_read;

		room = left < room ? left : room;
		memcpy(into, text->memory + text->bytes_read, room);
		return (ssize_t)room;
	}
	do
		n = fd_read(text->fd, into, room);
	while (n == -1 && errno == EAGAIN && wait_for(text->fd, POLLIN, NEVER));
	return n;
}

/* Decodes more after what is unread, which is TEXT_LINE_MAX at most. */
static bool
refill(struct text *text)
{
	if (text->decoder.problem != NULL) {
		text->line++;
		return text_mistake(text, "%s", text->decoder.problem);
	}
	if (text->ended)
		return false;
	const ssize_t n = read_raw(text, text->raw + text->raw_length,
	    sizeof text->raw - text->raw_length);
	if (n == -1 && errno == EISDIR)
		return fault_input(text->fault, "%s is a directory",
		    text->name);
	if (n == -1)
		return fault_system(text->fault, "cannot read %s", text->name);
	text->bytes_read += (size_t)n;
	text->ended = n == 0;

	text->end -= text->start;
	memmove(text->decoded, text->decoded + text->start, text->end);
	text->start = 0;

	const char *in = text->raw, *end = in + text->raw_length + n;
	text->end += decode(&text->decoder, &in, end, text->ended,
	    text->decoded + text->end);
	text->raw_length = (size_t)(end - in);
	memmove(text->raw, in, text->raw_length);
	return true;
}

char *
text_line(struct text *text)
{
	const char *newline;

	do {
		const char *unread = text->decoded + text->start;

		text->length = text->end - text->start;
		newline = memchr(unread, '\n', text->length);
		if (newline != NULL)
			text->length = (size_t)(newline - unread);
	} while (
	    newline == NULL && text->length <= TEXT_LINE_MAX && refill(text));

	if (text->fault->status != EXIT_DONE || text->start == text->end)
		return NULL;
	text->line++;
	if (text->length > TEXT_LINE_MAX) {
		text_mistake(text, "the line is over %d bytes", TEXT_LINE_MAX);
		return NULL;
	}
	char *line = text->decoded + text->start;
	line[text->length] = '\0';
	text->start += text->length + (newline != NULL);
	return line;
}

const char *
text_peek(struct text *text, size_t length)
{
	if (length > TEXT_LINE_MAX)
		length = TEXT_LINE_MAX;
	while (text->end - text->start < length && refill(text))
		continue;
	text->length = text->end - text->start;
	if (text->length == 0 || text->fault->status != EXIT_DONE)
		return NULL;
	return text->decoded + text->start;
}

void
text_skip(struct text *text, size_t length, size_t lines)
{
	text->start += length;
	text->line += lines;
}

const char *
text_chunk(struct text *text)
{
	const char *chunk = text_peek(text, 1);

	text->start = text->end;
	return chunk;
}

size_t
text_words(struct text *text, char **words, size_t most)
{
	size_t count = 0;
	char *line;

	while (count == 0 && (line = text_line(text)) != NULL) {
		const char *problem = words_split(line, words, most, &count);

		if (problem != NULL) {
			text_mistake(text, "%s", problem);
			return 0;
		}
	}
	return count;
}

bool
text_secret_or_none(const char *path, char *secret, size_t size,
    struct fault *fault)
{
	struct text text;
	char *line;

	if (!text_open(&text, path, fault))
		return false;
	while ((line = text_line(&text)) != NULL &&
	    *(line = words_trim(line)) == '\0')
		continue;
	if (line == NULL)
		secret[0] = '\0';
	else if (strlen(line) >= size)
		text_mistake(&text, "the secret is over %zu bytes", size - 1);
	else
		memcpy(secret, line, strlen(line) + 1);

	const size_t touched = text.bytes_read < sizeof text.raw
	    ? (size_t)text.bytes_read
	    : sizeof text.raw;
	byte_zzero(text.raw, touched);
	byte_zzero(text.decoded,
	    touched < sizeof text.raw ? touched * DECODER_GROWTH
				      : sizeof text.decoded);
	return text_close(&text);
}

bool
text_secret(const char *path, char *secret, size_t size, struct fault *fault)
{
	return text_secret_or_none(path, secret, size, fault) &&
	    (secret[0] != '\0' ||
		fault_input(fault, "%s holds no secret",
		    strcmp(path, "-") == 0 ? "stdin" : path));
}
