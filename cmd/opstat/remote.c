/* An Opstat server (RFC 1856), as a source. */
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>

#include "answer.h"
#include "base/channel.h"
#include "base/civil.h"
#include "base/net.h"
#include "base/program.h"
#include "opstat/figure.h"
#include "opstat/request.h"
#include "source.h"

enum {
	LINE_BYTES = 4096,
	LISTED_BYTES_MAX = 16 << 20, /* half a million names in one LIST */
	IDLE_LINES_MAX = 1000,       /* in a row that bring no sample */

	LOGIN_INVALID = 110,
	NOTHING_MATCHES = 120,
	BAD_GRANULARITY = 122,
	LOGIN_ACCEPTED = 910,
	SELECTED = 920,
	LIST_FOLLOWS = 941,
	LIST_DONE = 942,
	DATA_FOLLOWS = 951,
	DATA_DONE = 952
};

static const struct options *options;
static struct channel channel;
static char line[LINE_BYTES];

static _Noreturn void
die_confused(const char *problem)
{
	die(EXIT_SYSTEM, "%s: %s", options->server, problem);
}

static _Noreturn void
die_of_reply(void)
{
	const int code = reply_code(line);
	enum exit_status status = EXIT_SYSTEM;

	if (code == 0)
		die(status, "%s: not an Opstat reply: %.200s", options->server,
		    line);
	if (code == LOGIN_INVALID)
		status = EXIT_NO;
	else if (code == BAD_GRANULARITY)
		status = EXIT_USAGE;
	die(status, "%s: %s (%d)", options->server, reply_text(line), code);
}

static void
say(const char *text)
{
	if (!channel_write(&channel, text, strlen(text),
		clock_now() + options->timeout))
		die_system("%s: cannot write", options->server);
}

static void
say_word(const char *word)
{
	char quoted[REQUEST_QUOTED_BYTES];

	say(" ");
	say(request_quote(quoted, word));
}

static void
say_time(int64_t seconds)
{
	char iso[CIVIL_ISO_BYTES];

	civil_format(iso, seconds);
	*strchr(iso, 'T') = ' ';
	*strchr(iso, 'Z') = '\0';
	say(" ");
	say(iso);
}

static void
hear(void)
{
	switch (channel_read_line(&channel, line, sizeof line,
	    clock_now() + options->timeout)) {
	case CHANNEL_OK:
		return;
	case CHANNEL_TIMEOUT:
		die_confused("no reply in time");
	case CHANNEL_END:
		die_confused("the server hung up");
	case CHANNEL_FAILED:
		die_system("%s: the connection failed", options->server);
	default:
		die_confused("not an Opstat reply: binary, or overlong");
	}
}

static void
expect_code(int code)
{
	hear();
	if (reply_code(line) != code)
		die_of_reply();
}

static void
expect_word(const char *word)
{
	hear();
	if (strncmp(line, word, strlen(word)) != 0)
		die_of_reply();
}

/* Gives the id's first fields, then those of `more`, then wildcards. */
static void
begin_list(const struct series_id *id, size_t fields, const char *const *more)
{
	char seconds[FIGURE_BYTES];

	say("LIST");
	for (size_t i = 0; i < LIST_FIELDS; i++)
		if (i < fields)
			say_word(i == LIST_GRANULARITY
				? figure_whole(seconds, id->granularity)
				: id->names[i]);
		else if (more != NULL && *more != NULL)
			say_word(*more++);
		else
			say(" *");
	say("\r\n");
	expect_code(LIST_FOLLOWS);
	expect_word("START-LIST");
}

/* Splits the next entry, which must reach `wanted`. False at the end. */
static bool
next_entry(char *fields[LIST_FIELDS], size_t wanted)
{
	size_t count;

	hear();
	if (strcmp(line, "END-LIST") == 0) {
		expect_code(LIST_DONE);
		return false;
	}
	if (request_split(line, fields, LIST_FIELDS, &count) != NULL ||
	    count <= wanted || strlen(fields[wanted]) >= SERIES_NAME_BYTES)
		die_confused("an entry of LIST is malformed");
	return true;
}

static void
list(const struct series_id *id, size_t level, stralloc *names)
{
	char *fields[LIST_FIELDS];

	begin_list(id, level, NULL);
	while (next_entry(fields, level)) {
		if (names->len > LISTED_BYTES_MAX)
			die_confused("the list does not end");
		if (!stralloc_catb(names, fields[level],
			strlen(fields[level]) + 1))
			die_system("cannot hold the names");
	}
}

