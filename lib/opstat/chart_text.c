/* A chart for a terminal: a panel of bars for each curve, on one scale. */
#include <string.h>

#include "base/escape.h"
#include "opstat/axis.h"
#include "opstat/chart.h"
#include "opstat/figure.h"

enum { MARGIN = 8, TICK_WIDTH = 9, EIGHTHS = 8 };

struct glyphs {
	const char *bars[EIGHTHS + 1];
	const char *side, *side_tick, *corner, *base, *base_tick, *percentile,
	    *gap;
};

static const struct glyphs unicode = {
    {" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"}, "│", "┤", "└", "─", "┬", "╌",
    "░"};

static const struct glyphs ascii = {
    {" ", "_", "_", ".", ".", ":", ":", "#", "#"}, "|", "+", "+", "-", "+", "-",
    "?"};

struct panel {
	FILE *out;
	const struct chart *chart;
	const struct glyphs *glyphs;
	size_t width;
	int height, rows_per_step;
	struct axis_scale scale;
	struct axis_tick ticks[AXIS_TICKS_MAX];
	size_t tick_count;
	struct chart_column columns[CHART_WIDTH_MAX];
};

static void
put_safely(FILE *out, const char *text)
{
	char safe[4 * CHART_LABEL_BYTES];

	escape_text(safe, sizeof safe, text, strlen(text));
	fputs(safe, out);
}

/* Anything above zero shows. */
static int
eighths_of(const struct panel *panel, double value)
{
	const double rows = value / panel->scale.step * panel->rows_per_step;
	const int eighths =
	    (int)((rows < panel->height ? rows : panel->height) * EIGHTHS +
		0.5);

	return eighths == 0 && value > 0 ? 1 : eighths;
}

/* Or NULL, where it is empty. */
static const char *
cell(const struct panel *panel, size_t x, int row)
{
	const struct chart_column *column = &panel->columns[x];
	const int filled = eighths_of(panel, column->peak) - row * EIGHTHS;

	if (column->seconds <= 0)
		return panel->glyphs->gap;
	if (filled <= 0)
		return NULL;
	return panel->glyphs->bars[filled < EIGHTHS ? filled : EIGHTHS];
}

/* Row 0 is the lowest, and a figure stands for the top of its row. */
static void
draw_row(const struct panel *panel, int row, double percentile)
{
	const struct glyphs *glyphs = panel->glyphs;
	const bool marked = (row + 1) % panel->rows_per_step == 0;
	const bool dashed = (eighths_of(panel, percentile) - 1) / EIGHTHS ==
	    row;
	const int step = (row + 1) / panel->rows_per_step;
	size_t width = panel->width;
	char figure[FIGURE_BYTES];

	fprintf(panel->out, "%*s %s", MARGIN - 2,
	    marked ? figure_short(figure, step * panel->scale.step) : "",
	    marked ? glyphs->side_tick : glyphs->side);
	while (!dashed && width > 0 && cell(panel, width - 1, row) == NULL)
		width--;
	for (size_t x = 0; x < width; x++) {
		const char *glyph = cell(panel, x, row);

		if (glyph == NULL)
			glyph = dashed ? glyphs->percentile : " ";
		fputs(glyph, panel->out);
	}
	fputs(dashed ? " 95%\n" : "\n", panel->out);
}

static size_t
tick_column(const struct panel *panel, size_t tick)
{
	return chart_column_at(panel->chart, panel->ticks[tick].time,
	    panel->width);
}

/* A gap too short for a column of its own shows in the axis. */
static void
draw_time_axis(const struct panel *panel)
{
	const struct glyphs *glyphs = panel->glyphs;
	size_t tick = 0;
	int written = 0;

	fprintf(panel->out, "%*d %s", MARGIN - 2, 0, glyphs->corner);
	for (size_t x = 0; x < panel->width; x++) {
		const bool ticked = tick < panel->tick_count &&
		    tick_column(panel, tick) <= x;

		tick += ticked;
		if (panel->columns[x].gap)
			fputs(glyphs->gap, panel->out);
		else
			fputs(ticked ? glyphs->base_tick : glyphs->base,
			    panel->out);
	}
	putc('\n', panel->out);
	for (tick = 0; tick < panel->tick_count; tick++) {
		const char *label = panel->ticks[tick].label;
		const size_t end = MARGIN + tick_column(panel, tick) +
		    (strlen(label) + 1) / 2;

		written +=
		    fprintf(panel->out, "%*s", (int)end - written, label);
	}
	putc('\n', panel->out);
}

static void
draw_figure(const struct panel *panel, const char *name, double value)
{
	char figure[FIGURE_BYTES];

	fputs(name, panel->out);
	put_safely(panel->out,
	    figure_rounded(figure, value, panel->chart->unit));
}

static void
draw_panel(struct panel *panel, const struct curve *curve)
{
	putc('\n', panel->out);
	put_safely(panel->out, curve->label);
	draw_figure(panel, ": peak ", curve->summary.peak.value);
	draw_figure(panel, ", mean ", curve->summary.mean);
	draw_figure(panel, ", 95% ", curve->summary.percentile);
	putc('\n', panel->out);
	chart_columns(panel->chart, curve, panel->columns, panel->width);
	for (int row = panel->height; row-- > 0;)
		draw_row(panel, row, curve->summary.percentile);
	draw_time_axis(panel);
}

void
chart_text(FILE *out, const struct chart *chart, int width, int height,
    bool utf8)
{
	static struct panel panel;
	char span[AXIS_SPAN_BYTES];
	bool has_gap = false;

	panel = (struct panel){.out = out,
	    .chart = chart,
	    .glyphs = utf8 ? &unicode : &ascii,
	    .width = (size_t)width - MARGIN - strlen(" 95%"),
	    .scale = axis_scale(chart->top, height / 2)};
	panel.rows_per_step = height / panel.scale.steps;
	panel.height = panel.rows_per_step * panel.scale.steps;
	panel.tick_count = axis_ticks(panel.ticks, chart->start, chart->end,
	    panel.width / TICK_WIDTH);

	put_safely(out, chart->title);
	fprintf(out, "%s%s\n", chart->title[0] != '\0' ? ", " : "",
	    axis_span(span, chart->start, chart->end));
	for (size_t i = 0; i < chart->count; i++) {
		draw_panel(&panel, &chart->curves[i]);
		for (size_t x = 0; x < panel.width; x++)
			has_gap |= panel.columns[x].gap;
	}
	if (has_gap)
		fprintf(out, "%*s%s no data\n", MARGIN, "", panel.glyphs->gap);
}
