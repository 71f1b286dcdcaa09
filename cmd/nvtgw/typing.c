/* What is typed, or read by INPUT, on its way to the host. */
#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/words.h"
#include "nvtgw.h"

enum {
	QUEUE_BYTES = 65536,
	READ_ROOM = TEXT_LINE_MAX + 2, /* a line of a file, and line ends */
	/* Half the outbox is kept for answers to the host's questions. */
	SPARE_ROOM = NVT_OUTBOX_BYTES / 2,
	PAUSE_MS = 100, /* after which a last CR is not half of a CR LF */
	ANSWER_BYTES = 256,
};

struct stretch {
	const uint8_t *start, *end;
};

static uint8_t queue[QUEUE_BYTES];
static struct stretch typed = {queue, queue}, from_file = {queue, queue};
static bool ended;
static bool typed_unseen; /* some of the queue was typed with echo off */
static millis last_added;
static struct text *saved_script; /* stdin, if it is that */

static size_t
length_of(const struct stretch *stretch)
{
	return (size_t)(stretch->end - stretch->start);
}

static void
begin_talking(struct session *session)
{
	session_enter(session, TALKING);
	if (session->on_terminal && !session->state.keyboard.is_2741)
		notice(session,
		    "connected; at the start of a line, type \"%s HELP\" or \"%s CLOSE\"",
		    session->state.keyboard.control,
		    session->state.keyboard.control);
}

static void
ask_control(struct session *session)
{
	session_enter(session, ASKING_CONTROL);
	terminal_say(session, "ENTER CONTROL CHARACTER");
}

void
typing_start(struct session *session)
{
	static struct text text;
	static struct fault fault;
	const struct settings *settings = session->settings;
	const bool has_control = session->state.keyboard.control[0] != '\0';
	struct stat input;

	if (settings->prompt != NULL && !settings->gateway &&
	    fstat(STDIN_FILENO, &input) == 0 && S_ISREG(input.st_mode) &&
	    text_open(&text, "-", &fault))
		saved_script = &text;
	if (settings->control == NULL &&
	    (settings->as_1973 || (session->on_terminal && !has_control)))
		ask_control(session);
	else
		begin_talking(session);
}

size_t
typing_room(void)
{
	const size_t room = sizeof queue - length_of(&typed);

	return ended || room < READ_ROOM ? 0 : room - 1;
}

void
typing_add(const struct session *session, const void *bytes, size_t length)
{
	const size_t kept = length_of(&typed);

	if (!session_is_script(session))
		typed_unseen = (typed_unseen && kept > 0) ||
		    terminal_hides(session);
	if (length > (size_t)(queue + sizeof queue - typed.end)) {
		memmove(queue, typed.start, kept);
		typed = (struct stretch){queue, queue + kept};
	}
	memcpy(queue + (typed.end - queue), bytes, length);
	typed.end += length;
	last_added = clock_now();
}

/* No prompt would follow a last line that had no end. */
void
typing_end(const struct session *session)
{
	const bool unfinished = length_of(&typed) > 0
	    ? typed.end[-1] != '\n'
	    : session->state.keyboard.mid_line;

	if (unfinished &&
	    (session->settings->prompt != NULL ||
		session->phase == ASKING_CONTROL))
		typing_add(session, "\n", 1);
	ended = true;
}

static void
read_saved_line(const struct session *session)
{
	const char *line = text_line(saved_script);

	if (line != NULL) {
		typing_add(session, line, saved_script->length);
		typing_add(session, "\n", 1);
	} else if (text_close(saved_script)) {
		typing_end(session);
	} else {
		die_fault(saved_script->fault);
	}
}

void
typing_read(struct session *session)
{
	static uint8_t bytes[QUEUE_BYTES];

	if (session->settings->gateway) {
		caller_read(session);
		return;
	}
	if (saved_script != NULL) {
		read_saved_line(session);
		return;
	}
	const ssize_t n = read(STDIN_FILENO, bytes, typing_room());
	if (n > 0)
		typing_add(session, bytes, (size_t)n);
	else if (n == 0 || errno == EIO)
		typing_end(session);
	else if (errno != EAGAIN && errno != EINTR)
		die_system("cannot read standard input");
}

void
typing_take_rest(struct session *session, stralloc *rest)
{
	for (;;) {
		if (!stralloc_catb(rest, (const char *)typed.start,
			length_of(&typed)))
			die_system("cannot hold standard input");
		typed.start = typed.end;
		if (ended)
			break;
		wait_for(STDIN_FILENO, POLLIN, NEVER);
		typing_read(session);
	}
	ended = !session->on_terminal;
}

/* Takes one line as the answer to the question. False if none has come. */
static bool
take_control(struct session *session)
{
	const uint8_t *newline = memchr(typed.start, '\n', length_of(&typed));
	const size_t length = newline ? (size_t)(newline - typed.start)
				      : length_of(&typed);
	char answer[ANSWER_BYTES] = "";

	if (length >= sizeof answer)
		die(EXIT_USAGE,
		    "a line of over %d bytes is no control character",
		    ANSWER_BYTES - 1);
	if (newline == NULL && ended)
		die(EXIT_USAGE,
		    "the input ended with no control character: -c gives one");
	if (newline == NULL)
		return false;
	memcpy(answer, typed.start,
	    length - (length > 0 && newline[-1] == '\r'));
	typed.start = newline + 1;
	if (nvt_keyboard_set_control(&session->state.keyboard,
		words_trim(answer))) {
		begin_talking(session);
		turn_start(session);
	} else {
		ask_control(session);
	}
	return true;
}

