#include "snpp/tap.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The specification's timers and counts go by the names in brackets. */
enum {
	WAKE_MS = 2000,    /* between carriage returns (t1) */
	PROMPT_MS = 1000,  /* for a prompt to follow one (t2) */
	RESENDS_MAX = 3,   /* of a block (n2) or the logon (n3) */
	GUARD_MS = 1100,   /* the silence around a modem's +++ */
	DIAL_PATIENCE = 3, /* times that for an answer */

	CUT_AND_SENT = 212,
	CUT_TO_LIMIT = 214
};

/* As bits, so that a step can name all that it waits for. */
enum signal {
	NOTHING = 0,
	TEXT_LINE = 1 << 0,
	PROMPT = 1 << 1,
	ACCEPTED = 1 << 2,
	REPEAT = 1 << 3,
	REJECTED = 1 << 4,
	GO_AHEAD = 1 << 5,
	/* These end any wait. */
	DISMISSED = 1 << 6,
	SILENCE = 1 << 7,
	LINE_DOWN = 1 << 8
};

/* Terminals differ in the line ends around these, so none is looked for. */
static const struct {
	const char *bytes;
	enum signal signal;
} sequences[] = {{"ID=", PROMPT}, {"\x06", ACCEPTED}, {"\x15", REPEAT},
    {"\x1e", REJECTED}, {"\x1b[p", GO_AHEAD}, {"\x1b\x04", DISMISSED}};

/* Response codes that blame the line or the moment, and not the page. */
static const int passing_troubles[] = {501, 502, 503, 506, 512, 514, 516};

static const char *const dial_failures[] = {"BUSY", "NO CARRIER", "NO DIAL",
    "NO ANSWER", "ERROR", "DELAYED", "BLACKLISTED", "VOICE"};

static bool
starts_with(const char *text, const char *start)
{
	return strncmp(text, start, strlen(start)) == 0;
}

/* Keeps the last line of text, but prefers one with a response code. */
static bool
end_text_line(struct tap_call *call)
{
	if (call->text_length == 0)
		return false;
	call->text[call->text_length] = '\0';
	call->text_length = 0;
	call->line_down |= strcmp(call->text, "NO CARRIER") == 0;

	const bool coded = strspn(call->text, "0123456789") == 3;
	if (call->code == 0 || (coded && call->code < 500)) {
		memcpy(call->remark, call->text, sizeof call->remark);
		call->code = coded ? (int)strtol(call->text, NULL, 10) : 0;
	}
	return true;
}

static enum signal
take_byte(struct tap_call *call, char byte)
{
	char *const end = call->recent + sizeof call->recent;
	bool line_ended = false;

	memmove(call->recent, call->recent + 1, sizeof call->recent - 1);
	end[-1] = byte;
	if (byte < ' ')
		line_ended = end_text_line(call);
	else if (call->text_length < sizeof call->text - 1)
		call->text[call->text_length++] = byte;

	for (size_t i = 0; i < COUNT_OF(sequences); i++) {
		const size_t length = strlen(sequences[i].bytes);

		if (memcmp(end - length, sequences[i].bytes, length) == 0)
			return sequences[i].signal;
	}
	return line_ended ? TEXT_LINE : NOTHING;
}

static enum signal
await(struct tap_call *call, unsigned wanted, millis deadline)
{
	while (!call->line_down) {
		const int byte = call->read(call->context, deadline);

		if (byte == TAP_READ_ENDED)
			break;
		if (byte == TAP_READ_LATE)
			return SILENCE;
		/* The eighth bit is parity, where the line leaves it on. */
		const enum signal signal = take_byte(call, (char)(byte & 0x7f));
		if (signal & (wanted | DISMISSED))
			return signal;
		if (call->now() >= deadline)
			return SILENCE;
	}
	call->line_down = true;
	return LINE_DOWN;
}

static millis
in_time(const struct tap_call *call)
{
	return call->now() + call->patience;
}

/* A failed write shows in the wait that follows, after any last words. */
static void
say_bytes(struct tap_call *call, const char *bytes, size_t length)
{
	call->remark[0] = '\0';
	call->code = 0;
	call->text_length = 0;
	call->write(call->context, bytes, length, in_time(call));
}

static void
say_line(struct tap_call *call, const char *start, const char *rest)
{
	char line[TAP_BLOCK_MAX];

	snprintf(line, sizeof line, "%s%.200s\r", start, rest);
	say_bytes(call, line, strlen(line));
}

static bool
is_final(const struct tap_call *call, enum signal signal)
{
	for (size_t i = 0; i < COUNT_OF(passing_troubles); i++)
		if (call->code == passing_troubles[i])
			return false;
	return signal == REJECTED ||
	    (signal != SILENCE && call->code / 100 == 5);
}

