/* Whose turn it is: the half-duplex lock, and the wait for a prompt. */
#include <string.h>

#include "nvt/pattern.h"
#include "nvtgw.h"

/* A line that a host may answer by closing. \4 is control-D. */
#define FAREWELL "\\b(exit|quit|bye|logout|logoff|signoff)\\b|^\4"

enum {
	/* For a host to finish negotiating, or to ask for the login again. */
	SETTLE_MS = 500,
	GROWTH_MS = 100, /* for the rest of a line to come down a slow wire */
	KNOWN_PROMPTS = 8,
};

/* What it will mean if the host says no more until settled_at. */
static enum doubt { NO_DOUBT, IS_READY, IS_PROMPT, IS_PAGER, IS_REFUSAL } doubt;
static millis settled_at;

static millis since; /* we last gave the host something to answer */
static bool prompted;
static char known[KNOWN_PROMPTS][NVT_CURSOR_BYTES];
static size_t known_count; /* the oldest are written over */

/* The start of the line being typed, and of the one that was sent. */
static char typing[NVT_CURSOR_BYTES], sent[NVT_CURSOR_BYTES];
static size_t typing_length;

static void
suspect(enum doubt meaning, millis pause)
{
	doubt = meaning;
	settled_at = clock_now() + pause;
}

void
turn_start(struct session *session)
{
	since = clock_now();
	/* Text sent into the opening negotiation is lost on some hosts. */
	if (session_is_script(session) && !session->state.wire.old &&
	    !session->settings->resume && !turn_is_watching(session))
		suspect(IS_READY,
		    earlier(SETTLE_MS, session->settings->quiet / 2));
	turn_look(session);
}

static bool
awaits_prompt(const struct session *session)
{
	return session->settings->prompt != NULL && !prompted;
}

bool
turn_is_ours(const struct session *session)
{
	return !session->state.locked && !awaits_prompt(session) &&
	    !login_pending() && doubt == NO_DOUBT;
}

bool
turn_is_watching(const struct session *session)
{
	return awaits_prompt(session) || login_pending() ||
	    session->settings->more != NULL;
}

void
turn_heard(struct session *session, const uint8_t *text, size_t length)
{
	struct nvt_state *state = &session->state;

	nvt_cursor_follow(&state->cursor, text, length);
	doubt = NO_DOUBT;
	if (state->locked && !state->wire.ebcdic &&
	    memchr(text, '\n', length) != NULL)
		state->locked = false;
}

void
turn_typed(const uint8_t *text, size_t length)
{
	const size_t room = sizeof typing - sizeof "\n" - typing_length;

	if (length > room)
		length = room;
	memcpy(typing + typing_length, text, length);
	typing_length += length;
}

/* What the host said before is not an answer to what we say now. */
static void
start_waiting(struct session *session)
{
	struct nvt_cursor *cursor = &session->state.cursor;

	cursor->line[0] = '\0';
	cursor->returned = cursor->past_first = false;
	since = clock_now();
	sent[0] = '\0';
}

void
turn_pass(struct session *session)
{
	start_waiting(session);
	memcpy(sent, typing, typing_length);
	memcpy(sent + typing_length, "\n", sizeof "\n");
	typing_length = 0;
	prompted = false;
	session->state.locked = session->state.half_duplex;
}

void
turn_extend(millis by)
{
	since += by;
}

/* A line of ours, as it comes back, may look like a prompt. */
static bool
is_echo(const struct nvt_state *state)
{
	const char *line = state->cursor.line;

	return nvt_wire_peer_echoes(&state->wire) &&
	    !state->cursor.past_first && strncmp(line, sent, strlen(line)) == 0;
}

static bool
is_known(const char *line)
{
	for (size_t i = 0; i < KNOWN_PROMPTS; i++)
		if (strcmp(known[i], line) == 0)
			return true;
	return false;
}

static void
answer(struct session *session, const char *text)
{
	for (const char *next = text; *next != '\0';) {
		uint32_t character;
		const size_t length =
		    utf8_decode_lenient(next, strlen(next), &character);

		host_make_room(session);
		host_send_text(session, (const uint8_t *)next, length);
		next += length;
	}
	start_waiting(session);
}

