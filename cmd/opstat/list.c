#include "base/civil.h"
#include "commands.h"
#include "opstat/figure.h"
#include "output.h"

static const struct field fields[] = {
    {.name = "network"},
    {.name = "device"},
    {.name = "interface"},
    {.name = "variable"},
    {.name = "granularity", .kind = FIELD_NUMBER},
    {.name = "from", .kind = FIELD_TEXT},
    {.name = "to", .kind = FIELD_TEXT},
};

static const struct field metric_fields[] = {
    {.name = "network"},
    {.name = "device"},
    {.name = "interface"},
    {.name = "variable"},
    {.name = "granularity"},
    {"from", FIELD_NUMBER, "opstat_series_start_timestamp_seconds",
	"When the first interval starts."},
    {"to", FIELD_NUMBER, "opstat_series_end_timestamp_seconds",
	"When the last sample was taken."},
};

static const char *
time_cell(char out[FIGURE_BYTES], int64_t time, enum format format)
{
	return format == FORMAT_OPENMETRICS
	    ? figure_whole(out, time > 0 ? (uint64_t)time : 0)
	    : civil_format(out, time);
}

static void
list_variable(struct choice *choice)
{
	const struct options *options = choice->options;
	struct series_id *id = &choice->id;
	uint32_t granularities[GRANULARITIES_MAX];
	const size_t count = choice_granularities(choice, granularities);

	for (size_t i = 0; i < count; i++) {
		char seconds[FIGURE_BYTES], from[FIGURE_BYTES],
		    to[FIGURE_BYTES];
		struct period span;

		id->granularity = granularities[i];
		if ((options->granularity != 0 &&
			options->granularity != id->granularity) ||
		    !choice->source->span(id, &span) ||
		    span.end <= options->period.start ||
		    span.start >= options->period.end)
			continue;
		const char *const cells[] = {id->names[NAME_NETWORK],
		    id->names[NAME_DEVICE], id->names[NAME_INTERFACE],
		    id->names[NAME_VARIABLE],
		    figure_whole(seconds, id->granularity),
		    time_cell(from, span.start, options->format),
		    time_cell(to, span.end, options->format)};
		output_row(cells, 0);
	}
}

void
command_list(struct choice *choice)
{
	const enum format format = choice->options->format;

	output_start(format,
	    format == FORMAT_OPENMETRICS ? metric_fields : fields,
	    COUNT_OF(fields));
	choice_walk(choice, SERIES_NAMES, list_variable);
}