/* Takes the answer to a LIST of one series, whose last field is `wanted`. */
static bool
list_date(const struct series_id *id, const char *const *more, size_t wanted,
    char entry[LIST_FIELDS][CIVIL_ISO_BYTES])
{
	char *fields[LIST_FIELDS];

	begin_list(id, LIST_START_DATE, more);
	if (!next_entry(fields, wanted))
		return false;
	for (size_t i = LIST_START_DATE; i <= wanted; i++)
		snprintf(entry[i], CIVIL_ISO_BYTES, "%s", fields[i]);
	for (int extra = 0; next_entry(fields, wanted); extra++)
		if (extra == IDLE_LINES_MAX)
			die_confused("the list does not end");
	return true;
}

/* LIST tells one more field each time. The end is a range's last second. */
static bool
span(const struct series_id *id, struct period *period)
{
	char entry[LIST_FIELDS][CIVIL_ISO_BYTES];
	const char *const dated[] = {entry[LIST_START_DATE], NULL};
	const char *const timed[] = {entry[LIST_START_DATE],
	    entry[LIST_START_TIME], "9999-12-31", NULL};

	if (!list_date(id, NULL, LIST_START_DATE, entry) ||
	    !list_date(id, dated, LIST_START_TIME, entry) ||
	    !list_date(id, timed, LIST_END_TIME, entry))
		return false;
	if (!reply_time(entry[LIST_START_DATE], entry[LIST_START_TIME],
		&period->start) ||
	    !reply_time(entry[LIST_END_DATE], entry[LIST_END_TIME],
		&period->end))
		die_confused("a time in LIST is malformed");
	period->end++;
	return true;
}

static void
say_select(const struct query *query)
{
	char number[FIGURE_BYTES];

	say("SELECT");
	for (size_t i = 0; i < SERIES_NAMES; i++)
		say_word(query->id.names[i]);
	say_word(figure_whole(number, query->id.granularity));
	say_time(query->from);
	say_time(query->to);
	if (query->aggregate != AGGREGATE_NONE)
		say(query->aggregate == AGGREGATE_PEAK ? " PEAK" : " TOTAL");
	if (query->condition != CONDITION_NONE) {
		say(" WITH DATA");
		say_word(condition_names[query->condition]);
		say_word(figure_whole(number, query->operand));
	}
	say("\r\n");
}

static void
take_rows(row_taker *take, void *context)
{
	struct reply_stream stream = {0};
	const struct sample *row;

	for (int idle = 0; hear(), strcmp(line, "END-DATA") != 0; idle++) {
		char *rest = line;

		if (reply_code(line) != 0 && line[3] != '\0')
			die_of_reply();
		for (; (row = reply_stream_next(&stream, &rest)) != NULL;
		     idle = 0)
			take(context, row, &stream.traits);
		if (stream.problem != NULL)
			die(EXIT_SYSTEM, "%s: the data cannot be read: %s",
			    options->server, stream.problem);
		if (idle == IDLE_LINES_MAX)
			die_confused("the data does not end");
	}
	expect_code(DATA_DONE);
	if (stream.section != STREAM_BETWEEN)
		die_confused("the data is cut short");
}

static void
fetch(const struct query *query, row_taker *take, void *context)
{
	char *words[REQUEST_WORDS_MAX];
	size_t count;

	say_select(query);
	hear();
	if (reply_code(line) == NOTHING_MATCHES)
		return;
	if (reply_code(line) != SELECTED)
		die_of_reply();
	if (request_split(reply_text(line), words, COUNT_OF(words), &count) !=
		NULL ||
	    count < 2 || strcmp(words[0], "TAG") != 0)
		die_confused("SELECT gave no tag");
	say("GET ");
	say(words[1]);
	say(" 1404\r\n");
	expect_code(DATA_FOLLOWS);
	expect_word("START-DATA");
	take_rows(take, context);
}

static void
hang_up(void)
{
	say("EXIT\r\n");
	channel_hang_up(&channel);
	/* A reader that has seen enough, as head does, is no error. */
	signal(SIGPIPE, SIG_DFL);
}

static void
log_in(void)
{
	char answer[ANSWER_BYTES];

	say("LOGIN");
	say_word(options->user);
	say_word(options->login_type);
	say("\r\n");
	expect_word("CHAL");
	answer_challenge(answer, options, reply_text(line));
	say("AUTH \"");
	say(answer);
	say("\"\r\n");
	explicit_bzero(answer, sizeof answer);
	expect_code(LOGIN_ACCEPTED);
}

const struct source *
remote_open(const struct options *given)
{
	static const struct source source = {list, span, fetch, hang_up};
	struct fault fault = {0};
	struct endpoint endpoint;

	options = given;
	if (!endpoint_parse(&endpoint, options->server, OPSTAT_PORT, &fault))
		die_fault(&fault);
	const int fd = net_connect(&endpoint, SOCK_STREAM,
	    clock_now() + options->timeout, &fault);
	if (fd == -1)
		die_fault(&fault);
	if (!channel_open(&channel, fd, fd))
		die_system("cannot use the connection");
	log_in();
	return &source;
}
