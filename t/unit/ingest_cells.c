/* Dates, numbers, units, cells and steps: the parts of a CSV file. */
#include <inttypes.h>

#include "base/civil.h"
#include "opstat/date.h"
#include "opstat/plain_row.h"
#include "opstat/spacing.h"
#include "opstat/traffic_unit.h"
#include "unit.h"

static const char *
read_date(const char *text, unsigned *styles)
{
	static const char *const results[] = {NULL, "order?", "number?",
	    "other", "impossible", "malformed"};
	static char iso[CIVIL_ISO_BYTES];
	struct date date;
	const enum date_result result = date_parse(text, styles, &date);

	return result == DATE_OK ? civil_format(iso, date.seconds)
				 : results[result];
}

static void
spellings_of_one_time(void)
{
	static const char *const spellings[] = {"2026-12-21T19:15:00Z",
	    "2026-12-21 19:15", "2026-12-21t19:15:00.4",
	    "2026-12-21 19:14:59,5", "2026-12-21T20:15:00+01:00",
	    "2026-12-21 15:45:00 -0330", "2026-12-22T00:45+05:30",
	    "2026-12-21 21:15:00+02", "2026-12-21 20:15:00 +0100 CET",
	    "2026-12-21 21:15 GMT+2", "2026/12/21 19:15:00 UTC",
	    "20261221191500", "202612211915", "20261221T191500Z",
	    "21.12.2026 19:15", "21.12.26 19.15.00", "21/12/2026 19:15",
	    "12/21/2026 7:15 PM", "12/21/26, 7:15:00\u202fp.m.",
	    "21-Dec-26 19:15", "21 December 2026 at 19:15",
	    "Dec 21st, 2026 7:15pm", "Mon, 21 Dec 2026 14:15:00 EST",
	    "Mon Dec 21 20:15:00 CET 2026", "21/Dec/2026:19:15:00 +0000",
	    "1797880500", "1797880499.7", "1797880500000", "1797880500000000",
	    "1797880499999999999", "46377.802083", "46377,802083"};

	for (size_t i = 0; i < COUNT_OF(spellings); i++)
		if (!CHECK_STRING(
			read_date(spellings[i], &(unsigned){DATE_ANY_STYLE}),
			"2026-12-21T19:15:00Z"))
			printf("#   for %s\n", spellings[i]);
}

static void
edges_and_mistakes_in_dates(void)
{
	static const char *const cases[][2] = {
	    {"2026-12-21 24:00:00", "2026-12-22T00:00:00Z"},
	    {"2016-12-31T23:59:60Z", "2017-01-01T00:00:00Z"},
	    {"12/21/2026 12:05 AM", "2026-12-21T00:05:00Z"},
	    {"12/21/2026 12:05 PM", "2026-12-21T12:05:00Z"},
	    {"03/03/2026", "2026-03-03T00:00:00Z"},
	    {"01.02.2026", "2026-02-01T00:00:00Z"},
	    {"300", "1970-01-01T00:05:00Z"},
	    {"01/02/2026", "order?"},
	    {"24/01/15", "order?"},
	    {"46377", "number?"},
	    {"2026-02-29", "impossible"},
	    {"2026-12-21 25:00", "impossible"},
	    {"2026-12-21 07:61", "impossible"},
	    {"13/13/2026", "impossible"},
	    {"2026-12-21 13:00 PM", "malformed"},
	    {"2026-12-21 07:15:99", "malformed"},
	    {"2026-12-21 07:15 +99", "malformed"},
	    {"2026-12-21 07:15+01:00999999999999", "malformed"},
	    {"2026-12-21 07:15 soon", "malformed"},
	    {"2026-12", "malformed"},
	    {"07:15", "malformed"},
	    {"-5", "malformed"},
	    {"", "malformed"},
	};

	for (size_t i = 0; i < COUNT_OF(cases); i++)
		CHECK_STRING(
		    read_date(cases[i][0], &(unsigned){DATE_ANY_STYLE}),
		    cases[i][1]);
}

