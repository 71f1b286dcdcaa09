/* snpp: send a page, trying each server in turn, and wait for its reply. */
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/channel.h"
#include "base/escape.h"
#include "base/log.h"
#include "base/program.h"
#include "options.h"

enum {
	/* A dead server must not keep a page from the next for long. */
	GREETING_MS = 10000,
	FAREWELL_MS = 2000,
	FIRST_POLL_MS = 100,
	SLOWEST_POLL_MS = 2000
};

struct call {
	const struct options *options;
	const struct endpoint *server;
	struct client client;
	struct channel channel;
	int fd;
	millis patience;
};

static millis
least(millis a, millis b)
{
	return a < b ? a : b;
}

static bool
send_line(void *context, const char *line, size_t length, enum client_line kind,
    struct fault *fault)
{
	struct call *call = context;
	const millis deadline = clock_now() + call->patience;
	const char *dot = kind == CLIENT_LINE_DOTTED ? "." : "";

	if (call->options->verbose && kind == CLIENT_LINE_SECRET)
		log_message("> %.*s (secret)",
		    (int)(strchr(line + sizeof "VERB", ' ') - line), line);
	else if (call->options->verbose)
		log_message("> %s%.*s", dot, (int)length, line);
	return (channel_write(&call->channel, dot, strlen(dot), deadline) &&
		   channel_write(&call->channel, line, length, deadline) &&
		   channel_write(&call->channel, "\r\n", 2, deadline)) ||
	    fault_system(fault, "cannot write");
}

static bool
receive_line(void *context, char *line, size_t size, struct fault *fault)
{
	struct call *call = context;

	switch (channel_read_line(&call->channel, line, size,
	    clock_now() + call->patience)) {
	case CHANNEL_OK:
		if (call->options->verbose)
			log_message("< %s", line);
		return true;
	case CHANNEL_TIMEOUT:
		return fault_set(fault, EXIT_SYSTEM, "no reply in time");
	case CHANNEL_END:
		return fault_set(fault, EXIT_SYSTEM, "the server hung up");
	case CHANNEL_FAILED:
		return fault_system(fault, "the connection failed");
	default:
		return fault_set(fault, EXIT_SYSTEM,
		    "not an SNPP reply: binary, or over %zu bytes", size);
	}
}

static void
warn(void *context, const char *subject, const char *reply)
{
	const struct call *call = context;

	log_message("%s: %s: %s", call->server->host, subject, reply);
}

static void
report_fault(const struct call *call)
{
	if (call->fd == -1)
		log_message("%s", call->client.fault.text);
	else
		log_message("%s port %s: %s", call->server->host,
		    call->server->port, call->client.fault.text);
}

static void
hang_up(struct call *call)
{
	if (call->fd == -1)
		return;
	call->patience = least(call->options->timeout, FAREWELL_MS);
	client_end(&call->client);
	close(call->fd);
	call->fd = -1;
}

static bool
dial(struct call *call, const struct endpoint *server)
{
	const struct options *options = call->options;

	hang_up(call);
	call->server = server;
	call->client = (struct client){.context = call,
	    .send = send_line,
	    .receive = receive_line,
	    .warn = warn};
	call->patience = least(options->timeout, GREETING_MS);
	call->fd = net_connect(server, SOCK_STREAM,
	    clock_now() + call->patience, &call->client.fault);
	if (call->fd == -1)
		return false;
	if (!channel_open(&call->channel, call->fd, call->fd))
		die_system("cannot use the connection");
	const bool begun =
	    client_begin(&call->client, options->login, options->password);
	call->patience = options->timeout;
	return begun;
}

static size_t
count_pagers(const struct client_page *page, enum client_pager_state state)
{
	size_t count = 0;

	for (size_t i = 0; i < page->pager_count; i++)
		count += page->pagers[i].state == state;
	return count;
}

