#include "options.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/program.h"
#include "base/text.h"
#include "base/words.h"
#include "snpp/client_hold.h"
#include "snpp/client_message.h"

static const struct program program = {"snpp",
    "[-s host[:port]] [option ...] pager[:pin][,pager ...] [message ...]\n"
    "[-s host[:port]] [-w time] -q tag:pass-code",
    "Sends a page. With no message, it is read from stdin. As a delivery\n"
    "program of snppd, snpp needs no pager and relays the page.\n"
    "\n"
    "  -s host[:port]  the server; repeat it for ones to fall back on\n"
    "                  (default $SNPP_SERVER, else localhost:444)\n"
    "  -u name         log in\n"
    "  -p file         with the password in this file (or $SNPP_PASSWORD)\n"
    "  -t time         wait this long for each reply (default 120)\n"
    "  -v              show the conversation on stderr\n"
    "\n"
    "  -l level        0 priority, 1 normal, 2 to 7 delays, up to 11\n"
    "  -a 0|1          whether the pager is to sound\n"
    "  -c area         another coverage area\n"
    "  -H when         hold until then: 15m, 08:00 or '2026-12-24 08:00'\n"
    "  -f caller       who the page is from\n"
    "  -S subject      its subject\n"
    "\n"
    "Two-way, to one pager:\n"
    "  -w time         wait this long for the reply, and print it\n"
    "  -r kind         what to ask for: text (default), yesno, simreply,\n"
    "                  read (a receipt) or none (only delivery)\n"
    "  -m code=text    offer this choice of reply; repeat it\n"
    "  -e hours        give up if it is not delivered by then\n"
    "  -n              fail rather than queue\n"
    "  -q tag:code     ask after a page that was sent without -w\n"};

static const char *const reply_types[] = {"TEXT", "YESNO", "SIMREPLY"};

/* The arguments must stay as they are, for ps. */
static char *
copy(const char *text)
{
	char *duplicate = strdup(text);

	if (duplicate == NULL)
		die_system("cannot hold the arguments");
	return duplicate;
}

static const char *
field(const char *what, const char *value)
{
	if (strlen(value) > CLIENT_FIELD_MAX)
		die(EXIT_USAGE, "the %s is over %d bytes", what,
		    CLIENT_FIELD_MAX);
	return *value != '\0' ? value : NULL;
}

/* A blank would make the rest of it a second argument. */
static const char *
word(const char *what, const char *value)
{
	if (field(what, value) == NULL || strpbrk(value, " \t\r\n") != NULL)
		die(EXIT_USAGE, "the %s \"%s\" is not one word", what, value);
	return value;
}

static void
add_servers(struct options *options, const char *list)
{
	struct fault fault = {0};

	for (char *rest = copy(list), *name; (name = strsep(&rest, ","));) {
		if (options->server_count == SERVERS_MAX)
			die(EXIT_USAGE, "more than %d servers", SERVERS_MAX);
		if (!endpoint_parse(&options->servers[options->server_count++],
			words_trim(name), "444", &fault))
			die_fault(&fault);
	}
}

static void
add_pagers(struct client_page *page, const char *list)
{
	for (char *rest = copy(list), *pin; (pin = strsep(&rest, ","));) {
		const char *id = words_trim(strsep(&pin, ":"));

		if (page->pager_count == PAGERS_MAX)
			die(EXIT_USAGE, "more than %d pagers", PAGERS_MAX);
		page->pagers[page->pager_count++] = (struct client_pager){
		    .id = word("pager", id),
		    .pin = pin != NULL ? word("PIN", words_trim(pin)) : NULL,
		};
	}
}

static void
add_choice(struct client_page *page, const char *value)
{
	char *text = copy(value);
	const char *code = strsep(&text, "=");

	if (text == NULL || field("choice", text) == NULL)
		die(EXIT_USAGE, "-m %s: not code=text, such as 01=Yes", value);
	if (page->choice_count == CLIENT_CHOICES_MAX)
		die(EXIT_USAGE, "more than %d choices", CLIENT_CHOICES_MAX);
	page->choices[page->choice_count++] =
	    (struct client_choice){word("choice's code", code), text};
}

static void
set_reply_kind(struct client_page *page, const char *kind)
{
	if (page->choice_count > 0) {
		if (kind != NULL && strcasecmp(kind, "multichoice") != 0)
			die_usage("-m cannot go with -r %s", kind);
		page->reply_type = "MULTICHOICE";
		return;
	}
	kind = kind != NULL ? kind : "text";
	for (size_t i = 0; i < COUNT_OF(reply_types); i++)
		if (strcasecmp(kind, reply_types[i]) == 0)
			page->reply_type = reply_types[i];
	page->read_receipt = strcasecmp(kind, "read") == 0;
	if (page->reply_type == NULL && !page->read_receipt &&
	    strcasecmp(kind, "none") != 0)
		die(EXIT_USAGE,
		    "-r %s: not text, yesno, simreply, read or none", kind);
}

static void
set_ticket(struct client_ticket *ticket, const char *value)
{
	char *code = copy(value);
	char *tag = strsep(&code, ":");

	if (code == NULL || strlen(tag) >= sizeof ticket->tag ||
	    strlen(code) >= sizeof ticket->pass_code)
		die(EXIT_USAGE, "-q %s: not tag:pass-code", value);
	memcpy(ticket->tag, word("tag", tag), strlen(tag) + 1);
	memcpy(ticket->pass_code, word("pass code", code), strlen(code) + 1);
	free(tag);
}

