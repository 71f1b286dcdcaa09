/* Level 3 (RFC 1861, 4.6). A unit is online if there is a route to it. */
#include <string.h>
#include <strings.h>

#include "base/civil.h"
#include "base/number.h"
#include "snpp/command.h"

enum { CHOICE_CODE_MAX = 8 }; /* the RFC says two bytes, and shows 1E2C */

enum presence { ONLINE, CAN_QUEUE, OFFLINE, ONE_WAY };

static const char *
status_text(int status)
{
	static const struct {
		int status;
		const char *text;
	} texts[] = {
	    {860, "Delivered, awaiting read acknowledgment"},
	    {861, "Delivered, awaiting reply"},
	    {870, "Delivered and read, awaiting reply"},
	    {880, "Message delivered"},
	    {881, "Message delivered and read"},
	    {960, "Message queued for delivery"},
	    {780, "Message expired before delivery"},
	};

	for (size_t i = 0; i < COUNT_OF(texts); i++)
		if (texts[i].status == status)
			return texts[i].text;
	return NULL;
}

const char *
snpp_do_two_way(struct snpp_session *session)
{
	const struct snpp_transaction *transaction = &session->transaction;

	if (!session->gateway->has_spool)
		return snpp_refuse(session,
		    "554 Two-way paging needs a spool, and this gateway has none");
	if (transaction->stale == SNPP_STALE_ALL)
		snpp_session_reset(session);
	if (transaction->recipient_count > 0 || transaction->text_length > 0)
		return snpp_refuse(session,
		    "550 A transaction is already underway; use RESEt");
	session->transaction.two_way = true;
	return snpp_respond(session, "250 Beginning a two-way transaction");
}

static enum presence
presence_of(const struct snpp_session *session, const char *name, millis due)
{
	const struct snpp_directory *directory = session->gateway->directory;
	const struct snpp_entry *entry = snpp_directory_find(directory, name);
	struct snpp_member members[SNPP_MEMBERS_MAX];

	if (entry->one_way)
		return ONE_WAY;
	if (snpp_directory_expand(directory, name, due, members) == 0)
		return OFFLINE;
	if (due <= session->now && snpp_directory_reaches(directory, name, due))
		return ONLINE;
	return session->gateway->has_spool && !session->transaction.no_queue
	    ? CAN_QUEUE
	    : OFFLINE;
}

const char *
snpp_do_ping(struct snpp_session *session, char *argument)
{
	static const char *const replies[] = {
	    [ONLINE] = "821 Unit is on the system; no location is available",
	    [CAN_QUEUE] = "920 Unit is not online, but a message can be queued",
	    [OFFLINE] = "750 Unit is not online",
	    [ONE_WAY] = "550 Unit is not two-way capable",
	};
	char name[SNPP_NAME_MAX + 1];

	if (!snpp_copy_text(name, sizeof name, argument) ||
	    !snpp_name_valid(name) ||
	    snpp_directory_find(session->gateway->directory, name) == NULL)
		return snpp_refuse(session, "550 Unknown or invalid pager ID");
	return snpp_respond(session, "%s",
	    replies[presence_of(session, name, session->now)]);
}

const char *
snpp_two_way_pager(struct snpp_session *session,
    const struct snpp_recipient *recipient)
{
	static const char *const replies[] = {
	    [ONLINE] = "850 Unit is online; transaction accepted",
	    [CAN_QUEUE] = "950 Unit is not online; the message will be queued",
	    [OFFLINE] = "750 Unit is not online; transaction denied",
	    [ONE_WAY] = "550 Unit is not two-way capable",
	};
	const millis due = snpp_options_due(&recipient->options, session->now);

	return snpp_respond(session, "%s",
	    replies[presence_of(session, recipient->name, due)]);
}

const char *
snpp_do_expiry(struct snpp_session *session, char *argument)
{
	uint64_t hours;

	if (!number_parse(argument, 1, SNPP_EXPIRY_HOURS_MAX, &hours))
		return snpp_refuse(session,
		    "550 Invalid expiry: use 1 to %d hours",
		    SNPP_EXPIRY_HOURS_MAX);
	session->transaction.expiry_hours = (uint16_t)hours;
	return snpp_respond(session, "250 Message expires after %u hours",
	    (unsigned)hours);
}

const char *
snpp_do_no_queue(struct snpp_session *session)
{
	if (session->transaction.recipient_count > 0)
		return snpp_refuse(session,
		    "550 NOQUEUEing must come before PAGEr");
	session->transaction.no_queue = true;
	return snpp_respond(session, "250 Queuing disabled");
}

const char *
snpp_do_ack_read(struct snpp_session *session, char *argument)
{
	uint64_t wanted;

	if (!number_parse(argument, 0, 1, &wanted))
		return snpp_refuse(session, "550 Invalid ACKRead: use 0 or 1");
	session->transaction.ack_read = wanted != 0;
	return snpp_respond(session, "250 Read acknowledgment %s",
	    wanted ? "enabled" : "disabled");
}

