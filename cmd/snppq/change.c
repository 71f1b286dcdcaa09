/* Changing pages by hand: cancel, retry and reply. */
#include <stdio.h>
#include <string.h>

#include "base/log.h"
#include "base/utf8.h"
#include "snppq.h"

static enum exit_status
cancel_one(struct snpp_spool *spool, uint64_t id)
{
	struct snpp_page page;

	if (!snpp_spool_edit(spool, id, &page))
		return no_such_page(spool, id);
	const bool in_time = snpp_spool_claim(spool, id);
	page.progress.stage = SNPP_GONE;
	snpp_spool_commit(spool, &page);
	check_spool(spool);
	if (!in_time)
		log_message(
		    "page %llu is being delivered, and may still arrive",
		    (unsigned long long)id);
	return in_time ? EXIT_DONE : EXIT_NO;
}

/* A runner looks only for new pages, so this makes one and drops the old. */
static enum exit_status
retry_one(struct snpp_spool *spool, uint64_t id)
{
	static char record[SNPP_RECORD_MAX];
	struct snpp_page page;

	if (id > 0 && !snpp_spool_claim(spool, id)) {
		log_message("page %llu is being delivered",
		    (unsigned long long)id);
		return EXIT_NO;
	}
	if (!snpp_spool_read(spool, id, &page))
		return no_such_page(spool, id);
	if (page.text[0] == '\0') {
		log_message("page %llu is damaged", (unsigned long long)id);
		return EXIT_NO;
	}
	/* Its strings are in the spool's buffer, which adding overwrites. */
	snpp_record_decode(&page, record, snpp_record_encode(record, &page));
	snpp_progress_start(&page, clock_date());
	if (snpp_spool_add(spool, &page))
		snpp_spool_sync(spool);
	check_spool(spool);
	snpp_spool_release(spool, page.id);
	printf("%llu\n", (unsigned long long)page.id);
	return cancel_one(spool, id);
}

static enum exit_status
for_each_id(struct settings *settings, struct arguments *arguments,
    enum exit_status act(struct snpp_spool *, uint64_t id))
{
	enum exit_status status = EXIT_DONE;

	subcommand_option(settings, arguments, "");
	const char *const *ids = operands_rest(arguments);
	operand_required(arguments, "id");
	for (size_t i = 0; ids[i] != NULL; i++)
		parse_id(ids[i]);
	struct snpp_spool *spool = open_spool(settings, false);
	for (size_t i = 0; ids[i] != NULL; i++)
		if (act(spool, parse_id(ids[i])) != EXIT_DONE)
			status = EXIT_NO;
	return status;
}

enum exit_status
cancel(struct settings *settings, struct arguments *arguments)
{
	return for_each_id(settings, arguments, cancel_one);
}

enum exit_status
retry(struct settings *settings, struct arguments *arguments)
{
	return for_each_id(settings, arguments, retry_one);
}

/* The words as one line of UTF-8, or NULL if there are none. */
static const char *
join_answer(const char *const *words)
{
	static char answer[4 * SNPP_ANSWER_MAX + 2];
	size_t length = 0;

	for (; *words != NULL; words++) {
		if (length + strlen(*words) > SNPP_ANSWER_MAX)
			die(EXIT_USAGE, "the answer is longer than %d bytes",
			    SNPP_ANSWER_MAX);
		if (length > 0)
			answer[length++] = ' ';
		length += utf8_repair(answer + length, *words, strlen(*words));
	}
	return length > 0 ? answer : NULL;
}

enum exit_status
reply(struct settings *settings, struct arguments *arguments)
{
	struct fault fault = {0};
	struct snpp_page page;

	subcommand_option(settings, arguments, "");
	const uint64_t id = parse_id(operand_required(arguments, "id"));
	const char *answer = join_answer(operands_rest(arguments));
	struct snpp_spool *spool = open_spool(settings, false);

	if (!snpp_spool_edit(spool, id, &page))
		return no_such_page(spool, id);
	/* An answer can come back before the delivery program has ended. */
	if (!page.progress.reached && snpp_spool_claim(spool, id))
		fault_set(&fault, EXIT_NO, "it has not been delivered");
	else if (snpp_progress_acknowledge(&page, answer, clock_date(), &fault))
		snpp_spool_commit(spool, &page);
	check_spool(spool);
	if (fault.status != EXIT_DONE)
		die(fault.status, "page %llu: %s", (unsigned long long)id,
		    fault.text);
	return EXIT_DONE;
}