static void
one_date_settles_the_order(void)
{
	unsigned styles = DATE_ANY_STYLE;

	CHECK_STRING(read_date("2026-01-13", &styles), "2026-01-13T00:00:00Z");
	CHECK_STRING(read_date("01/02/2026", &styles), "order?");
	CHECK_STRING(read_date("13/02/2026", &styles), "2026-02-13T00:00:00Z");
	CHECK_STRING(read_date("01/02/2026", &styles), "2026-02-01T00:00:00Z");
	CHECK_STRING(read_date("02/13/2026", &styles), "other");
}

static const char *
read_amount(const char *text, char mark)
{
	static const char *const results[] = {NULL, "missing", "mark?", "other",
	    "negative", "large", "malformed"};
	static char out[AMOUNT_BYTES];
	struct traffic_unit found = {0};
	struct amount amount;
	const enum amount_result result =
	    traffic_amount_parse(text, &mark, &amount, &found);

	if (result != AMOUNT_OK)
		return results[result];
	return traffic_unit_apply(found, 300, &amount)
	    ? amount_format(out, amount)
	    : "large";
}

static void
numbers_are_exact(void)
{
	static const char *const cases[][2] = {
	    {"18446744073709551615", "18446744073709551615"},
	    {"1.8446744073709551615e19", "18446744073709551615"},
	    {"18446744073709551616", "large"},
	    {"1e999", "large"},
	    {"9007199254740993.0", "9007199254740993"},
	    {"12,5", "12.5"},
	    {"0,125", "0.125"},
	    {"1234.567", "1234.567"},
	    {"1,234.5", "1234.5"},
	    {"1.234.567,5", "1234567.5"},
	    {"1\u00a0234,5", "1234.5"},
	    {"1'234'567", "1234567"},
	    {"12,34,567", "1234567"},
	    {"+.5", "0.5"},
	    {"2,5E+03", "2500"},
	    {"9.9999999999e-1", "1"},
	    {"-0.0", "0"},
	    {"1.5 kB", "1500"},
	    {"2MiB", "2097152"},
	    {"0.5 Mb/s", "18750000"},
	    {"10 pps", "3000"},
	    {"20000000 TB", "large"},
	    {"1,234", "mark?"},
	    {"1.234", "mark?"},
	    {"-1", "negative"},
	    {"\u22121", "negative"},
	    {"NaN", "missing"},
	    {"#N/A", "missing"},
	    {"inf", "malformed"},
	    {"1,2,3", "malformed"},
	    {"12 5", "malformed"},
	    {"0x10", "malformed"},
	    {"5 apples", "malformed"},
	    {"1e", "malformed"},
	};

	for (size_t i = 0; i < COUNT_OF(cases); i++)
		CHECK_STRING(read_amount(cases[i][0], 0), cases[i][1]);
	CHECK_STRING(read_amount("1,234", '.'), "1234");
	CHECK_STRING(read_amount("1,234", ','), "1.234");
	CHECK_STRING(read_amount("1,5", '.'), "other");
}

static void
headings_have_units(void)
{
	static const char *const cases[][2] = {{"In (Mbit/s)", "Mbit/s"},
	    {"rx_kB", "kB"}, {"traffic_mb", "MB"}, {"IN_MBPS", "Mbit/s"},
	    {"out [KiB/s]", "kiB/s"}, {"Bps", "units/s"}, {"rxkB/s", "kB/s"},
	    {"InMbps", "Mbit/s"}, {"rxpck/s", "units/s"},
	    {"ifHCInUcastPkts", ""}, {"bits per second", "bit/s"},
	    {"ifInOctets", ""}, {"bytes", ""}, {"number", ""}, {"débit", ""},
	    {"bitácora", ""}, {"Débit\u00a0kB", "kB"}, {"gps", ""}, {"b", ""}};
	char name[TRAFFIC_UNIT_BYTES];
	struct traffic_unit found;

	for (size_t i = 0; i < COUNT_OF(cases); i++)
		CHECK_STRING(traffic_unit_find(cases[i][0], &found)
			? traffic_unit_format(name, found)
			: "",
		    cases[i][1]);
}