const char *
snpp_do_answer_type(struct snpp_session *session, char *argument)
{
	struct snpp_transaction *transaction = &session->transaction;
	uint64_t type = 0;

	if (transaction->has_answer_type)
		return snpp_refuse(session, "503 Reply type already entered");
	const bool numbered =
	    number_parse(argument, 0, SNPP_ANSWER_TYPES - 1, &type);
	while (!numbered &&
	    strcasecmp(argument, snpp_answer_type_names[type]) != 0)
		if (++type == SNPP_ANSWER_TYPES)
			return snpp_refuse(session,
			    "550 Invalid reply type; see HELP");
	/* Net::SNPP sends 1, which is YESNO, whichever type it is asked for. */
	transaction->takes_choices = type == SNPP_ANSWER_MULTICHOICE ||
	    (numbered && type == SNPP_ANSWER_YESNO);
	transaction->has_answer_type = true;
	transaction->answer_type = (enum snpp_answer_type)type;
	return snpp_respond(session, "250 Reply type accepted");
}

const char *
snpp_do_choice(struct snpp_session *session, char *argument)
{
	struct snpp_transaction *transaction = &session->transaction;
	const char *word = snpp_cut_word(&argument);
	char code[CHOICE_CODE_MAX + 1], text[SNPP_ANSWER_MAX - CHOICE_CODE_MAX];
	char *end = strchr(session->choices, '\0');

	if (!transaction->takes_choices)
		return snpp_refuse(session, "550 Use RTYPe MULTICHOICE first");
	if (!snpp_copy_text(code, sizeof code, word) ||
	    !snpp_name_valid(code) || *argument == '\0' ||
	    !snpp_copy_text(text, sizeof text, argument))
		return snpp_refuse(session,
		    "550 Give a code of up to %zu bytes and a text of up to %zu",
		    sizeof code - 1, sizeof text - 1);
	if (snpp_choice_find(session->choices, code) != NULL)
		return snpp_refuse(session, "502 Code %s already entered",
		    code);
	if (transaction->choice_count == SNPP_MCRESPONSES_MAX ||
	    strlen(session->choices) + strlen(code) + strlen(text) + 2 >
		SNPP_CHOICES_MAX)
		return snpp_respond(session, "552 Too many responses");
	stpcpy(stpcpy(stpcpy(stpcpy(end, code), " "), text), "\n");
	transaction->choice_count++;
	transaction->answer_type = SNPP_ANSWER_MULTICHOICE;
	return snpp_respond(session, "250 Response added");
}

const char *
snpp_two_way_sent(struct snpp_session *session, const struct snpp_page *page)
{
	struct snpp_page first_tier = *page;

	/* SEND has no codes for a page that was answered before it returned. */
	first_tier.progress.stage = SNPP_QUEUED;
	first_tier.progress.read = false;
	const int status = snpp_progress_status(&first_tier);
	return snpp_respond(session, "%d %llu %lu %s", status,
	    (unsigned long long)page->id, (unsigned long)page->pass_code,
	    status_text(status));
}

/* Returns NULL, or the refusal. */
static const char *
look_up(struct snpp_session *session, char *argument, bool kill,
    struct snpp_page *page)
{
	enum snpp_answer answer = SNPP_NO;
	uint64_t tag, pass_code;

	if (session->gateway->has_spool &&
	    number_parse(snpp_cut_word(&argument), 1, INT64_MAX, &tag) &&
	    number_parse(argument, 1, UINT32_MAX, &pass_code))
		answer = session->gateway->look_up(tag, (uint32_t)pass_code,
		    kill, page);
	if (answer == SNPP_TROUBLE)
		return snpp_refuse(session, "554 The spool has failed");
	if (answer == SNPP_NO)
		return snpp_rebuke(session, "550 Unknown tag or pass code");
	return NULL;
}

const char *
snpp_do_status(struct snpp_session *session, char *argument)
{
	struct snpp_page page = {0};
	const char *refusal = look_up(session, argument, false, &page);

	if (refusal != NULL)
		return refusal;
	const int status = snpp_progress_status(&page);
	const struct civil at = civil_from_unix(page.progress.changed / SECOND);
	const char *text = status_text(status);

	if (status == 780 && page.progress.stage == SNPP_FAILED)
		text = "Message could not be delivered";
	return snpp_respond(session, "%d %u %02d%02d%02d%02d%02d%02d+0 %s",
	    status, page.progress.sequence, at.year % 100, at.month, at.day,
	    at.hour, at.minute, at.second, text ? text : page.progress.note);
}

const char *
snpp_do_kill_tag(struct snpp_session *session, char *argument)
{
	struct snpp_page page;
	const char *refusal = look_up(session, argument, true, &page);

	return refusal ? refusal : snpp_respond(session, "250 Tag killed");
}
