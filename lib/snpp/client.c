#include "snpp/client.h"

#include <stdio.h>
#include <string.h>

enum {
	MESS_MAX = 200, /* a longer line is safer in DATA */
	REPLY_LINES_MAX = 100,

	HELP_LINE = 214,
	CLOSING = 421,
	NOT_IMPLEMENTED = 500,
	ALREADY_ENTERED = 503,
	TOO_MANY = 552,
	TECHNICAL_FAILURE = 554,
	OFFLINE = 750,
	READ = 881,
	CHOICE_MADE = 888,
	TEXT_RECEIVED = 889
};

static bool
break_off(struct client *client)
{
	client->broken = true;
	client->code = 0;
	return false;
}

static bool
read_reply(struct client *client)
{
	const char *line = client->reply;

	for (int count = 0; count < REPLY_LINES_MAX; count++) {
		if (!client->receive(client->context, client->reply,
			sizeof client->reply, &client->fault))
			return break_off(client);
		if (strspn(line, "0123456789") != 3)
			break;
		client->code = (line[0] - '0') * 100 + (line[1] - '0') * 10 +
		    (line[2] - '0');
		client->broken = client->code == CLOSING;
		if (client->code != HELP_LINE && line[3] != '-')
			return true;
	}
	fault_set(&client->fault, EXIT_SYSTEM, "not an SNPP reply: %.200s",
	    line);
	return break_off(client);
}

static bool
send_line(struct client *client, const char *line, size_t length,
    enum client_line kind)
{
	if (client->broken ||
	    !client->send(client->context, line, length, kind, &client->fault))
		return break_off(client);
	return true;
}

/* Section 4: 2xx, 8xx and 9xx are success. */
static bool
succeeded(const struct client *client)
{
	return client->code / 100 == 2 || client->code >= 800;
}

/* Section 4.2.7: would the same page get the same answer again? */
static bool
is_refusal(const struct client *client)
{
	return client->code >= 500 && client->code < 800 &&
	    client->code != TECHNICAL_FAILURE && client->code != OFFLINE;
}

static bool
fail(struct client *client, const char *what)
{
	return fault_set(&client->fault,
	    is_refusal(client) ? EXIT_NO : EXIT_SYSTEM, "%s: %.400s", what,
	    client->reply);
}

/* Gives a command, and returns whether it succeeded. */
static bool
command(struct client *client, const char *verb, const char *first,
    const char *second)
{
	char line[2 * CLIENT_FIELD_MAX + sizeof "VERB  "];
	const bool secret = second != NULL && strcmp(verb, "MCRE") != 0;

	snprintf(line, sizeof line, "%s%s%.*s%s%.*s", verb, first ? " " : "",
	    CLIENT_FIELD_MAX, first ? first : "", second ? " " : "",
	    CLIENT_FIELD_MAX, second ? second : "");
	for (char *end = line; (end = strpbrk(end, "\r\n")) != NULL;)
		*end = ' ';
	return send_line(client, line, strlen(line),
		   secret ? CLIENT_LINE_SECRET : CLIENT_LINE_PLAIN) &&
	    read_reply(client) && succeeded(client);
}

static bool
require(struct client *client, const char *verb, const char *first,
    const char *second)
{
	return command(client, verb, first, second) || fail(client, verb);
}

/*
 * An option, if it is set. After a refused PAGEr the server may have it
 * already. A page is worth more than an option that the server lacks or
 * refuses, unless that option is `vital`.
 */
static bool
option(struct client *client, const char *verb, const char *value, bool vital)
{
	if (value == NULL || command(client, verb, value, NULL) ||
	    client->code == ALREADY_ENTERED)
		return true;
	if (vital || client->broken)
		return fail(client, verb);
	client->warn(client->context, verb, client->reply);
	return true;
}

bool
client_begin(struct client *client, const char *login, const char *password)
{
	client->fault = (struct fault){0};
	client->broken = false;
	if (!read_reply(client))
		return false;
	if (!succeeded(client)) {
		fault_set(&client->fault, EXIT_SYSTEM, "%.400s", client->reply);
		return break_off(client);
	}
	return login == NULL || command(client, "LOGI", login, password) ||
	    client->code == NOT_IMPLEMENTED || fail(client, "LOGI");
}

static bool
begin_two_way(struct client *client, const struct client_page *page)
{
	return require(client, "2WAY", NULL, NULL) &&
	    (!page->no_queue || require(client, "NOQU", NULL, NULL)) &&
	    option(client, "EXPT", page->expiry, true);
}

static bool
ask_for_reply(struct client *client, const struct client_page *page)
{
	if (!option(client, "ACKR", page->read_receipt ? "1" : NULL, false) ||
	    !option(client, "RTYP", page->reply_type, false))
		return false;
	for (size_t i = 0; i < page->choice_count; i++)
		if (!require(client, "MCRE", page->choices[i].code,
			page->choices[i].text))
			return false;
	return true;
}

/* Section 4.5.2: these last for one PAGEr. Nothing may go out early. */
static bool
set_pager_options(struct client *client, const struct client_page *page)
{
	const char *level = page->level;
	const bool delays = level != NULL && *level >= '2' && *level <= '7';

	return option(client, "LEVE", level, delays) &&
	    option(client, "ALER", page->alert, false) &&
	    option(client, "COVE", page->coverage, false) &&
	    option(client, "HOLD", page->hold, true);
}