static void
cells_lose_quotes_and_blanks(void)
{
	static struct csv_row row;
	char line[] = " a ;\"b;\"\" c \" ;;5\" disk", open[] = "a,\"b";
	char blanks[] = "  a \t b";

	CHECK_NUMBER(csv_split(line, ';', &row), CSV_OK);
	CHECK_NUMBER(row.count, 4);
	CHECK_STRING(csv_cell(&row, 0), "a");
	CHECK_STRING(csv_cell(&row, 1), "b;\" c ");
	CHECK_STRING(csv_cell(&row, 2), "");
	CHECK_STRING(csv_cell(&row, 3), "5\" disk");
	CHECK_NUMBER(csv_split(open, ',', &row), CSV_OPEN_QUOTE);
	CHECK_STRING(open, "a,\"b");
	CHECK_NUMBER(csv_split(blanks, ' ', &row), CSV_OK);
	CHECK_STRING(csv_cell(&row, 1), "b");
}

static void
make_row(char *line, size_t size)
{
	static const char slips[] = "0123456789-:TZ ,.e";
	const int64_t time = 1000000000 + (int64_t)seeded_below(2000000000);
	char text[CIVIL_ISO_BYTES];

	if (seeded_below(2))
		civil_format(text, time);
	else
		snprintf(text, sizeof text, "%" PRId64, time);
	const int length = snprintf(line, size, "%s,%" PRIu64 ".%zu\n", text,
	    seeded() >> seeded_below(64), seeded_below(1000));
	if (seeded_below(2))
		line[seeded_below((size_t)length - 1)] =
		    slips[seeded_below(sizeof slips - 1)];
}

static void
the_quick_reader_agrees_with_the_general_one(void)
{
	static struct plain_row plain = {.separator = ',',
	    .mark = '.',
	    .may_be_epoch = true,
	    .count = 1};
	static struct csv_row row;
	size_t taken = 0;

	for (int i = 0; i < 100000; i++) {
		char line[80] = "";
		struct amount amount = {0};
		struct date date = {0};

		make_row(line, sizeof line);
		if (plain_row_read(&plain, line) == NULL)
			continue;
		taken++;
		*strchr(line, '\n') = '\0';
		csv_split(line, ',', &row);
		CHECK_NUMBER(
		    date_parse(row.cells[0], &(unsigned){DATE_EPOCH}, &date),
		    DATE_OK);
		CHECK_NUMBER(amount_parse(row.cells[1], &(char){'.'}, &amount),
		    AMOUNT_OK);
		CHECK_NUMBER(plain.time, date.seconds);
		CHECK_NUMBER(plain.amounts->whole, amount.whole);
		CHECK_NUMBER(plain.amounts->billionths, amount.billionths);
	}
	CHECK(taken > 50000);
}

#define SPACING(known, ...)                     \
	spacing_find((uint32_t[]){__VA_ARGS__}, \
	    COUNT_OF(((uint32_t[]){__VA_ARGS__})), known)

static void
steps_show_the_granularity(void)
{
	CHECK_NUMBER(SPACING(0, 300, 300, 600, 300), 300);
	CHECK_NUMBER(SPACING(0, 298, 303, 297, 301), 300);
	CHECK_NUMBER(SPACING(0, 600, 900, 300, 1200, 600), 300);
	CHECK_NUMBER(SPACING(0, 300, 300, 300, 60, 300, 240, 300), 300);
	CHECK_NUMBER(SPACING(0, 82800, 86400, 86400), 86400);
	CHECK_NUMBER(SPACING(0, 45, 45), 45);
	CHECK_NUMBER(SPACING(60, 600, 600), 60);
	CHECK_NUMBER(SPACING(60, 600, 600, 600, 600, 600), 600);
	CHECK_NUMBER(SPACING(300, 60), 60);
	CHECK_NUMBER(spacing_find(NULL, 0, 0), 0);
}

int
main(void)
{
	RUN(spellings_of_one_time);
	RUN(edges_and_mistakes_in_dates);
	RUN(one_date_settles_the_order);
	RUN(numbers_are_exact);
	RUN(headings_have_units);
	RUN(cells_lose_quotes_and_blanks);
	RUN(the_quick_reader_agrees_with_the_general_one);
	RUN(steps_show_the_granularity);
	return finish();
}
