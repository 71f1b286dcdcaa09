/* A chart of rates against time, before it is drawn. */
#ifndef OPSTAT_CHART_H
#define OPSTAT_CHART_H

#include <stdio.h>

#include "base/text.h"
#include "opstat/period.h"
#include "opstat/rate.h"
#include "opstat/series.h"

enum {
	CHART_CURVES_MAX = 8, /* as many colours as can be told apart */
	CHART_WIDTH_MAX = 4000,
	CHART_UNIT_BYTES = 24,
	CHART_LABEL_BYTES = SERIES_NAMES * SERIES_NAME_BYTES
};

struct curve {
	char names[SERIES_NAMES][SERIES_NAME_BYTES];
	char label[CHART_LABEL_BYTES]; /* those that tell it from the rest */
	struct rate *rates;
	size_t count, room;
	bool has_counts; /* a value with no interval is yet to be divided */
	struct rate_summary summary;
};

/* Start it as {0}. */
struct chart {
	struct curve curves[CHART_CURVES_MAX];
	size_t count;
	char unit[CHART_UNIT_BYTES];
	char title[CHART_LABEL_BYTES]; /* the names that all curves share */
	int64_t start, end;
	double top; /* what the scale must reach; at first, the peak */

	/* What the user should be told. */
	bool left_some_out;     /* for being in another unit */
	bool has_mixed_lengths; /* short samples may outvote long ones */
	size_t repeated_times;
};

/* What the input does not say. */
struct chart_hints {
	struct period range; /* to draw; an open end stops at the data */
	uint32_t interval;   /* of bare values, or 0 for their usual step */
	const char *unit;    /* of bare values to draw as they are, or NULL */
	bool name_files;     /* which tells their bare curves apart */
};

/* Adds what opstat get prints, or CSV of a time and values. */
bool chart_read(struct chart *, struct text *, const struct chart_hints *);

/* Sorts and measures the curves. The fault is EXIT_NO if there is none. */
bool chart_finish(struct chart *, const struct chart_hints *, struct fault *);

void chart_free(struct chart *);

/* What a curve does within one column of the picture. */
struct chart_column {
	double peak, mean;
	double seconds; /* that have data: 0 for none */
	bool gap;       /* some have none, however few */
};

/* The column, from 0 to width - 1, that holds a time. */
size_t chart_column_at(const struct chart *, int64_t time, size_t width);

void chart_columns(const struct chart *, const struct curve *,
    struct chart_column *, size_t width);

/* Each draws a finished chart. The size is in pixels, or in characters. */
void chart_svg(FILE *, const struct chart *, int width, int height);
void chart_text(FILE *, const struct chart *, int width, int height, bool utf8);

#endif
