/* SEND: handing the pages to the gateway, and telling the truth about them. */
#include <stdio.h>
#include <string.h>

#include "snpp/command.h"

/* Nine digits, the first not 0: clients treat it as a number. */
enum { PASS_CODE_LEAST = 100000000, PASS_CODES = 900000000 };

void
snpp_verdict_fail(struct snpp_verdict *verdict, const char *name,
    enum snpp_outcome outcome, const char *reason)
{
	const size_t used = strlen(verdict->failures);
	const size_t room = sizeof verdict->failures - used;

	if (outcome == SNPP_OUTCOME_REFUSED)
		verdict->refused++;
	else
		verdict->failed++;
	if ((size_t)snprintf(verdict->failures + used, room, "%s%s (%s)",
		used > 0 ? ", " : "", name, reason) >= room) {
		verdict->failures[used] = '\0';
		verdict->unnamed++;
	}
}

/* Net::SNPP gives options after PAGEr; ignoring them would page early. */
static void
inherit(struct snpp_options *options, const struct snpp_options *pending)
{
	if (!options->has_level) {
		options->has_level = pending->has_level;
		options->level = pending->level;
	}
	if (!options->has_hold) {
		options->has_hold = pending->has_hold;
		options->hold = pending->hold;
	}
	if (options->alert == SNPP_ALERT_UNSET)
		options->alert = pending->alert;
	if (options->coverage[0] == '\0')
		stpcpy(options->coverage, pending->coverage);
}

static void
make_page(const struct snpp_session *session, struct snpp_recipient *recipient)
{
	const struct snpp_transaction *transaction = &session->transaction;
	const struct snpp_options *options = &recipient->options;
	struct snpp_page *page = &recipient->page;

	*page = (struct snpp_page){
	    .accepted = session->now,
	    .recipient = recipient->name,
	    .pin = recipient->pin,
	    .coverage = options->coverage,
	    .caller = session->caller,
	    .subject = session->subject,
	    .login = session->login,
	    .text = session->text,
	    .level = options->has_level ? options->level : SNPP_LEVEL_NORMAL,
	    .alert = options->alert,
	    .ack_read = transaction->ack_read,
	    .expiry_hours = transaction->expiry_hours,
	    .answer_type = transaction->answer_type,
	    .choices = session->choices,
	};
	if (transaction->two_way)
		page->pass_code = PASS_CODE_LEAST +
		    (uint32_t)session->gateway->random(PASS_CODES);
	snpp_progress_start(page, snpp_options_due(options, session->now));
	page->progress.served = recipient->served;
}

static const char *
report_success(struct snpp_session *session, const struct snpp_sending *sending)
{
	const struct snpp_verdict *verdict = &sending->verdict;

	if (verdict->queued == 0)
		return snpp_respond(session, "250 Message sent");
	if (verdict->sent > 0)
		return snpp_respond(session,
		    "250 Message sent to %zu and queued for %zu", verdict->sent,
		    verdict->queued);
	if (sending->count > 1)
		return snpp_respond(session, "250 Message queued for %zu",
		    verdict->queued);
	return snpp_respond(session, "250 Message queued as %llu",
	    (unsigned long long)sending->recipients->page.id);
}

static const char *
report_failure(struct snpp_session *session, const struct snpp_verdict *verdict)
{
	char more[48] = "", sent[48] = "", queued[48] = "";

	if (verdict->unnamed > 0)
		snprintf(more, sizeof more, " and %zu more", verdict->unnamed);
	if (verdict->sent > 0)
		snprintf(sent, sizeof sent, "; sent to %zu", verdict->sent);
	if (verdict->queued > 0)
		snprintf(queued, sizeof queued, "; queued for %zu",
		    verdict->queued);
	return snpp_respond(session, "%d Failed for %s%s%s%s",
	    verdict->failed > 0 ? 554 : 550, verdict->failures, more, sent,
	    queued);
}

static void
keep_unfinished(struct snpp_session *session)
{
	struct snpp_transaction *transaction = &session->transaction;
	size_t kept = 0;

	for (size_t i = 0; i < transaction->recipient_count; i++)
		if (!session->recipients[i].finished)
			session->recipients[kept++] = session->recipients[i];
	transaction->recipient_count = kept;
	transaction->pending = (struct snpp_options){0};
	transaction->stale = SNPP_STALE_ALL;
}

static const char *
conclude(struct snpp_session *session, const struct snpp_sending *sending)
{
	const struct snpp_verdict *verdict = &sending->verdict;
	const bool two_way = session->transaction.two_way;

	if (verdict->refused + verdict->failed > 0) {
		/* RFC 1861, 4.6.9: a two-way page that fails is destroyed. */
		if (two_way)
			snpp_session_reset(session);
		else
			keep_unfinished(session);
		return report_failure(session, verdict);
	}
	snpp_session_reset(session);
	session->errors = session->offences = 0;
	return two_way ? snpp_two_way_sent(session, &sending->recipients->page)
		       : report_success(session, sending);
}

const char *
snpp_do_send(struct snpp_session *session)
{
	const struct snpp_transaction *transaction = &session->transaction;
	struct snpp_sending sending = {
	    .recipients = session->recipients,
	    .count = transaction->recipient_count,
	    .may_queue = session->gateway->has_spool && !transaction->no_queue,
	    .now = session->now,
	};

	if (sending.count == 0 || transaction->text_length == 0)
		return snpp_refuse(session, "503 Incomplete: no %s",
		    sending.count == 0 ? "pager ID" : "message");
	if (transaction->answer_type == SNPP_ANSWER_MULTICHOICE &&
	    transaction->choice_count == 0)
		return snpp_refuse(session, "503 Incomplete: no MCREsponse");
	if (session->gateway->is_down())
		return snpp_dismiss(session, "Gateway is down");
	for (size_t i = 0; i < sending.count; i++) {
		inherit(&sending.recipients[i].options, &transaction->pending);
		make_page(session, &sending.recipients[i]);
	}
	session->gateway->send(&sending);
	return conclude(session, &sending);
}
