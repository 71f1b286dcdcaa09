#include "base/civil.h"
#include "commands.h"
#include "opstat/figure.h"
#include "output.h"

static const struct field fields[] = {
    {.name = "time", .kind = FIELD_TEXT},
    {"value", FIELD_NUMBER, "opstat_value",
	"A counter's increase over the interval, or a gauge's reading."},
    {"interval", FIELD_NUMBER, "opstat_interval_seconds",
	"The time that the sample covers."},
    {"rate", FIELD_NUMBER, "opstat_rate",
	"The value in the unit that its label names."},
    {.name = "unit"},
    {.name = "network"},
    {.name = "device"},
    {.name = "interface"},
    {.name = "variable"},
};

/* A person reads the rate first, and it carries its own unit. */
static const struct field table_fields[] = {
    {.name = "time", .kind = FIELD_TEXT},
    {.name = "rate", .kind = FIELD_NUMBER},
    {.name = "value", .kind = FIELD_NUMBER},
    {.name = "interval", .kind = FIELD_NUMBER},
    {.name = "series"},
};

struct getter {
	const struct choice *choice;
	char label[SERIES_LABEL_BYTES];
};

static void
print_reading(void *context, const struct reading *reading)
{
	const struct getter *getter = context;
	const struct series_id *id = &getter->choice->id;
	char time[CIVIL_ISO_BYTES], value[FIGURE_BYTES], interval[FIGURE_BYTES],
	    rate[FIGURE_BYTES];

	civil_format(time, reading->sample.time);
	figure_whole(value, reading->sample.value);
	figure_whole(interval, reading->sample.interval);
	if (getter->choice->options->format == FORMAT_TABLE) {
		const char *const cells[] = {time,
		    figure_rounded(rate, reading->rate, reading->unit), value,
		    interval, getter->label};
		output_row(cells, 0);
		return;
	}
	const char *const cells[] = {time, value, interval,
	    figure_decimal(rate, reading->rate), reading->unit,
	    id->names[NAME_NETWORK], id->names[NAME_DEVICE],
	    id->names[NAME_INTERFACE], id->names[NAME_VARIABLE]};
	output_row(cells, reading->sample.time);
}

static void
get_variable(struct choice *choice)
{
	struct getter getter = {.choice = choice};

	series_label(getter.label, &choice->id);
	choice_fetch(choice, print_reading, &getter);
}

void
command_get(struct choice *choice)
{
	const enum format format = choice->options->format;

	if (format == FORMAT_TABLE)
		output_start(format, table_fields, COUNT_OF(table_fields));
	else
		output_start(format, fields, COUNT_OF(fields));
	choice_walk(choice, SERIES_NAMES, get_variable);
}
