/* A chart as SVG: the first curve an area and the rest lines, as in MRTG. */
#include <string.h>

#include "base/escape.h"
#include "base/utf8.h"
#include "opstat/axis.h"
#include "opstat/chart.h"
#include "opstat/figure.h"

/* In pixels. */
enum {
	LEFT = 76,
	RIGHT = 24,
	TOP = 52,
	BELOW = 46, /* from the plot to the legend */
	MARK = 5,   /* on the time axis */
	LINE = 18,
	CHARACTER = 7,
	FIGURE_WIDTH = 100,
	TICK_WIDTH = 64,
	STEP_HEIGHT = 32
};

static const char *const colours[CHART_CURVES_MAX] = {"#2e9e44", "#1f4fd8",
    "#e07b00", "#8e3fbf", "#008c95", "#8c5a2b", "#d6409f", "#555555"};

#define PEAK_COLOUR "#9bdca6"
#define GAP_COLOUR "#f7d9a8"
#define PERCENTILE_COLOUR "#d11a1a"

struct canvas {
	FILE *out;
	const struct chart *chart;
	int width, height; /* of the plot alone */
	struct axis_scale scale;
	bool has_gap, has_means;
	struct chart_column columns[CHART_WIDTH_MAX];
};

/* Text stays text, and is cut short rather than run into its neighbour. */
static void
put_text(FILE *out, const char *text, int room)
{
	char safe[4 * CHART_LABEL_BYTES];
	const size_t length =
	    escape_text(safe, sizeof safe, text, strlen(text));
	const size_t most = room > 2 * CHARACTER ? (size_t)room / CHARACTER : 2;
	const bool cut = utf8_count(safe, length) > most;

	for (size_t at = 0, shown = cut; at < length && shown < most; shown++) {
		uint32_t c;

		at += utf8_decode_lenient(safe + at, length - at, &c);
		if (c == 0xfffe || c == 0xffff)
			putc('?', out); /* XML has no way to write these */
		else if (c > '~' || strchr("<>&\"", (int)c) != NULL)
			fprintf(out, "&#%u;", (unsigned)c);
		else
			putc((int)c, out);
	}
	if (cut)
		fputs("&#8230;", out);
}

static void
label(const struct canvas *canvas, int x, int y, const char *style,
    const char *text, int room)
{
	fprintf(canvas->out, "<text x=\"%d\" y=\"%d\"%s%s>", x, y,
	    *style != '\0' ? " " : "", style);
	put_text(canvas->out, text, room);
	fputs("</text>\n", canvas->out);
}

static void
box(const struct canvas *canvas, int x, int y, int width, int height,
    const char *colour)
{
	fprintf(canvas->out,
	    "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" fill=\"%s\"/>\n",
	    x, y, width, height, colour);
}

static double
y_of(const struct canvas *canvas, double value)
{
	const double top = canvas->scale.step * canvas->scale.steps;

	return value < top ? canvas->height * (1 - value / top) : 0;
}

static void
fill_columns(struct canvas *canvas, size_t curve)
{
	chart_columns(canvas->chart, &canvas->chart->curves[curve],
	    canvas->columns, (size_t)canvas->width);
}

/* Shades each run of columns that at least that many curves lack. */
static void
shade(struct canvas *canvas, const uint8_t *lacking, size_t least, int y,
    int height)
{
	for (int x = 0; x < canvas->width; x++) {
		const int start = x;

		while (x < canvas->width && lacking[x] >= least)
			x++;
		if (x > start)
			box(canvas, start, y, x - start, height, GAP_COLOUR);
		canvas->has_gap |= x > start;
	}
}

/* A gap in any curve shows below the axis, and one in all behind them too. */
static void
draw_gaps(struct canvas *canvas)
{
	uint8_t lacking[CHART_WIDTH_MAX] = {0};

	for (size_t i = 0; i < canvas->chart->count; i++) {
		fill_columns(canvas, i);
		for (int x = 0; x < canvas->width; x++)
			lacking[x] += canvas->columns[x].gap;
	}
	fputs("<g class=\"gaps\">\n", canvas->out);
	shade(canvas, lacking, canvas->chart->count, 0, canvas->height);
	shade(canvas, lacking, 1, canvas->height, MARK + 1);
	fputs("</g>\n", canvas->out);
}

