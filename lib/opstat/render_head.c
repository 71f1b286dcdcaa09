/* The label and device sections of RFC 1404 and RFC 1857, section 6.1. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "base/civil.h"
#include "opstat/render.h"

enum { ESCAPED_BYTES = 3 * SERIES_NAME_BYTES };

/* The fields that the two formats share, as text. */
struct head {
	char start[CIVIL_ISO_BYTES], stop[CIVIL_ISO_BYTES];
	char names[SERIES_NAMES][ESCAPED_BYTES];
	char address[3 * SERIES_ADDRESS_BYTES];
	char zone[16];
	const char *protocol, *class, *comment;
};

static void
write_stamp(char out[CIVIL_ISO_BYTES], int64_t time)
{
	civil_format(out, time < 0 ? 0 : time);
	for (const char *in = out; *in != '\0'; in++)
		if (*in >= '0' && *in <= '9')
			*out++ = *in;
	*out = '\0';
}

/* Neither format can quote. So what a reader would misread becomes %XX. */
static void
write_escaped(char *out, const char *name, enum rendering rendering)
{
	const char *special = rendering == RENDER_1404 ? "%," : "%,;:#()[]{} ";
	const bool looks_special = name[0] == '#' || name[0] == ' ' ||
	    strncmp(name, "BEGIN_", 6) == 0 || strncmp(name, "END_", 4) == 0;

	for (const char *in = name; *in != '\0'; in++) {
		const uint8_t byte = (uint8_t)*in;

		if (byte < ' ' || byte > '~' || strchr(special, byte) != NULL ||
		    (in == name && looks_special) ||
		    (byte == ' ' && in[1] == '\0'))
			out += sprintf(out, "%%%02X", byte);
		else
			*out++ = *in;
	}
	*out = '\0';
}

/* What a format cannot express is written as if it were not known. */
static void
describe_link(struct head *head, const struct series_traits *traits,
    enum rendering rendering)
{
	const int minutes = traits->zone < 0 ? -traits->zone : traits->zone;
	const bool has_zone = rendering == RENDER_1404
	    ? minutes % 30 == 0 && minutes / 60 <= 12
	    : minutes / 60 <= 13;
	const bool has_protocol = rendering != RENDER_1404 ||
	    traits->protocol <= LINK_CLNS;

	snprintf(head->zone, sizeof head->zone, "%c%04d",
	    has_zone && traits->zone < 0 ? '-' : '+',
	    has_zone ? minutes / 60 * 100 + minutes % 60 : 0);
	head->protocol =
	    series_protocols[has_protocol ? traits->protocol : LINK_IP];
	write_escaped(head->address,
	    has_protocol && traits->address[0] != '\0' ? traits->address
						       : "0.0.0.0",
	    rendering);
}

static void
describe(struct head *head, const struct plan *plan, enum rendering rendering)
{
	const struct query *query = &plan->query;
	int64_t first = SAMPLE_TIME_MAX, last = 0;

	for (size_t i = 0; i < plan->count; i++) {
		const struct extent *part = &plan->parts[i];

		first = part->first < first ? part->first : first;
		last = part->last > last ? part->last : last;
	}
	write_stamp(head->start,
	    query->aggregate == AGGREGATE_NONE
		? plan->parts[0].start
		: query_row_time(query, first) - query->id.granularity);
	write_stamp(head->stop, query_row_time(query, last));
	for (size_t i = 0; i < SERIES_NAMES; i++)
		write_escaped(head->names[i], query->id.names[i], rendering);
	describe_link(head, &plan->traits, rendering);
	head->class = query->aggregate == AGGREGATE_PEAK ? "peak" : "total";
	head->comment = plan->traits.kind == SERIES_GAUGE ? "# gauge\n" : "";
}

static int
write_1404(char *out, const struct head *head, const struct plan *plan,
    const char *tag)
{
	static const char *const units[] = {"bps", "Kbps", "Mbps", "Gbps",
	    "Tbps"};
	uint64_t bandwidth = plan->traits.bandwidth;
	size_t unit = 0;

	for (; bandwidth > 0 && bandwidth % 1000 == 0 &&
	     unit + 1 < COUNT_OF(units);
	     unit++)
		bandwidth /= 1000;
	return snprintf(out, RENDER_HEAD_BYTES,
	    "BEGIN_LABEL,%s,%s,-,END_LABEL\n"
	    "BEGIN_DEVICE,%s,%s,%s,%" PRIu64 ",%s,%s,%s,%s\n"
	    "%s%s,%s,%s,%" PRIu32 ",%" PRIu32 "\n"
	    "END_DEVICE\n"
	    "BEGIN_DATA\n",
	    head->start, head->stop, head->names[NAME_NETWORK],
	    head->names[NAME_DEVICE], head->names[NAME_INTERFACE], bandwidth,
	    units[unit], head->protocol, head->address, head->zone,
	    head->comment, tag, head->class, head->names[NAME_VARIABLE],
	    plan->period, plan->query.id.granularity);
}

static int
write_1857(char *out, const struct head *head, const struct plan *plan,
    const char *tag)
{
	return snprintf(out, RENDER_HEAD_BYTES,
	    "BEGIN_LABEL:,[%s],%s,%s;END_LABEL;\n"
	    "BEGIN_DEVICE:%s,%s,%s,%" PRIu64 ",%s,%s,%s,\n"
	    "%s{%s,%s:[%s,%" PRIu32 ",%" PRIu32 "]};\n"
	    "END_DEVICE;\n"
	    "BEGIN_DATA:\n",
	    tag, head->start, head->stop, head->names[NAME_NETWORK],
	    head->names[NAME_DEVICE], head->names[NAME_INTERFACE],
	    plan->traits.bandwidth, head->protocol, head->address, head->zone,
	    head->comment, tag, head->class, head->names[NAME_VARIABLE],
	    plan->period, plan->query.id.granularity);
}

size_t
render_head(char out[RENDER_HEAD_BYTES], const struct plan *plan,
    enum rendering rendering, const char *tag)
{
	struct head head;

	if (rendering == RENDER_CSV)
		return (size_t)(stpcpy(out, "time,value\n") - out);
	describe(&head, plan, rendering);
	return (size_t)(rendering == RENDER_1404
		? write_1404(out, &head, plan, tag)
		: write_1857(out, &head, plan, tag));
}
