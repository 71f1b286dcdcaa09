/* Putting a page together: its recipients, their options, and the message. */
#include <string.h>

#include "auth/digest.h"
#include "base/number.h"
#include "snpp/command.h"

/* RFC 1861, 4.5.3. Levels 8 to 11 are the carrier's, and only passed on. */
static const millis level_delays[SNPP_LEVEL_MAX + 1] = {
    [2] = 5 * SNPP_MINUTE,
    [3] = 15 * SNPP_MINUTE,
    [4] = SNPP_HOUR,
    [5] = 4 * SNPP_HOUR,
    [6] = 12 * SNPP_HOUR,
    [7] = 24 * SNPP_HOUR,
};

millis
snpp_options_due(const struct snpp_options *options, millis now)
{
	const millis delayed = now + level_delays[options->level];

	return options->hold > delayed ? options->hold : delayed;
}

/* Is that part left from a SEND that failed? From now on it is not. */
static bool
take_stale(struct snpp_session *session, unsigned part)
{
	const bool stale = (session->transaction.stale & part) != 0;

	session->transaction.stale &= ~part;
	return stale;
}

static bool
pin_matches(const char *wanted, const char given[SNPP_NAME_MAX + 1])
{
	char padded[SNPP_NAME_MAX + 1] = {0};

	strncpy(padded, wanted, SNPP_NAME_MAX);
	return digest_equal(padded, given, sizeof padded);
}

/* Checks the ID and PIN. A PIN that the directory knows goes no further. */
static const char *
identify(struct snpp_session *session, struct snpp_recipient *recipient,
    char *argument)
{
	const char *word = snpp_cut_word(&argument);

	if (!snpp_copy_text(recipient->name, sizeof recipient->name, word) ||
	    !snpp_name_valid(recipient->name) ||
	    !snpp_copy_text(recipient->pin, sizeof recipient->pin, argument))
		return snpp_refuse(session,
		    "550 Invalid pager ID or PIN: each is 1 to %d bytes of text",
		    SNPP_NAME_MAX);
	const struct snpp_entry *entry =
	    snpp_directory_find(session->gateway->directory, recipient->name);
	if (entry == NULL)
		return snpp_refuse(session, "550 Unknown pager ID %s",
		    recipient->name);
	if (entry->pin == NULL)
		return NULL;
	if (!pin_matches(entry->pin, recipient->pin))
		return snpp_rebuke(session, "550 Wrong or missing PIN");
	recipient->pin[0] = '\0';
	return NULL;
}

/* The options are spent even if it is refused: they were not for the next. */
const char *
snpp_do_pager(struct snpp_session *session, char *argument)
{
	struct snpp_transaction *transaction = &session->transaction;

	if (take_stale(session, SNPP_STALE_RECIPIENTS))
		transaction->recipient_count = 0;
	if (transaction->two_way && transaction->recipient_count > 0)
		return snpp_refuse(session, "503 Pager already selected");
	struct snpp_recipient recipient = {.options = transaction->pending};
	transaction->pending = (struct snpp_options){0};
	if (transaction->recipient_count == SNPP_RECIPIENTS_MAX)
		return snpp_respond(session,
		    "552 Too many recipients: the limit is %d",
		    SNPP_RECIPIENTS_MAX);

	const char *reply = identify(session, &recipient, argument);
	if (reply != NULL)
		return reply;
	reply = transaction->two_way
	    ? snpp_two_way_pager(session, &recipient)
	    : snpp_respond(session, "250 Pager ID accepted");
	if (strchr("289", reply[0]) != NULL)
		session->recipients[transaction->recipient_count++] = recipient;
	return reply;
}

/*
 * A delay that needs a spool stands although it is refused, so that a client
 * that does not wait for replies cannot have its page sent early.
 */
static const char *
accept_delay(struct snpp_session *session, bool delays, const char *reply)
{
	if (delays && !session->gateway->has_spool)
		return snpp_refuse(session,
		    "550 Cannot hold a page: this gateway has no spool");
	return snpp_respond(session, "%s", reply);
}

const char *
snpp_do_level(struct snpp_session *session, char *argument)
{
	struct snpp_options *pending = &session->transaction.pending;
	uint64_t level;

	if (!number_parse(argument, 0, SNPP_LEVEL_MAX, &level))
		return snpp_refuse(session,
		    "550 Invalid service level: use 0 to %d", SNPP_LEVEL_MAX);
	pending->has_level = true;
	pending->level = (uint8_t)level;
	return accept_delay(session, level_delays[level] > 0,
	    "250 Service level accepted");
}

