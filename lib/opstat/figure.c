#include "opstat/figure.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "base/status.h"

#define LOW_LIMIT UINT64_C(1000000000000000000)

static const char *const prefixes[] = {"", "k", "M", "G", "T", "P", "E", "Z"};

void
figure_add(struct figure_sum *sum, uint64_t value)
{
	sum->low += value % LOW_LIMIT;
	sum->high += value / LOW_LIMIT + sum->low / LOW_LIMIT;
	sum->low %= LOW_LIMIT;
}

double
figure_sum_value(struct figure_sum sum)
{
	return (double)sum.high * (double)LOW_LIMIT + (double)sum.low;
}

/* Returns their end. uint64_fmt, which takes any base, is far slower. */
static char *
put_digits(char *out, uint64_t value)
{
	char *end = out + 1;

	for (uint64_t rest = value; rest >= 10; rest /= 10)
		end++;
	for (char *at = end; at > out; value /= 10)
		*--at = (char)('0' + value % 10);
	return end;
}

char *
figure_whole(char out[FIGURE_BYTES], uint64_t value)
{
	*put_digits(out, value) = '\0';
	return out;
}

char *
figure_sum_digits(char out[FIGURE_BYTES], struct figure_sum sum)
{
	if (sum.high == 0)
		return figure_whole(out, sum.low);
	snprintf(out, FIGURE_BYTES, "%" PRIu64 "%018" PRIu64, sum.high,
	    sum.low);
	return out;
}

char *
figure_decimal(char out[FIGURE_BYTES], double value)
{
	/* printf is slow; up to here a double holds every thousandth. */
	if (value >= 1e12) {
		snprintf(out, FIGURE_BYTES, "%.0f", value);
		return out;
	}
	const uint64_t thousandths = (uint64_t)(value * 1000 + 0.5);
	char *end = put_digits(out, thousandths / 1000);
	unsigned rest = (unsigned)(thousandths % 1000);

	if (rest != 0)
		*end++ = '.';
	for (; rest != 0; rest = rest % 100 * 10)
		*end++ = (char)('0' + rest / 100);
	*end = '\0';
	return out;
}

/* Divides the value until it would not round up to 1000. */
static const char *
take_prefix(double *value)
{
	size_t power = 0;

	for (; *value >= 999.95 && power + 1 < COUNT_OF(prefixes); power++)
		*value /= 1000;
	return prefixes[power];
}

char *
figure_rounded(char out[FIGURE_BYTES], double value, const char *unit)
{
	const char *prefix = take_prefix(&value);
	int decimals = 1 + (value < 99.995) + (value < 9.9995);

	if (*prefix == '\0' && value == (double)(int)value)
		decimals = 0;
	snprintf(out, FIGURE_BYTES, "%.*f%s%s%s", decimals, value,
	    *prefix != '\0' || *unit != '\0' ? " " : "", prefix, unit);
	return out;
}

char *
figure_short(char out[FIGURE_BYTES], double value)
{
	const char *prefix = take_prefix(&value);

	snprintf(out, FIGURE_BYTES, "%g%s%s", value, *prefix != '\0' ? " " : "",
	    prefix);
	return out;
}

bool
figure_parse(const char *text, double *value)
{
	char *end;

	*value = strtod(text, &end);
	for (size_t power = 0; power < COUNT_OF(prefixes); power++) {
		if (strcasecmp(end, prefixes[power]) == 0)
			return *value > 0 && *value < FIGURE_MAX;
		*value *= 1000;
	}
	return false;
}
