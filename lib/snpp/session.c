/* The table of commands, errors, and the commands about the session itself. */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/escape.h"
#include "base/utf8.h"
#include "snpp/command.h"

#define BLANKS " \t"

enum { SIGNIFICANT_LETTERS = 4 };

static const char help[] =
    "214 Only the first four letters of a command count.\r\n"
    "214 PAGEr id [pin]   MESSage text   DATA   SEND   RESEt   HELP   QUIT\r\n"
    "214 For the message: CALLerid text   SUBJect text   LOGIn name [password]\r\n"
    "214 For the next PAGEr: LEVEl 0-11   ALERt 0|1   COVErage area\r\n"
    "214   HOLDuntil YYMMDDHHMM[SS] [+HHMM]\r\n"
    "214 2WAY, then: NOQUEUEing   EXPTag hours   ACKRead 0|1\r\n"
    "214   RTYPe NONE|YESNO|SIMREPLY|MULTICHOICE|TEXT   MCREsponse code text\r\n"
    "214 PING id   MSTAtus tag passcode   KTAG tag passcode\r\n"
    "250 End of help\r\n";

char *
snpp_cut_word(char **line)
{
	char *word = *line + strspn(*line, BLANKS);
	char *end = word + strcspn(word, BLANKS);

	*line = end + strspn(end, BLANKS);
	*end = '\0';
	return word;
}

/* Net::SNPP passes Latin-1 on as it is. */
bool
snpp_copy_text(char *out, size_t size, const char *text)
{
	const size_t length = strlen(text);
	size_t needed = 0;
	uint32_t character;

	for (size_t at = 0; at < length;) {
		at += utf8_decode_lenient(text + at, length - at, &character);
		needed += utf8_encode((char[UTF8_MAX]){0}, character);
	}
	if (needed >= size)
		return false;
	out[utf8_repair(out, text, length)] = '\0';
	return true;
}

static const char *__attribute__((format(printf, 2, 0)))
compose(struct snpp_session *session, const char *format, va_list values)
{
	char line[SNPP_RESPONSE_BYTES];

	vsnprintf(line, sizeof line, format, values);
	const size_t length = escape_text(session->response,
	    sizeof session->response - 2, line, strlen(line));
	memcpy(session->response + length, "\r\n", sizeof "\r\n");
	return session->response;
}

const char *
snpp_respond(struct snpp_session *session, const char *format, ...)
{
	va_list values;

	va_start(values, format);
	const char *reply = compose(session, format, values);
	va_end(values);
	return reply;
}

const char *
snpp_dismiss(struct snpp_session *session, const char *why)
{
	session->state = SNPP_SESSION_CLOSED;
	return snpp_respond(session, "421 %s, goodbye", why);
}

const char *
snpp_refuse(struct snpp_session *session, const char *format, ...)
{
	va_list values;

	if (++session->errors >= SNPP_ERRORS_MAX ||
	    session->offences >= SNPP_OFFENCES_MAX)
		return snpp_dismiss(session, "Too many errors");
	va_start(values, format);
	const char *reply = compose(session, format, values);
	va_end(values);
	return reply;
}

const char *
snpp_rebuke(struct snpp_session *session, const char *reply)
{
	session->offences++;
	return snpp_refuse(session, "%s", reply);
}

void
snpp_session_reset(struct snpp_session *session)
{
	session->transaction = (struct snpp_transaction){0};
	session->caller[0] = session->subject[0] = session->choices[0] = '\0';
}

static const char *
do_login(struct snpp_session *session, char *argument)
{
	const char *word = snpp_cut_word(&argument);
	char name[sizeof session->login];

	session->login[0] = '\0';
	if (!snpp_copy_text(name, sizeof name, word) || !snpp_name_valid(name))
		return snpp_refuse(session, "550 Invalid login ID");
	switch (session->gateway->log_in(name, argument)) {
	case SNPP_YES:
		stpcpy(session->login, name);
		return snpp_respond(session, "250 Login accepted");
	case SNPP_NO:
		return snpp_rebuke(session, "550 Invalid login ID or password");
	default:
		return snpp_rebuke(session, "554 Cannot check logins now");
	}
}

/* A login is the session's, and outlasts this. */
static const char *
do_reset(struct snpp_session *session)
{
	snpp_session_reset(session);
	return snpp_respond(session, "250 Reset OK");
}

static const char *
do_quit(struct snpp_session *session)
{
	session->state = SNPP_SESSION_CLOSED;
	return snpp_respond(session, "221 OK, goodbye");
}

static const char *
do_help(struct snpp_session *session)
{
	(void)session;
	return help;
}