const char *
snpp_do_hold(struct snpp_session *session, char *argument)
{
	struct snpp_options *pending = &session->transaction.pending;
	millis hold;

	if (!snpp_hold_parse(argument, session->holds_in_utc, &hold))
		return snpp_refuse(session,
		    "550 Invalid date or time: use YYMMDDHHMM[SS] [+HHMM]");
	pending->has_hold = true;
	pending->hold = hold;
	return accept_delay(session, hold > session->now, "250 Hold accepted");
}

const char *
snpp_do_alert(struct snpp_session *session, char *argument)
{
	uint64_t alert;

	if (!number_parse(argument, 0, 1, &alert))
		return snpp_refuse(session, "550 Invalid alert: use 0 or 1");
	session->transaction.pending.alert = alert ? SNPP_ALERT_ON
						   : SNPP_ALERT_OFF;
	return snpp_respond(session, "250 Alert override accepted");
}

static const char *
take_field(struct snpp_session *session, char *field, size_t size,
    const char *argument, const char *what)
{
	if (*argument == '\0' || !snpp_copy_text(field, size, argument))
		return snpp_refuse(session, "550 %s must be 1 to %zu bytes",
		    what, size - 1);
	return snpp_respond(session, "250 %s accepted", what);
}

const char *
snpp_do_coverage(struct snpp_session *session, char *argument)
{
	return take_field(session, session->transaction.pending.coverage,
	    SNPP_NAME_MAX + 1, argument, "Coverage area");
}

const char *
snpp_do_caller(struct snpp_session *session, char *argument)
{
	if (take_stale(session, SNPP_STALE_CALLER))
		session->caller[0] = '\0';
	return take_field(session, session->caller, sizeof session->caller,
	    argument, "Caller ID");
}

const char *
snpp_do_subject(struct snpp_session *session, char *argument)
{
	if (take_stale(session, SNPP_STALE_SUBJECT))
		session->subject[0] = '\0';
	return take_field(session, session->subject, sizeof session->subject,
	    argument, "Subject");
}

/* False if there is a message already. */
static bool
begin_text(struct snpp_session *session)
{
	struct snpp_transaction *transaction = &session->transaction;

	if (take_stale(session, SNPP_STALE_TEXT)) {
		transaction->text_length = 0;
		if (take_stale(session, SNPP_STALE_CALLER))
			session->caller[0] = '\0';
		if (take_stale(session, SNPP_STALE_SUBJECT))
			session->subject[0] = '\0';
		for (size_t i = 0; i < transaction->recipient_count; i++)
			session->recipients[i].served.count = 0;
	}
	session->data_bytes = 0;
	session->data_problem = NULL;
	return transaction->text_length == 0;
}

static void
add_line(struct snpp_session *session, const char *line)
{
	size_t *length = &session->transaction.text_length;
	char *end = session->text + *length;

	if (!snpp_copy_text(end, SNPP_TEXT_MAX + 1 - *length, line)) {
		session->data_problem = "it is longer than 16384 bytes";
		return;
	}
	*length += strlen(end);
	session->text[(*length)++] = '\n';
}

static const char *
end_text(struct snpp_session *session)
{
	size_t *length = &session->transaction.text_length;

	session->text[*length > 0 ? --*length : 0] = '\0';
	if (session->data_problem == NULL &&
	    strspn(session->text, " \t\n") == *length)
		session->data_problem = "it is empty";
	if (session->data_problem == NULL)
		return snpp_respond(session, "250 Message OK");
	*length = 0;
	return snpp_refuse(session, "550 Invalid message: %s",
	    session->data_problem);
}

const char *
snpp_do_message(struct snpp_session *session, char *argument)
{
	if (!begin_text(session))
		return snpp_refuse(session, "503 Message already entered");
	add_line(session, argument);
	return end_text(session);
}

const char *
snpp_do_data(struct snpp_session *session)
{
	if (!begin_text(session))
		return snpp_refuse(session, "503 Message already entered");
	session->state = SNPP_SESSION_DATA;
	return snpp_respond(session,
	    "354 Begin input; end with a line of one period");
}

const char *
snpp_take_data(struct snpp_session *session, const char *line)
{
	if (strcmp(line, ".") == 0) {
		session->state = SNPP_SESSION_COMMANDS;
		return end_text(session);
	}
	session->data_bytes += strlen(line) + 1;
	if (session->data_bytes > SNPP_ENDLESS_DATA)
		return snpp_dismiss(session, "Message does not end");
	/* Unlike SMTP, one dot stays: HylaFAX and qpage do not double it. */
	add_line(session, strncmp(line, "..", 2) == 0 ? line + 1 : line);
	return "";
}
