/* pass: serving snmpd. */
#include "mib/pass.h"

#include <string.h>
#include <unistd.h>

#include "base/channel.h"
#include "base/log.h"
#include "bncpctl.h"

/* snmpd writes a request whole, and then waits for the reply. */
#define REQUEST_TIME (10 * SECOND)

/* A walk would repeat one complaint for every object. */
static void
log_once(const struct fault *fault)
{
	static struct fault last;

	if (fault->status == EXIT_DONE || strcmp(fault->text, last.text) == 0)
		return;
	last = *fault;
	log_event("failed reason=%s", fault->text);
}

static void
answer(struct pass *pass, struct channel *channel, const char *line)
{
	struct fault fault = {0};
	const char *reply = pass_line(pass, line, &fault);
	const millis deadline = clock_now() + REQUEST_TIME;

	log_once(&fault);
	if (!channel_write(channel, reply, strlen(reply), deadline) ||
	    !channel_flush(channel, deadline))
		die_system("cannot answer snmpd");
}

enum exit_status
command_pass(struct context *context)
{
	static struct channel channel;
	struct pass pass = {.roster = &context->roster};
	char line[PASS_LINE_BYTES];

	/* Under snmpd, a word on stderr would be taken for a reply. */
	if (!isatty(STDOUT_FILENO))
		log_avoid(STDOUT_FILENO);
	operands_end(&context->arguments);
	if (!channel_open(&channel, STDIN_FILENO, STDOUT_FILENO))
		die_system("cannot set up stdin and stdout");
	for (;;) {
		const millis deadline = pass.wants == PASS_COMMAND
		    ? NEVER
		    : clock_now() + REQUEST_TIME;

		switch (
		    channel_read_line(&channel, line, sizeof line, deadline)) {
		case CHANNEL_OK:
			answer(&pass, &channel, line);
			break;
		case CHANNEL_TOO_LONG:
		case CHANNEL_HAS_NUL:
			/* It still takes its place in the request. */
			answer(&pass, &channel, "?");
			break;
		case CHANNEL_END:
			return EXIT_DONE;
		case CHANNEL_ENDLESS:
			die(EXIT_USAGE, "a line on stdin has no end");
		case CHANNEL_TIMEOUT:
			die(EXIT_SYSTEM, "a request was left unfinished");
		case CHANNEL_FAILED:
			die_system("cannot read stdin");
		}
	}
}
