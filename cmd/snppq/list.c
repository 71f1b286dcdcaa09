/* Showing what is in the spool. */
#include <stdio.h>
#include <string.h>

#include "base/civil.h"
#include "base/escape.h"
#include "base/table.h"
#include "snppq.h"

enum { PREVIEW_BYTES = 40 }; /* of a message, on a terminal */

static const char *
state_of(const struct snpp_progress *progress, millis now)
{
	static const char *const names[SNPP_STAGES] = {[SNPP_GONE] = "gone",
	    [SNPP_QUEUED] = "queued",
	    [SNPP_DELIVERED] = "delivered",
	    [SNPP_ANSWERED] = "answered",
	    [SNPP_FAILED] = "failed",
	    [SNPP_EXPIRED] = "expired"};

	if (progress->stage == SNPP_QUEUED && progress->tries > 0)
		return "retrying";
	if (progress->stage == SNPP_QUEUED && progress->due > now)
		return "held";
	if (progress->stage == SNPP_DELIVERED && progress->read)
		return "read";
	return names[progress->stage];
}

/* When it will next be tried or escalated. */
static const char *
next_of(char out[CIVIL_ISO_BYTES], const struct snpp_progress *progress)
{
	if (progress->stage != SNPP_QUEUED && progress->escalate_at == 0)
		return "-";
	return civil_format(out, progress->due / SECOND);
}

static void
add_row(struct table *table, const struct snpp_page *page, millis now)
{
	const struct snpp_progress *progress = &page->progress;
	char date[CIVIL_ISO_BYTES], preview[PREVIEW_BYTES];

	table_cell(table, "%llu", (unsigned long long)page->id);
	table_cell(table, "%s", state_of(progress, now));
	table_cell(table, "%s", progress->target);
	table_cell(table, "%u", page->level);
	table_cell(table, "%s", civil_format(date, page->accepted / SECOND));
	table_cell(table, "%s", next_of(date, progress));
	table_cell(table, "%u", progress->tries);
	table_cell(table, "%s", progress->note[0] ? progress->note : "-");
	if (table->aligned)
		escape_text(preview, sizeof preview, page->text,
		    strlen(page->text));
	table_cell(table, "%s", table->aligned ? preview : page->text);
}

enum exit_status
list(struct settings *settings, struct arguments *arguments)
{
	static const struct column columns[] = {{"ID", ALIGN_RIGHT},
	    {"STATE", ALIGN_LEFT}, {"PAGER", ALIGN_LEFT},
	    {"LEVEL", ALIGN_RIGHT}, {"ACCEPTED", ALIGN_LEFT},
	    {"NEXT", ALIGN_LEFT}, {"TRIES", ALIGN_RIGHT}, {"NOTE", ALIGN_LEFT},
	    {"MESSAGE", ALIGN_LEFT}};
	static struct snpp_scan scan;
	const millis now = clock_date();
	struct snpp_page page;
	struct table table;

	subcommand_option(settings, arguments, "");
	operands_end(arguments);
	struct snpp_spool *spool = open_spool(settings, false);
	table_start(&table, columns, COUNT_OF(columns));
	while (snpp_spool_next(spool, &scan, &page))
		add_row(&table, &page, now);
	table_finish(&table);
	check_spool(spool);
	return EXIT_DONE;
}

static void
print_lines(const char *label, const char *text)
{
	static char escaped[4 * SNPP_TEXT_MAX + 16];

	while (*text != '\0') {
		const size_t length = strcspn(text, "\n");

		escape_text(escaped, sizeof escaped, text, length);
		printf("%s%s\n", label, escaped);
		text += length + (text[length] == '\n');
	}
}

static void
print_page(const struct snpp_page *page)
{
	const struct snpp_progress *progress = &page->progress;
	char date[CIVIL_ISO_BYTES];

	printf("id: %llu\nstate: %s\n", (unsigned long long)page->id,
	    state_of(progress, clock_date()));
	print_lines("recipient: ", page->recipient);
	if (progress->escalations > 0)
		print_lines("escalated-to: ", progress->target);
	printf("level: %u\ntries: %u\n", page->level, progress->tries);
	printf("accepted: %s\n", civil_format(date, page->accepted / SECOND));
	printf("next: %s\n", next_of(date, progress));
	if (progress->stage == SNPP_QUEUED && progress->expires != 0)
		printf("expires: %s\n",
		    civil_format(date, progress->expires / SECOND));
	print_lines("note: ", progress->note);
	print_lines("login: ", page->login);
	print_lines("caller: ", page->caller);
	print_lines("coverage: ", page->coverage);
	print_lines("subject: ", page->subject);
	if (page->pass_code != 0)
		printf("status: %d\nreply-type: %s\n",
		    snpp_progress_status(page),
		    snpp_answer_type_names[page->answer_type]);
	print_lines("choice: ", page->choices);
	putchar('\n');
	print_lines("", page->text);
}

enum exit_status
show(struct settings *settings, struct arguments *arguments)
{
	struct snpp_page page;

	subcommand_option(settings, arguments, "");
	const uint64_t id = parse_id(operand_required(arguments, "id"));
	operands_end(arguments);
	struct snpp_spool *spool = open_spool(settings, false);
	if (!snpp_spool_read(spool, id, &page))
		return no_such_page(spool, id);
	print_page(&page);
	return EXIT_DONE;
}
