/*
 * Keeps a pager's prompts out of a script's output. A last line is held back
 * while it may become one, and the host's rubbing out of one is skipped.
 */
#include <string.h>

#include "nvtgw.h"

enum { HOLD_MS = 1000 };

static uint8_t held[NVT_CURSOR_BYTES];
static size_t held_length;
static struct nvt_erasure erasure;

static void
show(const struct session *session, const uint8_t *text, size_t length)
{
	if (length > 0 && transcript_received(session, text, length))
		terminal_write(session, text, length);
}

/* On a screen, the host's own rubbing out does the job. */
static bool
is_hiding(const struct session *session)
{
	return session->settings->more != NULL && session_is_script(session);
}

void
paging_release(const struct session *session)
{
	show(session, held, held_length);
	held_length = 0;
}

static void
show_or_hold(const struct session *session, const uint8_t *text, size_t length)
{
	const uint8_t *newline = memrchr(text, '\n', length);

	if (newline != NULL) {
		const size_t finished = (size_t)(newline + 1 - text);

		paging_release(session);
		show(session, text, finished);
		text += finished;
		length -= finished;
	}
	if (length > sizeof held - held_length) {
		paging_release(session);
		show(session, text, length);
	} else {
		memcpy(held + held_length, text, length);
		held_length += length;
	}
}

static void
pass_on(struct session *session, const uint8_t *text, size_t length)
{
	(is_hiding(session) ? show_or_hold : show)(session, text, length);
	turn_heard(session, text, length);
}

void
paging_heard(struct session *session, const uint8_t *text, size_t length)
{
	const size_t skipped = nvt_erasure_skip(&erasure, text, length);

	if (erasure.going_on)
		return;
	for (; erasure.blanks > 0; erasure.blanks--)
		pass_on(session, (const uint8_t *)" ", 1);
	pass_on(session, text + skipped, length - skipped);
}

void
paging_answered(const struct session *session)
{
	erasure = (struct nvt_erasure){
	    .going_on = is_hiding(session) && held_length > 0};
	held_length = 0;
}

millis
paging_check(const struct session *session)
{
	if (held_length > 0 && clock_now() >= session->last_heard + HOLD_MS)
		paging_release(session);
	return held_length > 0 ? session->last_heard + HOLD_MS : NEVER;
}