static const char *
hold_time(const char *when)
{
	static char hold[CLIENT_HOLD_BYTES];

	if (!client_hold(hold, when, clock_date() / SECOND))
		die(EXIT_USAGE,
		    "-H %s: not a time such as 15m, 08:00 or '2026-12-24 08:00'",
		    when);
	return hold;
}

static const char *
password_from(const char *path)
{
	static char password[CLIENT_FIELD_MAX + 1];
	struct fault fault = {0};

	if (!text_secret(path, password, sizeof password, &fault))
		die_fault(&fault);
	return password;
}

static const char *
number(const struct arguments *arguments, uint64_t least, uint64_t most)
{
	const char *digits = arguments->value;

	option_number(arguments, least, most);
	while (digits[0] == '0' && digits[1] != '\0')
		digits++;
	return digits;
}

static void
take_page_option(struct client_page *page, const struct arguments *arguments)
{
	const char *value = arguments->value;

	switch (arguments->letter) {
	case 'l':
		page->level = number(arguments, 0, 11);
		break;
	case 'a':
		page->alert = number(arguments, 0, 1);
		break;
	case 'c':
		page->coverage = field("coverage area", value);
		break;
	case 'H':
		page->hold = hold_time(value);
		break;
	case 'f':
		page->caller = field("caller", value);
		break;
	case 'S':
		page->subject = field("subject", value);
		break;
	case 'm':
		add_choice(page, value);
		break;
	case 'e':
		page->expiry = number(arguments, 1, 9999);
		break;
	case 'n':
		page->no_queue = true;
		break;
	}
}

static void
take_options(struct options *options, struct arguments *arguments)
{
	const char *reply_kind = NULL;
	int letter;

	while ((letter = option_next(arguments,
		    "s:u:p:t:vl:a:c:H:f:S:w:r:m:e:nq:")) != 0) {
		options->page.two_way |= strchr("wrmen", letter) != NULL;
		if (letter == 's')
			add_servers(options, arguments->value);
		else if (letter == 'u')
			options->login = word("name", arguments->value);
		else if (letter == 'p')
			options->password = password_from(arguments->value);
		else if (letter == 't')
			options->timeout = option_duration(arguments);
		else if (letter == 'v')
			options->verbose = true;
		else if (letter == 'w')
			options->wait = option_duration(arguments);
		else if (letter == 'r')
			reply_kind = arguments->value;
		else if (letter == 'q')
			set_ticket(&options->ticket, arguments->value);
		else
			take_page_option(&options->page, arguments);
	}
	if (options->page.two_way)
		set_reply_kind(&options->page, reply_kind);
}

static void
inherit(const char **option, const char *variable)
{
	const char *value = getenv(variable);

	if (*option == NULL && value != NULL && *value != '\0')
		*option = value;
}

static void
inherit_page(struct client_page *page)
{
	const char *level = NULL;

	/* 1 is the default, and the delays of 2 to 7 have been served here. */
	inherit(&level, "SNPP_LEVEL");
	if (page->level == NULL && level != NULL &&
	    (*level < '1' || *level > '7' || level[1] != '\0'))
		page->level = level;
	inherit(&page->alert, "SNPP_ALERT");
	inherit(&page->coverage, "SNPP_COVERAGE");
	inherit(&page->caller, "SNPP_CALLERID");
	inherit(&page->subject, "SNPP_SUBJECT");
}

/*
 * An address may be a stranger's text, so its commas divide nothing. The
 * sender's PIN is for the pager that it named, not for a group's members.
 */
static struct client_pager
relayed_pager(const char *address)
{
	char *pin = copy(field("address", address));
	struct client_pager pager = {.id = strsep(&pin, " "), .pin = pin};
	const char *name = getenv("SNPP_PAGER"),
		   *recipient = getenv("SNPP_RECIPIENT");

	if (name != NULL && recipient != NULL &&
	    strcasecmp(name, recipient) == 0)
		inherit(&pager.pin, "SNPP_PIN");
	return pager;
}

static void
take_page(struct options *options, struct arguments *arguments)
{
	static struct client_pager pagers[PAGERS_MAX];
	struct client_page *page = &options->page;
	const char *address = client_delivery_address();
	struct fault fault = {0};

	page->pagers = pagers;
	options->delivering = address != NULL;
	if (options->delivering)
		inherit_page(page);
	if (!options->delivering || *operands_rest(arguments) != NULL)
		add_pagers(page, operand_required(arguments, "pager"));
	else if (options->server_count > 0)
		pagers[page->pager_count++] = relayed_pager(address);
	else
		die_usage("a relay needs -s, or the page would come back here");
	if (page->two_way && page->pager_count > 1)
		die(EXIT_USAGE, "a two-way page goes to one pager");
	page->message = client_message(operands_rest(arguments), &fault);
	if (page->message == NULL)
		die_fault(&fault);
}

void
options_read(struct options *options, int argc, char **argv)
{
	struct arguments arguments;
	const char *servers = NULL;

	/* SEND may take as long as a modem call. */
	*options = (struct options){.timeout = 120 * SECOND};
	program_start(&program, &arguments, argc, argv);
	take_options(options, &arguments);
	if (options->password != NULL && options->login == NULL)
		die_usage("-p needs -u");
	inherit(&options->password, "SNPP_PASSWORD");
	inherit(&servers, "SNPP_SERVER");
	if (options->server_count == 0 && servers != NULL)
		add_servers(options, servers);
	if (options->ticket.tag[0] != '\0')
		operands_end(&arguments);
	else
		take_page(options, &arguments);
	if (options->server_count == 0)
		add_servers(options, "localhost");
}