/* HylaFAX probes for its own server so; and it gives holds in UTC, unmarked. */
static const char *
do_site(struct snpp_session *session, char *argument)
{
	if (strcasecmp(argument, "HELP NOTIFY") != 0)
		return snpp_rebuke(session, "500 Command not implemented");
	session->holds_in_utc = true;
	return snpp_respond(session, "500 Command not implemented");
}

enum {
	LOGGED_IN = 1, /* if the gateway needs that */
	TWO_WAY = 2,
	VERBATIM = 4 /* blanks at its end are part of the argument */
};

static const struct command {
	char verb[SIGNIFICANT_LETTERS + 1];
	unsigned flags;
	snpp_command *with_argument;
	snpp_bare_command *without;
} commands[] = {
    {"PAGE", LOGGED_IN, snpp_do_pager, NULL},
    {"MESS", VERBATIM, snpp_do_message, NULL},
    {"SEND", LOGGED_IN, NULL, snpp_do_send},
    {"QUIT", 0, NULL, do_quit},
    {"RESE", 0, NULL, do_reset},
    {"HELP", 0, NULL, do_help},

    {"DATA", 0, NULL, snpp_do_data},
    {"LOGI", 0, do_login, NULL},
    {"LEVE", 0, snpp_do_level, NULL},
    {"ALER", 0, snpp_do_alert, NULL},
    {"COVE", 0, snpp_do_coverage, NULL},
    {"HOLD", 0, snpp_do_hold, NULL},
    {"CALL", 0, snpp_do_caller, NULL},
    {"SUBJ", 0, snpp_do_subject, NULL},
    {"SITE", 0, do_site, NULL},

    {"2WAY", 0, NULL, snpp_do_two_way},
    {"PING", LOGGED_IN, snpp_do_ping, NULL},
    {"EXPT", TWO_WAY, snpp_do_expiry, NULL},
    {"NOQU", TWO_WAY, NULL, snpp_do_no_queue},
    {"ACKR", TWO_WAY, snpp_do_ack_read, NULL},
    {"RTYP", TWO_WAY, snpp_do_answer_type, NULL},
    {"MCRE", TWO_WAY, snpp_do_choice, NULL},
    {"MSTA", 0, snpp_do_status, NULL},
    {"KTAG", 0, snpp_do_kill_tag, NULL},
};

static const struct command *
find_command(const char *verb)
{
	for (size_t i = 0; i < COUNT_OF(commands); i++)
		if (strncasecmp(verb, commands[i].verb, SIGNIFICANT_LETTERS) ==
		    0)
			return &commands[i];
	return NULL;
}

static void
trim_end(char *text)
{
	for (char *end = strchr(text, '\0');
	     end > text && strchr(BLANKS "\r", end[-1]) != NULL;)
		*--end = '\0';
}

const char *
snpp_session_line(struct snpp_session *session, char *line, millis now)
{
	session->now = now;
	if (session->state == SNPP_SESSION_DATA)
		return snpp_take_data(session, line);
	const struct command *command = find_command(snpp_cut_word(&line));

	if (command == NULL)
		return snpp_rebuke(session, "500 Command not implemented");
	if ((command->flags & LOGGED_IN) && session->gateway->needs_login &&
	    session->login[0] == '\0')
		return snpp_refuse(session, "550 Use LOGIn first");
	if ((command->flags & TWO_WAY) && !session->transaction.two_way)
		return snpp_refuse(session, "550 Use 2WAY first");
	if (command->without != NULL)
		return command->without(session);
	if ((command->flags & VERBATIM) == 0)
		trim_end(line);
	return command->with_argument(session, line);
}

const char *
snpp_session_bad_line(struct snpp_session *session, bool too_long)
{
	/* It may have been a MESSage: an old one must not stand in. */
	if (session->transaction.stale & SNPP_STALE_TEXT)
		session->transaction.text_length = 0;
	if (session->state != SNPP_SESSION_DATA)
		return snpp_rebuke(session,
		    too_long ? "500 Line too long: the limit is 8192 bytes"
			     : "500 Line has a NUL byte");
	session->data_problem = too_long ? "a line is longer than 8192 bytes"
					 : "it has a NUL byte";
	session->data_bytes += SNPP_LINE_MAX;
	return snpp_take_data(session, "");
}

const char *
snpp_session_start(struct snpp_session *session,
    const struct snpp_gateway *gateway)
{
	memset(session, 0, offsetof(struct snpp_session, response));
	snpp_session_reset(session);
	session->gateway = gateway;
	if (gateway->is_down())
		return snpp_dismiss(session, "Gateway is down");
	return snpp_respond(session, "220 SNPP (V3) gateway ready");
}