/* Leaves the call to the last server open. */
static enum exit_status
send_page(struct call *call, struct client_page *page)
{
	bool all_refused = true;

	for (size_t i = 0; i < call->options->server_count; i++) {
		if (!dial(call, &call->options->servers[i]) ||
		    !client_send(&call->client, page))
			report_fault(call);
		const size_t refused = count_pagers(page, CLIENT_REFUSED);
		if (refused + count_pagers(page, CLIENT_SENT) ==
		    page->pager_count)
			return refused > 0 ? EXIT_NO : EXIT_DONE;
		all_refused &= call->client.fault.status == EXIT_NO;
	}
	return all_refused ? EXIT_NO : EXIT_SYSTEM;
}

static void
print_answer(const char *text)
{
	static char safe[4 * CLIENT_REPLY_BYTES];

	escape_text(safe, sizeof safe, text, strlen(text));
	puts(safe);
}

static enum exit_status
conclude(enum client_progress progress, enum client_progress wanted,
    const char *text)
{
	if (progress == CLIENT_ANSWERED)
		print_answer(text);
	if (progress >= wanted)
		return EXIT_DONE;
	log_message("no %s will come: %s",
	    wanted == CLIENT_READ ? "receipt" : "reply", text);
	return EXIT_NO;
}

/* A server that restarts, or drops an idle caller, is called again. */
static enum exit_status
await_reply(struct call *call, const struct endpoint *server,
    struct client_ticket ticket, enum client_progress wanted)
{
	const millis deadline = clock_now() + call->options->wait;
	char *text = NULL;

	for (millis pause = FIRST_POLL_MS;;
	     pause = least(2 * pause, SLOWEST_POLL_MS)) {
		enum client_progress progress = CLIENT_FAILED;

		if (call->fd != -1 || dial(call, server))
			progress = client_status(&call->client, &ticket, &text);
		if (progress > CLIENT_WAITING)
			return conclude(progress, wanted, text);

		const bool late = clock_now() >= deadline;
		if (progress == CLIENT_WAITING && late) {
			log_message("no reply yet to %s:%s: %s", ticket.tag,
			    ticket.pass_code, text);
			return EXIT_NO;
		}
		if (progress == CLIENT_FAILED) {
			if (late || call->client.fault.status != EXIT_SYSTEM) {
				report_fault(call);
				return call->client.fault.status;
			}
			hang_up(call);
		}
		wait_until(NULL, 0, least(deadline, clock_now() + pause));
	}
}

static enum client_progress
asked_for(const struct client_page *page)
{
	if (page->reply_type != NULL)
		return CLIENT_ANSWERED;
	return page->read_receipt ? CLIENT_READ : CLIENT_DELIVERED;
}

static enum exit_status
follow_up(struct call *call)
{
	const struct client_ticket *ticket = &call->client.ticket;

	if (ticket->tag[0] == '\0') {
		log_message(
		    "the page was sent, but with no tag for a reply: %s",
		    call->client.reply);
		return EXIT_NO;
	}
	if (call->options->wait > 0)
		return await_reply(call, call->server, *ticket,
		    asked_for(&call->options->page));
	printf("%s:%s\n", ticket->tag, ticket->pass_code);
	return EXIT_DONE;
}

int
main(int argc, char **argv)
{
	static struct options options;
	static struct call call = {.options = &options, .fd = -1};
	enum exit_status status;

	options_read(&options, argc, argv);
	if (options.ticket.tag[0] != '\0') {
		status = await_reply(&call, options.servers, options.ticket,
		    CLIENT_DELIVERED);
	} else {
		status = send_page(&call, &options.page);
		if (status == EXIT_DONE && options.page.two_way)
			status = follow_up(&call);
	}
	hang_up(&call);
	/* To snppd, 100 is a refusal and 1 a reason to try again. */
	if (options.delivering && status == EXIT_NO)
		status = EXIT_USAGE;
	return program_finish(status);
}
