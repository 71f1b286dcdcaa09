/* For each interface: in, out, their sum and the higher of the two. */
#include <string.h>

#include "base/civil.h"
#include "base/log.h"
#include "base/program.h"
#include "commands.h"
#include "opstat/figure.h"
#include "opstat/rate.h"
#include "output.h"

static const struct field fields[] = {
    {.name = "network"},
    {.name = "device"},
    {.name = "interface"},
    {.name = "direction"},
    {"total", FIELD_NUMBER, "opstat_report_increase",
	"The counter's increase over the range."},
    {"mean", FIELD_NUMBER, "opstat_report_mean",
	"The mean rate over the time that has samples."},
    {"peak", FIELD_NUMBER, "opstat_report_peak", "The highest rate."},
    {"p95", FIELD_NUMBER, "opstat_report_p95",
	"The 95th percentile of the rates, by nearest rank."},
    {"coverage", FIELD_NUMBER, "opstat_report_coverage_percent",
	"The share of the range that has samples."},
    {"samples", FIELD_NUMBER, "opstat_report_samples",
	"How many rates there are."},
    {.name = "peak_time", .kind = FIELD_TEXT},
    {.name = "unit"},
};

/* A table stops at the coverage, and its figures carry their own units. */
enum { TABLE_FIELDS = 9 };

enum { IN, OUT, DIRECTIONS };

/* One direction's readings, kept on disk: the percentile needs their number. */
struct run {
	FILE *file;
	size_t count, unread;
	struct reading next;
};

struct tally {
	struct rate_summary summary;
	struct figure_sum total;
	const char *unit;
};

static struct run runs[DIRECTIONS];
static struct period covered;

static void
keep_reading(void *context, const struct reading *reading)
{
	struct run *run = context;
	const struct sample *sample = &reading->sample;

	if (fwrite(reading, sizeof *reading, 1, run->file) != 1)
		die_system("cannot hold the samples in $TMPDIR");
	run->count++;
	if (sample->time - sample->interval < covered.start)
		covered.start = sample->time - sample->interval;
	if (sample->time > covered.end)
		covered.end = sample->time;
}

static void
seek_start(struct run *run)
{
	if (fseek(run->file, 0, SEEK_SET) == -1)
		die_system("cannot hold the samples in $TMPDIR");
	run->unread = run->count;
}

static bool
advance(struct run *run)
{
	if (run->unread == 0)
		return false;
	if (fread(&run->next, sizeof run->next, 1, run->file) != 1)
		die_system("cannot read the samples back");
	run->unread--;
	return true;
}

/* Moves both directions on to the next time at which each has a sample. */
static bool
advance_pair(void)
{
	struct run *in = &runs[IN], *out = &runs[OUT];
	bool more = advance(in) && advance(out);

	while (more && in->next.sample.time != out->next.sample.time)
		more = advance(
		    in->next.sample.time < out->next.sample.time ? in : out);
	return more;
}

static void
start_tally(struct tally *tally, size_t count)
{
	*tally = (struct tally){0};
	if (!rate_summary_start(&tally->summary, count))
		die_system("cannot hold the samples");
}

static void
count_reading(struct tally *tally, const struct reading *reading)
{
	rate_summary_add(&tally->summary,
	    (struct rate){reading->sample.time, reading->rate,
		reading->sample.interval});
	figure_add(&tally->total, reading->sample.value);
	tally->unit = reading->unit;
}

/* An open end of the range stops at the data; a future one stops at now. */
static double
coverage(const struct options *options, const struct rate_summary *summary)
{
	const int64_t now = clock_date() / SECOND;
	const int64_t present = now > covered.end ? now : covered.end;
	struct period range = options->period;

	if (range.start == PERIOD_ALL.start)
		range.start = covered.start;
	if (range.end == PERIOD_ALL.end)
		range.end = covered.end;
	if (range.end > present)
		range.end = present;
	if ((int64_t)summary->seconds >= range.end - range.start)
		return 100;
	/* Rounded down, so that only a range with no gap shows 100. */
	const uint64_t thousandths = summary->seconds * 100000 /
	    (uint64_t)(range.end - range.start);
	return (double)thousandths / 1000;
}

static const char *
rate_cell(char out[FIGURE_BYTES], double rate, const char *unit, bool rounded)
{
	return rounded ? figure_rounded(out, rate, unit)
		       : figure_decimal(out, rate);
}

/* A gauge's readings add up to nothing. */
static const char *
total_cell(char out[FIGURE_BYTES], const struct tally *tally, bool rounded)
{
	if (*tally->unit == '\0')
		return "";
	if (!rounded)
		return figure_sum_digits(out, tally->total);
	return figure_rounded(out, figure_sum_value(tally->total),
	    strcmp(tally->unit, "bit/s") == 0 ? "B" : "");
}