static void
draw_axes(const struct canvas *canvas)
{
	const struct chart *chart = canvas->chart;
	struct axis_tick ticks[AXIS_TICKS_MAX];
	char figure[FIGURE_BYTES];

	for (int i = 0; i <= canvas->scale.steps; i++) {
		const int y = (int)(y_of(canvas, i * canvas->scale.step) + 0.5);

		box(canvas, 0, y, canvas->width, 1,
		    i == 0 ? "#444444" : "#e6e6e6");
		label(canvas, -8, y + 4, "text-anchor=\"end\"",
		    figure_short(figure, i * canvas->scale.step), LEFT);
	}
	const size_t count = axis_ticks(ticks, chart->start, chart->end,
	    (size_t)canvas->width / TICK_WIDTH);
	for (size_t i = 0; i < count; i++) {
		const int x = (int)chart_column_at(chart, ticks[i].time,
		    (size_t)canvas->width);

		box(canvas, x, 0, 1, canvas->height, "#e6e6e6");
		box(canvas, x, canvas->height, 1, MARK, "#444444");
		label(canvas, x, canvas->height + 19, "text-anchor=\"middle\"",
		    ticks[i].label, TICK_WIDTH);
	}
	label(canvas, -canvas->height / 2, 18 - LEFT,
	    "text-anchor=\"middle\" transform=\"rotate(-90)\"", chart->unit,
	    canvas->height);
}

/* Writes a path's data: a run of steps for each stretch that has samples. */
static void
trace(const struct canvas *canvas, bool means, bool closed)
{
	const struct chart_column *columns = canvas->columns;
	double last = -1;

	for (int x = 0; x <= canvas->width; x++) {
		const bool was_down = x > 0 && columns[x - 1].seconds > 0;

		if (x == canvas->width || columns[x].seconds <= 0) {
			if (was_down)
				fprintf(canvas->out, "H%d", x);
			if (was_down && closed)
				fprintf(canvas->out, "V%dZ", canvas->height);
			continue;
		}
		const double y =
		    y_of(canvas, means ? columns[x].mean : columns[x].peak);
		if (!was_down)
			fprintf(canvas->out, "M%d %.1fV%.1f", x,
			    closed ? canvas->height : y, y);
		else if (y != last)
			fprintf(canvas->out, "H%dV%.1f", x, y);
		last = y;
	}
}

static void
draw_area(const struct canvas *canvas, bool means, const char *colour)
{
	fprintf(canvas->out, "<path class=\"%s\" fill=\"%s\" d=\"",
	    means ? "mean" : "peak", colour);
	trace(canvas, means, true);
	fputs("\"/>\n", canvas->out);
}

static void
draw_curve(struct canvas *canvas, size_t index)
{
	fill_columns(canvas, index);
	if (index > 0) {
		fprintf(canvas->out,
		    "<path class=\"peak\" fill=\"none\" stroke=\"%s\" "
		    "stroke-linecap=\"square\" d=\"",
		    colours[index]);
		trace(canvas, false, false);
		fputs("\"/>\n", canvas->out);
		return;
	}
	canvas->has_means = canvas->chart->curves[0].count >
	    (size_t)canvas->width;
	draw_area(canvas, false, canvas->has_means ? PEAK_COLOUR : colours[0]);
	if (canvas->has_means)
		draw_area(canvas, true, colours[0]);
}

/* A peak one column wide is easy to miss. */
static void
ring_peak(const struct canvas *canvas, size_t curve)
{
	const struct rate peak = canvas->chart->curves[curve].summary.peak;

	if (peak.value > 0)
		fprintf(canvas->out,
		    "<circle cx=\"%zu.5\" cy=\"%.1f\" r=\"3.5\" fill=\"none\" "
		    "stroke=\"%s\" stroke-width=\"1.5\"/>\n",
		    chart_column_at(canvas->chart,
			peak.time - (peak.interval + INT64_C(1)) / 2,
			(size_t)canvas->width),
		    y_of(canvas, peak.value), colours[curve]);
}

