/* show: a line a link, brief on a terminal and exact in a pipe. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/table.h"
#include "bncpctl.h"
#include "ppp/post.h"

const struct way_option way_options[WAY_OPTIONS] = {
    {"tinygram", 'z', offsetof(struct bridged_way, tinygram)},
    {"lan_id", 'i', offsetof(struct bridged_way, lan_id)},
    {"tagged", 't', offsetof(struct bridged_way, tagged)},
    {"inline", 'm', offsetof(struct bridged_way, management_inline)},
    {"indicator", 'b', offsetof(struct bridged_way, indicator)},
};

static const struct column columns[] = {
    {"LINK", ALIGN_LEFT},
    {"INDEX", ALIGN_RIGHT},
    {"STATE", ALIGN_LEFT},
    {"PEER", ALIGN_LEFT},
    {"UPTIME", ALIGN_RIGHT},
    {"TX", ALIGN_LEFT},
    {"FRAMES", ALIGN_RIGHT},
    {"BYTES", ALIGN_RIGHT},
    {"RX", ALIGN_LEFT},
    {"FRAMES", ALIGN_RIGHT},
    {"BYTES", ALIGN_RIGHT},
    {"DROPS", ALIGN_RIGHT},
    {"FCS-ERR", ALIGN_RIGHT},
    {"SAVED", ALIGN_RIGHT},
};

bool
way_has(const struct bridged_way *way, const struct way_option *option)
{
	return *(const bool *)((const char *)way + option->offset);
}

uint64_t
drops_in(const struct bridged_counts *counts)
{
	uint64_t sum = 0;

	for (size_t i = 0; i < BRIDGED_DROP_KINDS; i++)
		sum += counts->drops[i];
	return sum;
}

uint64_t
seconds_opened(const struct link_status *status)
{
	const uint64_t now = (uint64_t)clock_now();

	return now > status->opened_at ? (now - status->opened_at) / SECOND : 0;
}

static void
count_cell(struct table *table, uint64_t count)
{
	const char *unit = "kMGTPE";
	double scaled = (double)count / 1000;

	if (!table->aligned || count < 10000) {
		table_cell(table, "%" PRIu64, count);
		return;
	}
	for (; scaled >= 999.5; unit++)
		scaled /= 1000;
	table_cell(table, "%.*f%c", scaled < 99.95, scaled, *unit);
}

static void
uptime_cell(struct table *table, const struct link_status *status)
{
	const uint64_t seconds = seconds_opened(status);
	const uint64_t minutes = seconds / 60, hours = minutes / 60;

	if (status->state != LINK_OPENED)
		table_cell(table, "-");
	else if (!table->aligned)
		table_cell(table, "%" PRIu64, seconds);
	else if (hours >= 24)
		table_cell(table, "%" PRIu64 "d%02" PRIu64 "h", hours / 24,
		    hours % 24);
	else if (hours > 0)
		table_cell(table, "%" PRIu64 "h%02" PRIu64 "m", hours,
		    minutes % 60);
	else
		table_cell(table, "%" PRIu64 "m%02" PRIu64 "s", minutes,
		    seconds % 60);
}

static void
way_cells(struct table *table, const struct bridged_way *way,
    const struct bridged_counts *counts)
{
	char text[WAY_OPTIONS * sizeof "indicator,"] = "-", *end = text;

	for (size_t i = 0; i < WAY_OPTIONS; i++) {
		const struct way_option *option = &way_options[i];

		if (table->aligned)
			*end++ = way_has(way, option) ? option->letter : '-';
		else if (way_has(way, option))
			end += sprintf(end, "%s%s", end > text ? "," : "",
			    option->name);
	}
	table_cell(table, "%s", text);
	count_cell(table, counts->frames);
	count_cell(table, counts->bytes);
}

static void
add_row(struct table *table, const char *name, const struct link_status *status)
{
	table_cell(table, "%s", name);
	if (status->index == 0)
		table_cell(table, "-");
	else
		table_cell(table, "%" PRIu32, status->index);
	table_cell(table, "%s", link_state_names[status->state]);
	table_cell(table, "%s", status->identity[0] ? status->identity : "-");
	uptime_cell(table, status);
	way_cells(table, &status->terms.send, &status->sent);
	way_cells(table, &status->terms.receive, &status->received);
	count_cell(table,
	    drops_in(&status->sent) + drops_in(&status->received));
	count_cell(table, status->line.bad_fcs);
	count_cell(table,
	    status->sent.saved_bytes + status->received.saved_bytes);
}

static void
print_legend(void)
{
	fputs("\nTX, RX:", stdout);
	for (size_t i = 0; i < WAY_OPTIONS; i++)
		printf(" %c %s%s", way_options[i].letter, way_options[i].name,
		    i + 1 < WAY_OPTIONS ? ","
					: ". show -j tells drops apart.\n");
}

static int
by_name(const void *left, const void *right)
{
	const struct roster_link *a = left, *b = right;

	return strverscmp(a->name, b->name);
}

/* The links that the operands name, or else all. The caller frees them. */
static struct roster_link *
choose_links(const struct context *context, size_t *count)
{
	const struct roster *roster = &context->roster;
	const char *const *operands = operands_rest(&context->arguments);
	struct roster_link *links = calloc(
	    roster->count + (size_t)context->arguments.count, sizeof *links);

	if (links == NULL)
		die_system("cannot hold the links");
	for (*count = 0; operands[*count] != NULL; ++*count)
		links[*count] = *roster_named(roster,
		    read_link(roster, operands[*count], TO_READ));
	if (*count == 0 && roster->count > 0) {
		*count = roster->count;
		memcpy(links, roster->links, *count * sizeof *links);
		qsort(links, *count, sizeof *links, by_name);
	}
	return links;
}

/* One link that cannot be read does not hide the others. */
static bool
load(const struct context *context, const char *name, struct mib_link *link,
    enum exit_status *status)
{
	const struct link_folder *folder = &context->roster.folder;
	struct fault fault = {0};

	if (link_post_read(folder, name, &link->status, &fault) &&
	    link_settings_load(folder, name, &link->settings, &fault))
		return true;
	log_message("%s", fault.text);
	*status = fault.status;
	return false;
}

enum exit_status
command_show(struct context *context)
{
	enum exit_status status = EXIT_DONE;
	size_t count, shown = 0;
	struct mib_link link;
	struct table table;

	list_links(context);

	struct roster_link *links = choose_links(context, &count);
	if (!context->json)
		table_start(&table, columns, COUNT_OF(columns));
	for (size_t i = 0; i < count; i++) {
		if (!load(context, links[i].name, &link, &status))
			continue;
		if (context->json) {
			fputs(shown++ == 0 ? "[\n" : ",\n", stdout);
			print_json(links[i].name, &link);
		} else {
			add_row(&table, links[i].name, &link.status);
		}
	}
	free(links);
	if (context->json) {
		puts(shown > 0 ? "\n]" : "[]");
		return status;
	}
	table_finish(&table);
	if (table.aligned && count > 0)
		print_legend();
	return status;
}
