/* A chart of rates against time, before it is drawn. */
#ifndef OPSTAT_CHART_H
#define OPSTAT_CHART_H

#include <stdio.h>

#include "base/text.h"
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
	char
	    label[CHART_LABEL_BYTES]; /* the names that tell it from the rest */
	struct rate *rates;
	size_t count, room;
	struct rate_summary summary;
};

/* Start it as {0}. */
struct chart {
	struct curve curves[CHART_CURVES_MAX];
	size_t count;
	char unit[CHART_UNIT_BYTES];
	bool left_some_out;            /* for being in another */
	char title[CHART_LABEL_BYTES]; /* the names that all curves share */
	int64_t start, end;
	double
	    top; /* what the scale must reach: the peak, unless it is changed */
};

/* What to make of bare times and values, which do not say. */
struct chart_hints {
	uint32_t interval; /* or 0 for the usual step between the times */
	const char *unit;  /* of values to draw as they are; NULL for octets */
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

void chart_columns(const struct chart *, const struct curve *,
    struct chart_column *, size_t width);

/* Each draws a finished chart. The size is in pixels, or in characters. */
void chart_svg(FILE *, const struct chart *, int width, int height);
void chart_text(FILE *, const struct chart *, int width, int height, bool utf8);

#endif