/* Names as many unsent pagers as the server will take at once. */
static bool
name_pagers(struct client *client, struct client_page *page, size_t *accepted)
{
	*accepted = 0;
	for (size_t i = 0; i < page->pager_count; i++) {
		struct client_pager *pager = &page->pagers[i];

		if (pager->state != CLIENT_UNSENT)
			continue;
		if (!set_pager_options(client, page))
			return false;
		if (command(client, "PAGE", pager->id, pager->pin)) {
			pager->state = CLIENT_ACCEPTED;
			++*accepted;
			continue;
		}
		if (client->broken)
			return fail(client, "PAGE");
		if (client->code == TOO_MANY && *accepted > 0)
			break;
		pager->state = is_refusal(client) ? CLIENT_REFUSED
						  : CLIENT_DEFERRED;
		client->warn(client->context, pager->id, client->reply);
	}
	return true;
}

/* Section 4.4.1. A line that starts with a dot gets another, as in SMTP. */
static bool
send_data(struct client *client, const char *text)
{
	for (size_t length;; text += length + 1) {
		length = strcspn(text, "\n");
		if (!send_line(client, text, length,
			*text == '.' ? CLIENT_LINE_DOTTED : CLIENT_LINE_PLAIN))
			return false;
		if (text[length] == '\0')
			break;
	}
	return command(client, ".", NULL, NULL) || fail(client, "DATA");
}

static bool
enter_message(struct client *client, const char *text)
{
	const size_t length = strlen(text);

	if (length <= MESS_MAX && strchr(text, '\n') == NULL && *text != ' ')
		return require(client, "MESS", text, NULL);
	command(client, "DATA", NULL, NULL);
	if (client->code / 100 == 3)
		return send_data(client, text);
	/* A level 1 server gets the lines joined, if they fit. */
	if (client->code == NOT_IMPLEMENTED && length <= CLIENT_FIELD_MAX)
		return require(client, "MESS", text, NULL);
	return fail(client, "DATA");
}

static void
take_ticket(struct client *client)
{
	struct client_ticket *ticket = &client->ticket;

	_Static_assert(CLIENT_TAG_BYTES == 64, "the widths below");
	if (client->code < 800 ||
	    sscanf(client->reply + 3, " %63[!-~] %63[!-~]", ticket->tag,
		ticket->pass_code) != 2)
		*ticket = (struct client_ticket){0};
}

static bool
finish_transaction(struct client *client, const struct client_page *page)
{
	if (!option(client, "CALL", page->caller, false) ||
	    !option(client, "SUBJ", page->subject, false) ||
	    !enter_message(client, page->message) ||
	    (page->two_way && !ask_for_reply(client, page)) ||
	    !require(client, "SEND", NULL, NULL))
		return false;
	if (page->two_way)
		take_ticket(client);
	return true;
}

static void
change_states(struct client_page *page, enum client_pager_state from,
    enum client_pager_state to)
{
	for (size_t i = 0; i < page->pager_count; i++)
		if (page->pagers[i].state == from)
			page->pagers[i].state = to;
}

static bool
any_unsent(const struct client_page *page)
{
	for (size_t i = 0; i < page->pager_count; i++)
		if (page->pagers[i].state == CLIENT_UNSENT)
			return true;
	return false;
}

bool
client_send(struct client *client, struct client_page *page)
{
	size_t accepted;

	change_states(page, CLIENT_DEFERRED, CLIENT_UNSENT);
	while (any_unsent(page)) {
		if ((page->two_way && !begin_two_way(client, page)) ||
		    !name_pagers(client, page, &accepted) ||
		    (accepted > 0 && !finish_transaction(client, page))) {
			change_states(page, CLIENT_ACCEPTED,
			    is_refusal(client) ? CLIENT_REFUSED
					       : CLIENT_DEFERRED);
			return false;
		}
		change_states(page, CLIENT_ACCEPTED, CLIENT_SENT);
		if (any_unsent(page) && !require(client, "RESE", NULL, NULL))
			return false;
	}
	return true;
}

static char *
skip_word(char *text)
{
	text += strcspn(text, " ");
	return text + strspn(text, " ");
}

/* Section 4.6.10: a code, a sequence number, a time, and text. */
enum client_progress
client_status(struct client *client, const struct client_ticket *ticket,
    char **text)
{
	if (!require(client, "MSTA", ticket->tag, ticket->pass_code))
		return CLIENT_FAILED;
	*text = skip_word(skip_word(skip_word(client->reply)));
	if (client->code == CHOICE_MADE)
		(*text)[strcspn(*text, " ")] = '\0';
	if (client->code == CHOICE_MADE || client->code == TEXT_RECEIVED)
		return CLIENT_ANSWERED;
	if (client->code == READ)
		return CLIENT_READ;
	return client->code / 10 == 88 ? CLIENT_DELIVERED : CLIENT_WAITING;
}

void
client_end(struct client *client)
{
	static const char quit[] = "QUIT";
	struct fault ignored = {0};
	char farewell[256];

	if (!client->broken &&
	    client->send(client->context, quit, strlen(quit), CLIENT_LINE_PLAIN,
		&ignored))
		client->receive(client->context, farewell, sizeof farewell,
		    &ignored);
	client->broken = true;
}