static void
end_line(struct session *session, enum nvt_key_kind kind)
{
	const struct nvt_state *state = &session->state;

	/* The host cannot echo the end of a line that it told us to hide. */
	if (state->wire.told_hide && !session_is_script(session))
		terminal_write(session, "\n", 1);
	if (kind == NVT_KEY_EMPTY_LINE && state->keyboard.is_2741 &&
	    !(state->half_duplex && state->wire.ebcdic))
		return;
	if (kind != NVT_KEY_NO_NEWLINE)
		host_send_newline(session);
	turn_pass(session);
}

static void
send_key(struct session *session, const struct nvt_key *key)
{
	if (key->kind == NVT_KEY_TEXT) {
		host_send_text(session, key->text, key->length);
		turn_typed(key->text, key->length);
	} else if (key->kind == NVT_KEY_SIGNAL) {
		host_send_signal(session, key->signal);
	} else {
		end_line(session, key->kind);
	}
}

/* Keys that come one by one were not echoed: show how the command began. */
static void
begin_command(struct session *session, const struct stretch *source)
{
	if (!session->typing_command && session->state.wire.tell_line_feeds)
		terminal_write(session, source->start, length_of(source));
	session->typing_command = true;
}

static enum nvt_supply
supply_of(const struct session *session, const struct stretch *source)
{
	if (source == &from_file || ended)
		return NVT_ENDED;
	return session->on_terminal || clock_now() >= last_added + PAUSE_MS
	    ? NVT_PAUSED
	    : NVT_FLOWING;
}

/* Acts on the first thing in a source. False if it is not all there. */
static bool
take_key(struct session *session, struct stretch *source,
    enum nvt_supply supply)
{
	const uint8_t *start = source->start;
	const struct nvt_key key = nvt_keyboard_next(&session->state.keyboard,
	    start, length_of(source), supply);

	if (key.kind == NVT_KEY_UNFINISHED_COMMAND)
		begin_command(session, source);
	if (key.used == 0)
		return false;
	source->start += key.used;
	session->typing_command = false;
	session->line_entered |= session->state.keyboard.is_2741 &&
	    !session->state.keyboard.mid_line;
	if (key.kind == NVT_KEY_COMMAND) {
		command_run(session, key.text, key.length);
	} else if (key.kind != NVT_KEY_SKIPPED) {
		if (!terminal_hides(session) &&
		    !(source == &typed && typed_unseen))
			transcript_typed(session, start, key.used);
		send_key(session, &key);
	}
	return true;
}

/* When the next thing may be taken; NEVER if that hangs on an event. */
static millis
next_chance(const struct session *session)
{
	const struct settings *settings = session->settings;

	if (nvt_outbox_room(&session->outbox) < SPARE_ROOM)
		return NEVER;
	if (session->state.keyboard.mid_line)
		return 0;
	if (!turn_is_ours(session) ||
	    (reader_busy() && session_is_script(session)))
		return NEVER;
	if (settings->line_gap == 0 && settings->character_gap == 0)
		return 0;
	return session->text_unsent ? NEVER
				    : session->last_sent + settings->line_gap;
}

static struct stretch *
next_source(struct session *session)
{
	size_t length;

	if (length_of(&from_file) == 0 && script_running()) {
		const uint8_t *line = script_line(session, &length);

		if (line != NULL)
			from_file = (struct stretch){line, line + length};
	}
	return length_of(&from_file) > 0 ? &from_file : &typed;
}

static bool
is_exhausted(void)
{
	return ended && length_of(&typed) == 0 && length_of(&from_file) == 0 &&
	    !script_running();
}

millis
typing_take(struct session *session)
{
	while (session->phase == ASKING_CONTROL && take_control(session))
		continue;
	while (session->phase == TALKING && !is_exhausted()) {
		const millis chance = next_chance(session);

		if (chance > 0 && chance > clock_now())
			return chance;
		struct stretch *source = next_source(session);
		const enum nvt_supply supply = supply_of(session, source);
		if (!take_key(session, source, supply) && !is_exhausted())
			return length_of(source) > 0 && supply == NVT_FLOWING
			    ? last_added + PAUSE_MS
			    : NEVER;
		/* A file may name itself, and SIGINT must still stop it. */
		if (source == &from_file && length_of(source) == 0)
			return 0;
	}
	if (session->phase == TALKING)
		session_enter(session,
		    session->on_terminal ? CLOSING : INPUT_ENDED);
	return NEVER;
}

/* Whether more than blank lines and commands was waiting. It uses them up. */
bool
typing_has_text(struct session *session)
{
	for (;;) {
		struct stretch *source = next_source(session);
		const struct nvt_key key =
		    nvt_keyboard_next(&session->state.keyboard, source->start,
			length_of(source), NVT_ENDED);

		if (key.kind == NVT_KEY_TEXT)
			return true;
		source->start += key.used;
		if (key.used > 0)
			continue;
		if (ended || !wait_for(STDIN_FILENO, POLLIN, 0))
			return false;
		typing_read(session);
	}
}
