/* opstat-plot: samples in, an SVG or a terminal chart out. */
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/log.h"
#include "base/program.h"
#include "opstat/chart.h"
#include "opstat/figure.h"

static const struct program program = {"opstat-plot",
    "[-f svg|text] [-T title] [-W width] [-H height] [option ...] [file ...]",
    "Draws what opstat get prints, or CSV of a time and octets.\n"
    "\n"
    "  -f format  svg or text (default: text on a terminal, else svg)\n"
    "  -T title   in place of the names that the series share\n"
    "  -W width   in pixels (default 900) or characters (the terminal's)\n"
    "  -H height  of the plot, in pixels (default 240) or lines (10)\n"
    "  -Y rate    end the scale near here, and cut taller peaks: 100M\n"
    "  -r range   draw just this, data or not: 24h, yesterday, 2026-11\n"
    "  -g time    the interval of bare values (default: their usual step)\n"
    "  -u unit    draw bare values as they are, in this unit\n"};

struct size_range {
	int least, usual, most;
};

static const struct form {
	const char *name;
	struct size_range width, height;
} svg = {"svg", {600, 900, CHART_WIDTH_MAX}, {60, 240, 2000}},
  text = {"text", {30, 80, 1000}, {2, 10, 200}};

struct options {
	const struct form *form;
	const char *title;
	int width, height;
	double top;
	struct chart_hints hints;
};

/* The future is no gap. */
static struct period
range_of(const char *value)
{
	const int64_t now = clock_date() / SECOND;
	struct period range;
	const char *problem = period_parse(&range, value, now);

	if (problem != NULL)
		die(EXIT_USAGE, "-r %s: %s", value, problem);
	if (range.start < now && now < range.end && range.end != PERIOD_ALL.end)
		range.end = now;
	return range;
}

static void
take_option(struct options *options, const struct arguments *arguments)
{
	const char *value = arguments->value;

	switch (arguments->letter) {
	case 'f':
		options->form = strcmp(value, svg.name) == 0 ? &svg : &text;
		if (strcmp(value, options->form->name) != 0)
			die(EXIT_USAGE, "-f %s: not svg or text", value);
		break;
	case 'T':
		options->title = value;
		break;
	case 'W':
		options->width = (int)option_number(arguments, 1, INT16_MAX);
		break;
	case 'H':
		options->height = (int)option_number(arguments, 1, INT16_MAX);
		break;
	case 'Y':
		if (!figure_parse(value, &options->top))
			die(EXIT_USAGE,
			    "-Y %s: not a rate such as 500k or 1.5G", value);
		break;
	case 'r':
		options->hints.range = range_of(value);
		break;
	case 'g':
		if (!series_parse_granularity(value, &options->hints.interval))
			die(EXIT_USAGE, "-g %s: not a time such as 300 or 5m",
			    value);
		break;
	case 'u':
		options->hints.unit = value;
		break;
	}
}

static int
choose_size(int given, const struct size_range *range, const char *what)
{
	if (given != 0 && (given < range->least || given > range->most))
		die(EXIT_USAGE, "the %s must be from %d to %d", what,
		    range->least, range->most);
	return given != 0 ? given : range->usual;
}

/* Or 0, if there is none that a chart fits. */
static int
terminal_width(void)
{
	struct winsize size;

	if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == -1 ||
	    size.ws_col < text.width.least)
		return 0;
	return size.ws_col < text.width.most ? size.ws_col : text.width.most;
}

static bool
locale_is_utf8(void)
{
	static const char *const variables[] = {"LC_ALL", "LC_CTYPE", "LANG"};

	for (size_t i = 0; i < COUNT_OF(variables); i++) {
		const char *locale = getenv(variables[i]);

		if (locale != NULL && *locale != '\0')
			return strcasestr(locale, "UTF") != NULL;
	}
	return false;
}

static void
read_file(struct chart *chart, const char *path,
    const struct chart_hints *hints)
{
	static struct text input;
	struct fault fault = {0};

	if (!text_open(&input, path, &fault) ||
	    !chart_read(chart, &input, hints) || !text_close(&input))
		die_fault(&fault);
}

static void
read_files(struct chart *chart, const char *const *paths,
    struct chart_hints *hints)
{
	struct fault fault = {0};

	hints->name_files = paths[0] != NULL && paths[1] != NULL;
	if (*paths == NULL)
		read_file(chart, "-", hints);
	for (; *paths != NULL; paths++)
		read_file(chart, *paths, hints);
	if (!chart_finish(chart, hints, &fault))
		die_fault(&fault);
}

static void
warn_of_oddities(const struct chart *chart)
{
	if (chart->left_some_out)
		log_message("series in another unit than \"%s\" are left out",
		    chart->unit);
	if (chart->repeated_times > 0)
		log_message(
		    "%zu of the samples repeat a time; all are drawn and counted",
		    chart->repeated_times);
	if (chart->has_mixed_lengths)
		log_message(
		    "the samples are of several lengths, and the 95th percentile counts them alike");
}

int
main(int argc, char **argv)
{
	static struct chart chart;
	struct options options = {.form = isatty(STDOUT_FILENO) ? &text : &svg,
	    .hints.range = PERIOD_ALL};
	struct arguments arguments;

	program_start(&program, &arguments, argc, argv);
	while (option_next(&arguments, "f:T:W:H:Y:r:g:u:") != 0)
		take_option(&options, &arguments);
	if (options.form == &text && options.width == 0)
		options.width = terminal_width();
	const int width =
	    choose_size(options.width, &options.form->width, "width");
	const int height =
	    choose_size(options.height, &options.form->height, "height");

	read_files(&chart, operands_rest(&arguments), &options.hints);
	warn_of_oddities(&chart);
	if (options.top > 0)
		chart.top = options.top;
	if (options.title != NULL)
		snprintf(chart.title, sizeof chart.title, "%s", options.title);

	if (options.form == &svg)
		chart_svg(stdout, &chart, width, height);
	else
		chart_text(stdout, &chart, width, height, locale_is_utf8());
	chart_free(&chart);
	return program_finish(EXIT_DONE);
}