/* Acts on what was in doubt. */
static void
settle(struct session *session)
{
	const char *line = session->state.cursor.line;

	if ((doubt == IS_PROMPT || doubt == IS_PAGER) && !is_known(line))
		memcpy(known[known_count++ % KNOWN_PROMPTS], line,
		    NVT_CURSOR_BYTES);
	if (doubt == IS_PAGER) {
		paging_answered(session);
		answer(session, " ");
	}
	paging_release(session);
	if (doubt == IS_REFUSAL)
		die(EXIT_NO, "%s", login_refusal(session->settings, line));
	if (doubt == IS_PROMPT) {
		prompted = true;
		session->state.locked = false;
	}
	if (doubt == IS_PROMPT || doubt == IS_READY)
		login_end();
	doubt = NO_DOUBT;
}

/* A line that is new to us, and unfinished, may yet grow into plain output. */
static void
suspect_prompt(struct session *session, enum doubt meaning)
{
	const char *line = session->state.cursor.line;

	suspect(meaning, GROWTH_MS);
	if (is_known(line) || strchr(line, '\n') != NULL)
		settle(session);
}

/* Reads the line that the host has stopped on. */
void
turn_look(struct session *session)
{
	const struct settings *settings = session->settings;
	const char *line = session->state.cursor.line, *reply;

	if (*line == '\0' || is_echo(&session->state))
		return;
	if ((reply = login_answer(settings, line)) != NULL) {
		paging_release(session);
		answer(session, reply);
		host_make_room(session);
		host_send_newline(session);
	} else if (login_refusal(settings, line) != NULL) {
		suspect(IS_REFUSAL, SETTLE_MS);
	} else if (settings->more != NULL &&
	    nvt_pattern_matches(settings->more, line)) {
		suspect_prompt(session, IS_PAGER);
	} else if (awaits_prompt(session) &&
	    nvt_pattern_matches(settings->prompt, line)) {
		suspect_prompt(session, IS_PROMPT);
	} else if (login_answered() && settings->prompt == NULL) {
		suspect(IS_READY, SETTLE_MS);
	}
}

static _Noreturn void
die_waiting(const struct session *session, const char *why)
{
	const char *prompt = session->settings->prompt;
	const char *line = session->state.cursor.line;

	paging_release(session);
	transcript_end_piece(session);
	die(EXIT_NO, "%s%s%s did not come %s; %s%s%s",
	    prompt ? "the prompt /" : "the login", prompt ? prompt : "",
	    prompt ? "/" : "", why,
	    *line ? "the last line was \"" : "the host said nothing", line,
	    *line ? "\"" : "");
}

static void
give_up(struct session *session)
{
	const char *patience = seconds(session->settings->patience);
	char why[64];

	snprintf(why, sizeof why, "in %s", patience);
	if (awaits_prompt(session) || login_pending())
		die_waiting(session, why);
	if (session->phase == TALKING)
		notice(session,
		    "no turn came from the host %s: the keyboard is unlocked",
		    why);
	session->state.locked = false;
}

millis
turn_check(struct session *session)
{
	const millis now = session->last_polled;
	const millis deadline = later(since, session->last_sent) +
	    session->settings->patience;

	if (session->phase == ASKING_CONTROL || turn_is_ours(session))
		return NEVER;
	const millis due = doubt == NO_DOUBT ? deadline
					     : earlier(settled_at, deadline);
	if (now < due)
		return due;
	if (doubt == NO_DOUBT)
		give_up(session);
	else
		settle(session);
	return now;
}

/* Unless we asked to leave, a close may have cut the last reply short. */
void
turn_host_closed(struct session *session)
{
	settle(session);
	if (awaits_prompt(session)
		? !nvt_pattern_matches_any_case(FAREWELL, sent)
		: login_pending() && !login_answered())
		die_waiting(session, "before the host closed the connection");
}
