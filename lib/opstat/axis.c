#include "opstat/axis.h"

#include <stdio.h>
#include <string.h>

#include "base/civil.h"
#include "base/status.h"

enum {
	MINUTE = 60,
	HOUR = 3600,
	DAY = 86400,
	MONTH = 30 * DAY,
	FIRST_MONDAY = 4 * DAY
};

static const double round_steps[] = {1, 2, 2.5, 5};

static const int32_t second_steps[] = {1, 2, 5, 10, 15, 30, MINUTE, 2 * MINUTE,
    5 * MINUTE, 10 * MINUTE, 15 * MINUTE, 30 * MINUTE, HOUR, 2 * HOUR, 3 * HOUR,
    6 * HOUR, 12 * HOUR, DAY, 2 * DAY, 3 * DAY, 7 * DAY, 14 * DAY};

static const int month_steps[] = {1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 2400,
    12000, 60000};

static const char month_names[][sizeof "Jan"] = {"Jan", "Feb", "Mar", "Apr",
    "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"};

struct axis_scale
axis_scale(double peak, int most)
{
	double power = 0.001;

	if (peak <= 0)
		return (struct axis_scale){1, 1};
	for (;;) {
		for (size_t i = 0; i < COUNT_OF(round_steps); i++)
			for (int steps = 1; steps <= most; steps++)
				if (steps * round_steps[i] * power >= peak)
					return (struct axis_scale){
					    round_steps[i] * power, steps};
		power *= 10;
	}
}

/* A label names the largest unit that starts there. */
static struct axis_tick
make_tick(int64_t time, int64_t step)
{
	const struct civil date = civil_from_unix(time);
	const char *month = month_names[date.month - 1];
	struct axis_tick tick = {.time = time};
	char *out = tick.label;

	if (step >= MONTH && date.month == 1)
		snprintf(out, sizeof tick.label, "%d", date.year);
	else if (step >= MONTH)
		snprintf(out, sizeof tick.label, "%s", month);
	else if (time % DAY == 0)
		snprintf(out, sizeof tick.label, "%s %d", month, date.day);
	else if (date.second == 0)
		snprintf(out, sizeof tick.label, "%02d:%02d", date.hour,
		    date.minute);
	else
		snprintf(out, sizeof tick.label, ":%02d", date.second);
	return tick;
}

static size_t
second_ticks(struct axis_tick *ticks, int64_t start, int64_t end, int64_t step)
{
	int64_t time = start - (start - FIRST_MONDAY) % step;
	size_t count = 0;

	for (; time <= end && count < AXIS_TICKS_MAX; time += step)
		if (time >= start)
			ticks[count++] = make_tick(time, step);
	return count;
}

static size_t
month_ticks(struct axis_tick *ticks, int64_t start, int64_t end, int step)
{
	int month = civil_from_unix(start).year * 12;
	size_t count = 0;
	int64_t time;

	for (month -= month % step; count < AXIS_TICKS_MAX; month += step) {
		const struct civil date = {month / 12, month % 12 + 1, 1, 0, 0,
		    0};

		if (!civil_to_unix(&date, &time) || time > end)
			break;
		if (time >= start)
			ticks[count++] = make_tick(time, MONTH);
	}
	return count;
}

size_t
axis_ticks(struct axis_tick ticks[AXIS_TICKS_MAX], int64_t start, int64_t end,
    size_t most)
{
	const int64_t least = 1 +
	    (end - start - 1) /
		(int64_t)(most < AXIS_TICKS_MAX ? most : AXIS_TICKS_MAX - 1);

	for (size_t i = 0; i < COUNT_OF(second_steps); i++)
		if (second_steps[i] >= least)
			return second_ticks(ticks, start, end, second_steps[i]);
	for (size_t i = 0; i < COUNT_OF(month_steps); i++)
		if ((int64_t)month_steps[i] * MONTH >= least)
			return month_ticks(ticks, start, end, month_steps[i]);
	return 0;
}

char *
axis_span(char out[AXIS_SPAN_BYTES], int64_t start, int64_t end)
{
	char from[CIVIL_ISO_BYTES], to[CIVIL_ISO_BYTES];
	const size_t clock = strlen("YYYY-MM-DDT");

	civil_format(from, start);
	civil_format(to, end);
	snprintf(out, AXIS_SPAN_BYTES, "%.10s %.5s to %.10s %.5s UTC", from,
	    from + clock, to, to + clock);
	return out;
}
