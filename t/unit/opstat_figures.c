/* Ranges, figures, percentiles and axes. */
#include <stdlib.h>

#include "base/civil.h"
#include "opstat/axis.h"
#include "opstat/figure.h"
#include "opstat/period.h"
#include "opstat/rate.h"
#include "unit.h"

static const int64_t now = 1799236800; /* Wednesday 2027-01-06, at noon */

static void
ranges_are_read_as_people_mean_them(void)
{
	static const char *const cases[][3] = {
	    {"2024", "2024-01-01T00", "2025-01-01T00"},
	    {"2024-02", "2024-02-01T00", "2024-03-01T00"},
	    {"2026-12", "2026-12-01T00", "2027-01-01T00"},
	    {"2024-02-29", "2024-02-29T00", "2024-03-01T00"},
	    {"today", "2027-01-06T00", "2027-01-07T00"},
	    {"Yesterday", "2027-01-05T00", "2027-01-06T00"},
	    {"this-week", "2027-01-04T00", "2027-01-11T00"},
	    {"last week", "2026-12-28T00", "2027-01-04T00"},
	    {"last-month", "2026-12-01T00", "2027-01-01T00"},
	    {"last-year", "2026-01-01T00", "2027-01-01T00"},
	    {"24h", "2027-01-05T12", "2027-01-06T12"},
	    {"last 24h", "2027-01-05T12", "2027-01-06T12"},
	    {"last-2-days", "2027-01-04T12", "2027-01-06T12"},
	    {"1 week", "2026-12-30T12", "2027-01-06T12"},
	    {"120 min", "2027-01-06T10", "2027-01-06T12"},
	    {"2d..1d", "2027-01-04T12", "2027-01-05T12"},
	    {"2026-10 .. 2026-11-15", "2026-10-01T00", "2026-11-16T00"},
	    {"2026-11-05T10:00+01:00..now", "2026-11-05T09", "2027-01-06T12"},
	    {"..1799236800", "1970-01-01T00", "2027-01-06T12"},
	    {"2026..", "2026-01-01T00", "9999-12-31T23"},
	};
	char iso[CIVIL_ISO_BYTES];
	struct period period;

	for (size_t i = 0; i < COUNT_OF(cases); i++) {
		if (!CHECK(period_parse(&period, cases[i][0], now) == NULL))
			continue;
		CHECK_BYTES(civil_format(iso, period.start), 13, cases[i][1],
		    13);
		CHECK_BYTES(civil_format(iso, period.end), 13, cases[i][2], 13);
	}
}

static void
what_is_no_range_is_refused(void)
{
	static const char *const cases[] = {"", "soon", "2026-13", "2026-02-29",
	    "01/02/2026", "2026..2025", "2026-11-05T10:00", "300", "now",
	    "1960", "3 months", "last", "last 5"};

	for (size_t i = 0; i < COUNT_OF(cases); i++)
		CHECK(period_parse(&(struct period){0}, cases[i], now) != NULL);
}

static void
figures_are_exact_or_well_rounded(void)
{
	struct figure_sum sum = {0};
	char out[FIGURE_BYTES];

	for (int i = 0; i < 3; i++)
		figure_add(&sum, UINT64_MAX);
	CHECK_STRING(figure_sum_digits(out, sum), "55340232221128654845");
	CHECK_STRING(figure_decimal(out, 8.0 / 300), "0.027");
	CHECK_STRING(figure_decimal(out, 1.5), "1.5");
	CHECK_STRING(figure_decimal(out, 0.9996), "1");
	CHECK_STRING(figure_rounded(out, 12345678, "bit/s"), "12.35 Mbit/s");
	CHECK_STRING(figure_rounded(out, 999999, "B"), "1.000 MB");
	CHECK_STRING(figure_rounded(out, 2, ""), "2");
	CHECK_STRING(figure_short(out, 2500), "2.5 k");
}

static int
by_size(const void *left, const void *right)
{
	const double *a = left, *b = right;

	return (*a > *b) - (*a < *b);
}

static void
the_percentile_is_the_nearest_rank(void)
{
	double values[500];

	for (size_t count = 1; count <= COUNT_OF(values); count++) {
		struct rate_summary summary;

		CHECK(rate_summary_start(&summary, count));
		for (size_t i = 0; i < count; i++) {
			values[i] = (double)seeded_below(count);
			rate_summary_add(&summary,
			    (struct rate){1, values[i], 1});
		}
		rate_summary_finish(&summary);
		qsort(values, count, sizeof *values, by_size);
		CHECK_NUMBER(summary.percentile,
		    values[(95 * count + 99) / 100 - 1]);
		CHECK_NUMBER(summary.peak.value, values[count - 1]);
	}
}

static void
every_span_has_some_ticks_and_no_crowd(void)
{
	struct axis_tick ticks[AXIS_TICKS_MAX];

	for (int64_t span = 10; span < 4000000000; span += span / 7) {
		const size_t count = axis_ticks(ticks, now, now + span, 12);

		CHECK(count >= 2 && count <= 13);
		CHECK(ticks[0].time >= now &&
		    ticks[count - 1].time <= now + span);
	}
}

int
main(void)
{
	RUN(ranges_are_read_as_people_mean_them);
	RUN(what_is_no_range_is_refused);
	RUN(figures_are_exact_or_well_rounded);
	RUN(the_percentile_is_the_nearest_rank);
	RUN(every_span_has_some_ticks_and_no_crowd);
	return finish();
}
