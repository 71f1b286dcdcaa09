#include "session.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/log.h"

enum { REPLY_BYTES = 256 };

void
session_end(struct session *session, enum exit_status status,
    const char *reason)
{
	if (session->is_over)
		return;
	session->is_over = true;
	session->status = status;
	if (reason != NULL)
		log_event("closed reason=%s", reason);
}

static bool
send_bytes(void *context, const char *bytes, size_t length)
{
	struct session *session = context;

	if (!session->is_over &&
	    !channel_write(&session->channel, bytes, length,
		clock_now() + session->timeout))
		session_end(session, EXIT_NO,
		    errno == ETIMEDOUT ? "not-reading" : "connection-lost");
	return !session->is_over;
}

struct sink
session_sink(struct session *session)
{
	return (struct sink){send_bytes, session};
}

void
session_line(struct session *session, const char *format, ...)
{
	char line[2 * REPLY_BYTES];
	va_list values;

	va_start(values, format);
	vsnprintf(line, sizeof line, format, values);
	va_end(values);

	const size_t length = strlen(line);
	line[length] = '\n';
	send_bytes(session, line, length + 1);
}

void
session_reply(struct session *session, enum reply_code code, const char *format,
    ...)
{
	char text[REPLY_BYTES];
	va_list values;

	va_start(values, format);
	vsnprintf(text, sizeof text, format, values);
	va_end(values);
	session_line(session, "%d \"%s\"", (int)code, text);
	if (code >= LOGIN_ACCEPTED)
		session->refusals = 0;
}

/* A NUL is one more control character to ignore, so LF marks the line's end. */
static enum channel_result
read_clean_line(struct session *session, millis deadline)
{
	char *line = session->line;

	if (clock_now() > deadline)
		return CHANNEL_TIMEOUT;
	memset(line, '\n', sizeof session->line);

	const enum channel_result result =
	    channel_read_line(&session->channel, line, LINE_BYTES, deadline);
	const char *end = memchr(line, '\n', sizeof session->line);
	request_clean(line, (size_t)(end - line));
	return result == CHANNEL_HAS_NUL ? CHANNEL_OK : result;
}

static void
give_up(struct session *session, enum reply_code code, const char *text,
    const char *reason)
{
	session_reply(session, code, "%s", text);
	session_end(session, EXIT_NO, reason);
}

static bool
find_verb(char *line, struct command *command)
{
	line += strspn(line, " ");
	command->verb = line;
	command->rest = line + strcspn(line, " ");
	if (*command->rest != '\0')
		*command->rest++ = '\0';
	return *command->verb != '\0';
}

bool
session_read(struct session *session, struct command *command, millis deadline,
    enum reply_code code)
{
	while (!session->is_over) {
		if (session->refusals++ == REFUSALS_MAX) {
			give_up(session, code, "too many errors", "errors");
			break;
		}

		const enum channel_result result =
		    read_clean_line(session, deadline);
		command->is_too_long = result == CHANNEL_TOO_LONG;
		if (result == CHANNEL_TIMEOUT)
			give_up(session, code, "timed out", "timeout");
		else if (result == CHANNEL_ENDLESS)
			give_up(session, code, "the line is too long",
			    "endless-line");
		else if (result == CHANNEL_END)
			session_end(session, EXIT_DONE, NULL);
		else if (result == CHANNEL_FAILED)
			session_end(session, EXIT_NO, "connection-lost");
		else if (find_verb(session->line, command))
			return true;
	}
	return false;
}

const char *
session_split(const struct command *command, char *words[REQUEST_WORDS_MAX],
    size_t *count)
{
	if (command->is_too_long)
		return "the line is too long";
	return request_split(command->rest, words, REQUEST_WORDS_MAX, count);
}