static bool
fail(struct tap_call *call, const char *step, enum signal signal)
{
	const char *cause = "the terminal keeps asking for it again";

	if (signal == SILENCE)
		cause = "no answer in time";
	else if (signal == LINE_DOWN)
		cause = "the line dropped";
	else if (signal == DISMISSED)
		cause = "the terminal ended the call";
	else if (signal == REJECTED)
		cause = "the terminal refused it";
	return fault_set(&call->fault,
	    is_final(call, signal) ? EXIT_USAGE : EXIT_SYSTEM, "%s: %s%s%s",
	    step, cause, call->remark[0] != '\0' ? ": " : "", call->remark);
}

static millis
soon(const struct tap_call *call, millis pause)
{
	const millis share = call->patience / 3;

	return call->now() + (pause < share ? pause : share);
}

static bool
wake(struct tap_call *call)
{
	const millis deadline = in_time(call);
	enum signal signal;

	do {
		say_line(call, "", "");
		signal = await(call, PROMPT, soon(call, WAKE_MS));
	} while (signal == SILENCE && call->now() < deadline);
	return signal == PROMPT || fail(call, "waiting for ID=", signal);
}

/*
 * A second prompt asks for the logon again, unless an answer follows it: then
 * it was owed to one of our carriage returns.
 */
static enum signal
await_logon(struct tap_call *call)
{
	const unsigned answers = ACCEPTED | REPEAT | REJECTED | GO_AHEAD;
	enum signal signal = await(call, answers | PROMPT, in_time(call));

	if (signal != PROMPT)
		return signal;
	signal = await(call, answers, soon(call, PROMPT_MS));
	return signal == SILENCE ? REPEAT : signal;
}

static bool
log_on(struct tap_call *call, const char *password)
{
	enum signal signal = REPEAT;

	for (int sent = 0; sent <= RESENDS_MAX && signal == REPEAT; sent++) {
		say_line(call, "\x1bPG1", password);
		signal = await_logon(call);
	}
	if (signal == ACCEPTED)
		signal = await(call, GO_AHEAD, in_time(call));
	return signal == GO_AHEAD || fail(call, "logon", signal);
}

static enum signal
send_block(struct tap_call *call, const char *block, size_t length)
{
	enum signal signal = REPEAT;

	for (int sent = 0; sent <= RESENDS_MAX && signal == REPEAT; sent++) {
		say_bytes(call, block, length);
		signal =
		    await(call, ACCEPTED | REPEAT | REJECTED, in_time(call));
	}
	call->cut_short |= call->code == CUT_AND_SENT ||
	    call->code == CUT_TO_LIMIT;
	return signal;
}

bool
tap_send(struct tap_call *call, const char *password, struct tap_page page)
{
	enum signal signal = ACCEPTED;
	char block[TAP_BLOCK_MAX];
	size_t length;

	if (!wake(call) || !log_on(call, password))
		return false;
	while (
	    signal == ACCEPTED && (length = tap_next_block(&page, block)) > 0)
		signal = send_block(call, block, length);
	if (signal != ACCEPTED)
		fail(call, "page", signal);
	if (signal == DISMISSED || signal == LINE_DOWN)
		return false;

	/* The terminal may yet take back a page that it accepted. */
	say_line(call, "\x04", "");
	if (signal != SILENCE &&
	    await(call, REJECTED, in_time(call)) == REJECTED)
		fail(call, "page", REJECTED);
	return call->fault.status == EXIT_DONE;
}

/* Gives the modem a command, and waits for a result. Its echo is skipped. */
static bool
command_modem(struct tap_call *call, const char *command, const char *argument,
    const char *success, millis deadline)
{
	enum signal signal;

	say_line(call, command, argument);
	while ((signal = await(call, TEXT_LINE, deadline)) == TEXT_LINE) {
		if (starts_with(call->text, success))
			return true;
		for (size_t i = 0; i < COUNT_OF(dial_failures); i++)
			if (starts_with(call->text, dial_failures[i]))
				return fault_set(&call->fault, EXIT_SYSTEM,
				    "%s%s: the modem says %s", command,
				    argument, call->text);
	}
	/* Any character stops a modem that is still dialling. */
	if (signal == SILENCE)
		say_line(call, "", "");
	return fault_set(&call->fault, EXIT_SYSTEM, "%s%s: %s", command,
	    argument,
	    signal == SILENCE ? "no answer from the modem in time"
			      : "the line dropped");
}

bool
tap_dial(struct tap_call *call, const char *setup, const char *number)
{
	return command_modem(call, "ATZ", "", "OK", in_time(call)) &&
	    (setup == NULL ||
		command_modem(call, setup, "", "OK", in_time(call))) &&
	    command_modem(call, "ATDT", number, "CONNECT",
		call->now() + DIAL_PATIENCE * call->patience);
}

static void
keep_silent(struct tap_call *call)
{
	const millis deadline = soon(call, GUARD_MS);

	while (await(call, NOTHING, deadline) == DISMISSED)
		continue;
}

void
tap_hang_up(struct tap_call *call)
{
	keep_silent(call);
	if (call->line_down)
		return;
	say_bytes(call, "+++", 3);
	keep_silent(call);
	say_line(call, "ATH0", "");
	await(call, TEXT_LINE, soon(call, GUARD_MS));
}
