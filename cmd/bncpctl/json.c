/* show -j: all that is known of a link, on one line. */
#include <inttypes.h>
#include <stdio.h>

#include "base/escape.h"
#include "bncpctl.h"

/* Each of these prints a member that is not its object's first. */
static void
print_flag(const char *name, bool flag)
{
	printf(",\"%s\":%s", name, flag ? "true" : "false");
}

static void
print_number(const char *name, uint64_t number)
{
	printf(",\"%s\":%" PRIu64, name, number);
}

static void
print_number_if(bool known, const char *name, uint64_t number)
{
	if (known)
		print_number(name, number);
	else
		printf(",\"%s\":null", name);
}

static void
print_types(const struct mac_types *types)
{
	const char *separator = "";

	fputs(",\"mac_types\":[", stdout);
	for (unsigned type = 1; type <= MAC_TYPE_MAX; type++)
		if (mac_types_has(types, (uint8_t)type)) {
			printf("%s%u", separator, type);
			separator = ",";
		}
	putchar(']');
}

static void
print_way(const char *name, const struct bridged_way *way,
    const struct bridged_counts *counts)
{
	printf(",\"%s\":{\"frames\":%" PRIu64, name, counts->frames);
	print_number("bytes", counts->bytes);
	print_number("tinygrams", counts->tinygrams);
	print_number("saved_bytes", counts->saved_bytes);
	for (size_t i = 0; i < WAY_OPTIONS; i++)
		print_flag(way_options[i].name, way_has(way, &way_options[i]));
	print_types(&way->types);
	printf(",\"drops\":{\"total\":%" PRIu64, drops_in(counts));
	for (size_t i = 0; i < BRIDGED_DROP_KINDS; i++)
		print_number(link_drop_names[i], counts->drops[i]);
	fputs("}}", stdout);
}

static void
print_settings(const struct link_settings *settings)
{
	printf(",\"settings\":{\"admin_status\":\"%s\"",
	    settings->open ? "open" : "close");
	print_flag("tinygram", settings->tinygram);
	print_flag("ring_id", settings->ring_id);
	print_flag("line_id", settings->line_id);
	print_flag("lan_id", settings->lan_id);
	print_types(&settings->types);
	putchar('}');
}

void
print_json(const char *name, const struct mib_link *link)
{
	const struct link_status *status = &link->status;
	const struct bridged_terms *terms = &status->terms;

	fputs("{\"link\":", stdout);
	escape_json(stdout, name);
	print_number_if(status->index != 0, "index", status->index);
	printf(",\"state\":\"%s\",\"peer\":", link_state_names[status->state]);
	if (status->identity[0] == '\0')
		fputs("null", stdout);
	else
		escape_json(stdout, status->identity);
	print_number_if(status->state == LINK_OPENED, "uptime",
	    seconds_opened(status));
	print_number_if(terms->send.lan_id || terms->receive.lan_id,
	    "lan_label", terms->lan_label);
	print_flag("old_bpdus", terms->old_bpdus);
	print_number("fcs_errors", status->line.bad_fcs);
	print_number("framing_errors", status->line.malformed);
	print_way("tx", &terms->send, &status->sent);
	print_way("rx", &terms->receive, &status->received);
	print_settings(&link->settings);
	putchar('}');
}