static void
print_tally(const struct choice *choice, const char *direction,
    const struct tally *tally)
{
	const bool rounded = choice->options->format == FORMAT_TABLE;
	const struct rate_summary *summary = &tally->summary;
	char total[FIGURE_BYTES], mean[FIGURE_BYTES], peak[FIGURE_BYTES],
	    percentile[FIGURE_BYTES], share[FIGURE_BYTES + 1],
	    count[FIGURE_BYTES], peak_time[CIVIL_ISO_BYTES];

	figure_decimal(share, coverage(choice->options, summary));
	if (rounded)
		memcpy(strchr(share, '\0'), "%", sizeof "%");
	const char *const cells[] = {choice->id.names[NAME_NETWORK],
	    choice->id.names[NAME_DEVICE], choice->id.names[NAME_INTERFACE],
	    direction, total_cell(total, tally, rounded),
	    rate_cell(mean, summary->mean, tally->unit, rounded),
	    rate_cell(peak, summary->peak.value, tally->unit, rounded),
	    rate_cell(percentile, summary->percentile, tally->unit, rounded),
	    share, figure_whole(count, summary->count),
	    civil_format(peak_time, summary->peak.time), tally->unit};
	output_row(cells, 0);
}

static void
tally_run(struct tally *tally, struct run *run)
{
	start_tally(tally, run->count);
	for (seek_start(run); advance(run);)
		count_reading(tally, &run->next);
	rate_summary_finish(&tally->summary);
}

static void
warn(const struct choice *choice, const char *problem)
{
	const struct series_id *id = &choice->id;

	log_message("%s %s %s: %s", id->names[NAME_NETWORK],
	    id->names[NAME_DEVICE], id->names[NAME_INTERFACE], problem);
}

static size_t
count_pairs(void)
{
	size_t count = 0;

	seek_start(&runs[IN]);
	seek_start(&runs[OUT]);
	while (advance_pair())
		count++;
	return count;
}

/* Where either direction has a gap, so have their sum and the higher. */
static void
report_pairs(const struct choice *choice)
{
	const struct reading *in = &runs[IN].next, *out = &runs[OUT].next;
	const size_t count = count_pairs();
	struct tally sum, higher;

	if (count == 0) {
		warn(choice,
		    "in and out have no time in common; -g with -m total puts them on one grid");
		return;
	}
	start_tally(&sum, count);
	start_tally(&higher, count);
	seek_start(&runs[IN]);
	seek_start(&runs[OUT]);
	while (advance_pair()) {
		struct reading both = *in;

		both.rate += out->rate;
		count_reading(&sum, &both);
		figure_add(&sum.total, out->sample.value);
		count_reading(&higher, out->rate > in->rate ? out : in);
	}
	rate_summary_finish(&sum.summary);
	rate_summary_finish(&higher.summary);
	print_tally(choice, "sum", &sum);
	print_tally(choice, "higher", &higher);
}

static void
fetch_runs(struct choice *choice, const char *const *variables, size_t count)
{
	bool mixed = false;

	covered = (struct period){INT64_MAX, 0};
	for (size_t i = 0; i < DIRECTIONS; i++) {
		struct fault fault = {0};

		runs[i].count = 0;
		seek_start(&runs[i]);
		if (i >= count)
			continue;
		if (!series_set_name(&choice->id, NAME_VARIABLE, variables[i],
			&fault))
			die_fault(&fault);
		mixed |= choice_fetch(choice, keep_reading, &runs[i]);
	}
	if (mixed)
		warn(choice,
		    "the range has samples of several lengths, and long ones hide peaks; narrow it with -r");
}

static void
report_interface(struct choice *choice)
{
	static const char *const usual[] = {"ifInOctets", "ifOutOctets"};
	static const char *const directions[] = {"in", "out"};
	const struct options *options = choice->options;
	const bool named = options->name_count > NAME_VARIABLE;
	const char *const *variables = named ? options->names + NAME_VARIABLE
					     : usual;
	const size_t count = named ? options->name_count - NAME_VARIABLE
				   : DIRECTIONS;
	struct tally tallies[DIRECTIONS];

	fetch_runs(choice, variables, count);
	for (size_t i = 0; i < DIRECTIONS; i++)
		if (runs[i].count > 0) {
			tally_run(&tallies[i], &runs[i]);
			print_tally(choice,
			    count == 1 ? variables[i] : directions[i],
			    &tallies[i]);
		}
	if (runs[IN].count == 0 || runs[OUT].count == 0)
		return;
	if (strcmp(tallies[IN].unit, tallies[OUT].unit) != 0)
		die(EXIT_USAGE,
		    "%s and %s are in different units, and have no sum",
		    variables[IN], variables[OUT]);
	report_pairs(choice);
	print_tally(choice, "busier",
	    &tallies[tallies[OUT].summary.percentile >
			tallies[IN].summary.percentile
		    ? OUT
		    : IN]);
}

void
command_report(struct choice *choice)
{
	const enum format format = choice->options->format;

	for (size_t i = 0; i < DIRECTIONS; i++)
		runs[i].file = output_scratch_file();
	output_start(format, fields,
	    format == FORMAT_TABLE ? TABLE_FIELDS : COUNT_OF(fields));
	choice_walk(choice, NAME_VARIABLE, report_interface);
}
