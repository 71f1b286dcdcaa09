/* The commands of a session, and what they share. For session*.c alone. */
#ifndef SNPP_COMMAND_H
#define SNPP_COMMAND_H

#include "snpp/session.h"

/*
 * After a SEND that failed, another SEND tries again; but a client that starts
 * over without RESEt replaces each of these as it gives it anew.
 */
enum {
	SNPP_STALE_RECIPIENTS = 1,
	SNPP_STALE_TEXT = 2,
	SNPP_STALE_CALLER = 4,
	SNPP_STALE_SUBJECT = 8,
	SNPP_STALE_ALL = 15
};

/* Each command returns its reply. Most take the rest of the line. */
typedef const char *snpp_command(struct snpp_session *, char *argument);
typedef const char *snpp_bare_command(struct snpp_session *);

/* session_page.c */
snpp_command snpp_do_pager, snpp_do_level, snpp_do_alert, snpp_do_coverage;
snpp_command snpp_do_hold, snpp_do_message, snpp_do_caller, snpp_do_subject;
snpp_bare_command snpp_do_data;

/* session_send.c */
snpp_bare_command snpp_do_send;

/* session_two_way.c */
snpp_command snpp_do_ping, snpp_do_expiry, snpp_do_ack_read, snpp_do_choice;
snpp_command snpp_do_answer_type, snpp_do_status, snpp_do_kill_tag;
snpp_bare_command snpp_do_two_way, snpp_do_no_queue;

const char *snpp_take_data(struct snpp_session *, const char *line);

/* The replies to PAGEr and SEND in a two-way transaction. */
const char *snpp_two_way_pager(struct snpp_session *,
    const struct snpp_recipient *);
const char *snpp_two_way_sent(struct snpp_session *, const struct snpp_page *);

/* When a page with these options is due. */
millis snpp_options_due(const struct snpp_options *, millis now);

void snpp_session_reset(struct snpp_session *);

/* Makes one line, with controls escaped, and returns it. */
const char *snpp_respond(struct snpp_session *, const char *format, ...)
    PRINTF_LIKE(2);

/* The same for an error, and for an offence; or 421, if it is one too many. */
const char *snpp_refuse(struct snpp_session *, const char *format, ...)
    PRINTF_LIKE(2);
const char *snpp_rebuke(struct snpp_session *, const char *reply);

/* Answers 421, and closes. */
const char *snpp_dismiss(struct snpp_session *, const char *why);

/* Cuts the first word off, and returns it. */
char *snpp_cut_word(char **line);

/* Copies text as UTF-8. If it does not fit, returns false and leaves out be. */
bool snpp_copy_text(char *out, size_t size, const char *text);

#endif