static void
dashes(const struct canvas *canvas, int x, double y, int length, size_t curve)
{
	fprintf(canvas->out,
	    "<path class=\"p95\" stroke=\"%s\" stroke-width=\"1.5\" "
	    "stroke-dasharray=\"6 3\" d=\"M%d %.1fh%d\"/>\n",
	    curve == 0 ? PERCENTILE_COLOUR : colours[curve], x, y, length);
}

static void
draw_figures(const struct canvas *canvas, int y, const char *const *texts,
    size_t count)
{
	for (size_t i = 0; i < count; i++)
		label(canvas,
		    canvas->width - 22 - (int)(count - 1 - i) * FIGURE_WIDTH, y,
		    "text-anchor=\"end\"", texts[i], FIGURE_WIDTH + CHARACTER);
}

/* Returns where the next entry goes. */
static int
draw_key(const struct canvas *canvas, int x, int y, const char *colour,
    const char *text)
{
	box(canvas, x, y - 10, 11, 11, colour);
	label(canvas, x + 16, y, "fill=\"#666666\"", text, canvas->width);
	return x + 32 + (int)strlen(text) * CHARACTER;
}

static void
draw_legend(const struct canvas *canvas)
{
	static const char *const headings[] = {"peak", "mean", "last",
	    "95th pct."};
	enum { FIGURES = COUNT_OF(headings) };
	const struct chart *chart = canvas->chart;
	int y = canvas->height + BELOW, x = 0;

	draw_figures(canvas, y, headings, FIGURES);
	for (size_t i = 0; i < chart->count; i++) {
		const struct curve *curve = &chart->curves[i];
		const double values[FIGURES] = {curve->summary.peak.value,
		    curve->summary.mean, curve->rates[curve->count - 1].value,
		    curve->summary.percentile};
		char figures[FIGURES][FIGURE_BYTES];
		const char *texts[FIGURES];

		y += LINE;
		for (size_t j = 0; j < FIGURES; j++)
			texts[j] =
			    figure_rounded(figures[j], values[j], chart->unit);
		box(canvas, 0, y - 10, 11, 11, colours[i]);
		label(canvas, 16, y, "", curve->label,
		    canvas->width - FIGURES * FIGURE_WIDTH - 30);
		draw_figures(canvas, y, texts, FIGURES);
		dashes(canvas, canvas->width - 15, y - 4, 15, i);
	}
	if (canvas->has_means)
		x = draw_key(canvas, x, y + LINE, PEAK_COLOUR,
		    "peaks, above the mean");
	if (canvas->has_gap)
		draw_key(canvas, x, y + LINE, GAP_COLOUR, "no data");
}

void
chart_svg(FILE *out, const struct chart *chart, int width, int height)
{
	static struct canvas canvas;
	const int whole = TOP + height + BELOW + LINE * ((int)chart->count + 2);
	char span[AXIS_SPAN_BYTES];

	canvas = (struct canvas){.out = out,
	    .chart = chart,
	    .width = width - LEFT - RIGHT,
	    .height = height,
	    .scale = axis_scale(chart->top, height / STEP_HEIGHT + 1)};
	fprintf(out,
	    "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
	    "viewBox=\"0 0 %d %d\" font-family=\"sans-serif\" font-size=\"12\">\n",
	    width, whole, width, whole);
	box(&canvas, 0, 0, width, whole, "#ffffff");
	fprintf(out, "<g transform=\"translate(%d %d)\" fill=\"#222222\">\n",
	    LEFT, TOP);
	label(&canvas, 0, 22 - TOP, "font-size=\"14\" font-weight=\"bold\"",
	    chart->title, canvas.width * 3 / 4);
	label(&canvas, 0, 40 - TOP, "fill=\"#666666\"",
	    axis_span(span, chart->start, chart->end), canvas.width);
	draw_gaps(&canvas);
	draw_axes(&canvas);
	for (size_t i = 0; i < chart->count; i++)
		draw_curve(&canvas, i);
	for (size_t i = 0; i < chart->count; i++) {
		ring_peak(&canvas, i);
		dashes(&canvas, 0,
		    y_of(&canvas, chart->curves[i].summary.percentile),
		    canvas.width, i);
	}
	draw_legend(&canvas);
	fputs("</g>\n</svg>\n", out);
}
