/* The store against an oracle: an array with a slot for every second. */
#include <fcntl.h>
#include <inttypes.h>
#include <unistd.h>

#include "../lib/scratch_store.h"
#include "opstat/check.h"
#include "opstat/drop.h"
#include "opstat/import.h"
#include "opstat/render.h"
#include "unit.h"

enum { SERIES = 3, SECONDS = 60000, GRANULARITY = 2 };

/* An interval of 0 is no sample. */
static struct sample stored[SERIES][SECONDS], given[SERIES][SECONDS];
static const char *path;
static struct fault fault;
static struct import_report report;

static void
start_afresh(void)
{
	path = scratch_store();
	fault = (struct fault){0};
	memset(stored, 0, sizeof stored);
}

static struct series
numbered(size_t number)
{
	struct series series = {.id = {{"n", "r", "", "v"}, GRANULARITY}};

	snprintf(series.id.names[NAME_INTERFACE], SERIES_NAME_BYTES, "%zu",
	    number);
	return series;
}

static struct import *
begin(enum import_policy policy, size_t series_count)
{
	struct import *import = import_open(path, policy, &report, &fault);

	if (import == NULL)
		abort();
	for (size_t i = 0, handle; i < series_count; i++) {
		const struct series series = numbered(i);

		CHECK(import_series(import, &series, &handle) && handle == i);
	}
	return import;
}

static bool
commit(struct import *import)
{
	const bool committed = import_commit(import);

	import_close(import);
	return committed;
}

static void
model_settle(struct sample *slot, const struct sample *sample,
    enum import_policy policy)
{
	if (slot->interval == 0 ||
	    (policy == IMPORT_LAST && slot->value != sample->value))
		*slot = *sample;
	else if (policy == IMPORT_SUM)
		slot->value += sample->value;
}

static void
model_commit(enum import_policy policy)
{
	uint64_t added = 0;

	for (size_t s = 0; s < SERIES; s++)
		for (size_t t = 0; t < SECONDS; t++) {
			struct sample *slot = &stored[s][t];

			if (given[s][t].interval == 0 ||
			    (slot->interval != 0 &&
				slot->value == given[s][t].value))
				continue;
			added += slot->interval == 0;
			model_settle(slot, &given[s][t], policy);
		}
	CHECK_NUMBER(report.added, added);
}

/* Runs forwards and backwards, scattered times, and more than one batch. */
static void
import_at_random(void)
{
	static const size_t sizes[] = {1, 5, 300, 3000, 3000, 100000};
	const enum import_policy policy = IMPORT_FIRST +
	    (unsigned)seeded_below(3);
	const size_t count = sizes[seeded_below(COUNT_OF(sizes))];
	const size_t run = 1 + seeded_below(2000),
		     shift = 24 + seeded_below(40);
	const bool is_nearly_sorted = seeded_below(3) == 0;
	struct import *import = begin(policy, SERIES);
	size_t s = 0, t = 0, step = 0;

	memset(given, 0, sizeof given);
	for (size_t i = 0; i < count; i++) {
		if (is_nearly_sorted ? i == 0 : i % run == 0) {
			s = seeded_below(SERIES);
			t = seeded_below(SECONDS);
			step = seeded_below(3) ? GRANULARITY
					       : seeded_below(SECONDS);
		}
		if (!is_nearly_sorted)
			t = (t + step) % (SECONDS - 1);
		else if (i % run == 0)
			t = seeded_below(t + 1);
		else
			t = i * (SECONDS - 1) / count;

		const struct sample sample = {(int64_t)t + 1, seeded() >> shift,
		    GRANULARITY + (seeded_below(50) == 0)};
		model_settle(&given[s][t + 1], &sample, policy);
		CHECK(import_add(import, s, &sample, i));
	}
	CHECK(commit(import));
	CHECK_NUMBER(report.added + report.repeated + report.resolved, count);
	model_commit(policy);
}

static void
drop_at_random(void)
{
	struct drop drop = {.until = (int64_t)seeded_below(SECONDS)};
	const bool only_one = seeded_below(2);
	uint64_t lost = 0;

	drop.globs[NAME_INTERFACE] = only_one ? "0" : NULL;
	for (size_t s = 0; s < (only_one ? 1 : SERIES); s++)
		for (int64_t t = 0; t <= drop.until; t++) {
			lost += stored[s][t].interval != 0;
			stored[s][t].interval = 0;
		}
	CHECK(drop_samples(path, &drop, &fault));
	CHECK_NUMBER(drop.samples, lost);
}

static bool
model_keeps(const struct query *query, uint64_t value)
{
	const bool outcomes[] = {
	    [CONDITION_NONE] = true,
	    [CONDITION_LT] = (value < query->operand),
	    [CONDITION_EQ] = (value == query->operand),
	    [CONDITION_LE] = (value <= query->operand),
	    [CONDITION_GT] = (value > query->operand),
	    [CONDITION_NE] = (value != query->operand),
	    [CONDITION_GE] = (value >= query->operand),
	};

	return outcomes[query->condition];
}

static size_t
model_rows(const struct sample *slots, const struct query *query,
    struct sample *rows)
{
	const int64_t width =
	    query->aggregate == AGGREGATE_NONE ? 1 : query->id.granularity;
	size_t count = 0;

	for (int64_t start = 0; start < SECONDS; start += width) {
		struct sample row = {.time = start + width};

		for (int64_t t = start; t < start + width && t + 1 < SECONDS;
		     t++) {
			const struct sample *slot = &slots[t + 1];

			if (slot->interval == 0 || t < query->from ||
			    t > query->to)
				continue;
			row.interval += slot->interval;
			if (query->aggregate != AGGREGATE_PEAK)
				row.value += slot->value;
			else if (slot->value > row.value)
				row.value = slot->value;
		}
		if (row.interval != 0 && model_keeps(query, row.value))
			rows[count++] = row;
	}
	return count;
}

static void
expect_rows(const struct store *store, const struct query *query,
    const struct sample *wanted, size_t count)
{
	struct fault problem = {0};
	const struct sample *row;
	struct plan plan;
	size_t seen = 0;

	query_plan(store, query, &plan, &problem);
	if (!CHECK_NUMBER(problem.status, count ? EXIT_DONE : EXIT_NO) ||
	    count == 0)
		return;

	struct rows *rows = rows_open(store, &plan, &problem);
	for (size_t n; (n = rows_next(rows, &row)) > 0;)
		for (; n > 0 && CHECK(seen < count); n--, row++, seen++) {
			CHECK_NUMBER(row->time, wanted[seen].time);
			CHECK_NUMBER(row->value, wanted[seen].value);
			CHECK_NUMBER(row->interval, wanted[seen].interval);
		}
	rows_close(rows);
	CHECK_NUMBER(seen, count);
	CHECK_STRING(problem.text, "");
}

static void
query_at_random(const struct store *store, size_t s, bool whole)
{
	static struct sample wanted[SECONDS];
	struct query query = {.id = numbered(s).id, .to = SECONDS};

	if (!whole) {
		query.from = (int64_t)seeded_below(SECONDS);
		query.to = query.from + (int64_t)seeded_below(SECONDS);
		query.aggregate = (enum aggregate)seeded_below(3);
		if (query.aggregate != AGGREGATE_NONE)
			query.id.granularity *= 1 +
			    (uint32_t)(seeded_below(4096) >> seeded_below(12));

		const size_t count = model_rows(stored[s], &query, wanted);
		query.operand = count ? wanted[seeded_below(count)].value : 0;
		query.condition = (enum condition)seeded_below(7);
	}
	expect_rows(store, &query, wanted,
	    model_rows(stored[s], &query, wanted));
}

static void
complain(const struct series_id *id, const struct fault *problem)
{
	(void)id;
	CHECK_STRING(problem->text, "");
}

static void
any_history_answers_as_the_oracle_does(void)
{
	start_afresh();
	for (int round = 0; round < 120 && unit.misses == 0; round++) {
		if (round % 10 == 9)
			drop_at_random();
		else
			import_at_random();

		struct store *store = store_open(path, &fault);
		if (!CHECK_STRING(fault.text, ""))
			return;
		for (size_t i = 0; i < 4 * SERIES; i++)
			query_at_random(store, i % SERIES, i < SERIES);
		CHECK(check_store(store, &(struct check){.complain = complain},
		    &fault));
		store_close(store);
	}
}

static struct check
checked(void)
{
	struct check found = {.complain = complain};
	struct store *store = store_open(path, &fault);

	CHECK(store != NULL && check_store(store, &found, &fault));
	store_close(store);
	return found;
}

static bool
put_one(enum import_policy policy, int64_t time, uint64_t value)
{
	struct import *import = begin(policy, 1);

	import_add(import, 0, &(struct sample){time, value, GRANULARITY}, 77);
	return commit(import);
}

static void
expect_only(int64_t time, uint64_t value)
{
	const struct query query = {.id = numbered(0).id,
	    .to = SAMPLE_TIME_MAX};
	struct store *store = store_open(path, &fault);

	expect_rows(store, &query, &(struct sample){time, value, GRANULARITY},
	    1);
	store_close(store);
}

static void
a_conflict_batches_apart_is_named_and_stores_nothing(void)
{
	start_afresh();

	struct import *import = begin(IMPORT_REFUSE, 2);
	for (int64_t time = 1; time <= 200000; time++)
		import_add(import, 1, &(struct sample){time, 5, 1}, 1);
	import_add(import, 1, &(struct sample){7, 5, 1}, 2);
	import_add(import, 1, &(struct sample){9, 6, 1}, 3);
	CHECK(!commit(import) && report.refused && !report.conflict.stored);
	CHECK_NUMBER(report.conflict.origin, 3);
	CHECK_NUMBER(report.conflict.series, 1);
	CHECK_STRING(fault.text,
	    "n r 1 v has two values for 1970-01-01T00:00:09Z: 5 and 6");
	fault = (struct fault){0};
	CHECK_NUMBER(checked().samples, 0);
}

static void
a_conflict_with_the_store_deep_in_sorted_input_is_named(void)
{
	start_afresh();
	CHECK(put_one(IMPORT_REFUSE, 70000, 6));

	struct import *import = begin(IMPORT_REFUSE, 1);
	for (int64_t time = 1; time <= 200000; time++)
		import_add(import, 0, &(struct sample){time, 5, 1},
		    (uint64_t)time);
	CHECK(!commit(import) && report.refused && report.conflict.stored);
	CHECK_NUMBER(report.conflict.origin, 70000);
	fault = (struct fault){0};
	expect_only(70000, 6);
}

/* More batches than are left unmerged, each with a part of every series. */
static void
a_long_import_backwards_keeps_every_sample(void)
{
	enum { EACH = 250000 };

	start_afresh();

	struct import *import = begin(IMPORT_REFUSE, SERIES);
	for (int64_t time = EACH; time > 0; time--)
		for (size_t s = 0; s < SERIES; s++)
			import_add(import, s, &(struct sample){time, s, 1}, 0);
	CHECK(commit(import));
	CHECK_NUMBER(report.added, SERIES * EACH);
	CHECK_NUMBER(checked().samples, SERIES * EACH);
}

static void
a_conflict_with_a_writer_that_came_between_is_refused(void)
{
	start_afresh();

	struct import *slow = begin(IMPORT_REFUSE, 1);
	for (int64_t time = 1; time <= 100000; time++)
		import_add(slow, 0, &(struct sample){time, 5, 1}, 1);
	CHECK(put_one(IMPORT_REFUSE, 10, 6));
	CHECK(!commit(slow) && report.refused && report.conflict.stored);
	fault = (struct fault){0};
	expect_only(10, 6);
}

static void
a_sum_is_added_once_and_never_overflows(void)
{
	start_afresh();
	CHECK(put_one(IMPORT_SUM, 10, 5) && put_one(IMPORT_SUM, 10, 5));
	expect_only(10, 5);
	CHECK(put_one(IMPORT_SUM, 10, 3) && put_one(IMPORT_SUM, 10, 3));
	expect_only(10, 8);
	CHECK(!put_one(IMPORT_SUM, 10, UINT64_MAX - 7));
	CHECK(strstr(fault.text, "a sum beyond 64 bits") != NULL);
	fault = (struct fault){0};
	CHECK(put_one(IMPORT_SUM, 10, UINT64_MAX - 8));
	expect_only(10, UINT64_MAX);
}

static void
a_snapshot_outlives_its_files(void)
{
	const struct query query = {.id = numbered(0).id, .to = 100};

	start_afresh();
	CHECK(put_one(IMPORT_LAST, 10, 1));

	struct store *before = store_open(path, &fault);
	CHECK(put_one(IMPORT_LAST, 10, 2));
	CHECK(drop_samples(path, &(struct drop){.until = 100}, &fault));
	expect_rows(before, &query, &(struct sample){10, 1, GRANULARITY}, 1);
	store_close(before);
	CHECK_NUMBER(checked().series, 0);
}

static void
polled_samples_compress_like_imported_ones(void)
{
	enum { POLLED = 8, POLLS = 300 };

	start_afresh();
	for (int64_t poll = 1; poll <= POLLS; poll++) {
		struct import *import = begin(IMPORT_REFUSE, POLLED);

		for (size_t s = 0; s < POLLED; s++)
			import_add(import, s,
			    &(struct sample){300 * poll, seeded_below(1 << 20),
				300},
			    0);
		CHECK(commit(import));
	}

	const struct check found = checked();
	CHECK_NUMBER(found.samples, POLLED * POLLS);
	CHECK(found.bytes < 3 * found.samples);
}

static void
expect_damage(const struct series_id *id, const struct fault *problem)
{
	(void)id;
	CHECK(strstr(problem->text, "is damaged") != NULL);
}

static bool
passes_check(void)
{
	struct check found = {.complain = expect_damage};
	struct fault problem = {0};
	struct store *store = store_open(path, &problem);
	const bool looked = store != NULL &&
	    check_store(store, &found, &problem);

	store_close(store);
	return looked && found.problems == 0;
}

static void
spoil_each_byte(const char *name)
{
	const int folder = open(path, O_RDONLY),
		  fd = openat(folder, name, O_RDWR);
	uint8_t byte;
	off_t at;

	for (at = 0; pread(fd, &byte, 1, at) == 1; at++) {
		CHECK(pwrite(fd, &(uint8_t){byte ^ 16}, 1, at) == 1);
		CHECK(!passes_check());
		CHECK(pwrite(fd, &byte, 1, at) == 1);
	}
	CHECK(at > 0 && passes_check());
	close(fd);
	close(folder);
}

static void
a_change_to_any_byte_is_found(void)
{
	start_afresh();

	struct import *import = begin(IMPORT_REFUSE, 1);
	for (int64_t time = 1; time <= 1500; time++)
		import_add(import, 0, &(struct sample){time, seeded() >> 40, 1},
		    0);
	CHECK(commit(import));
	spoil_each_byte("manifest");
	spoil_each_byte("0000000000000001.seg");
}

static bool
keep_text(void *context, const char *bytes, size_t length)
{
	return stralloc_catb(context, bytes, length);
}

static void
numbers_of_every_length_print_as_printf_does(void)
{
	const struct query query = {.id = numbered(0).id,
	    .to = SAMPLE_TIME_MAX};
	stralloc got = STRALLOC_ZERO, wanted = STRALLOC_ZERO;
	uint64_t power = 1;
	struct plan plan;
	char line[64];

	start_afresh();

	struct import *import = begin(IMPORT_REFUSE, 1);
	stralloc_cats(&wanted, "time,value\n");
	for (int i = 1; i < 20000; i++) {
		const uint64_t value = i <= 40 ? power - (unsigned)i % 2
					       : seeded() >> i % 64;

		power *= i % 2 ? 1 : 10;
		import_add(import, 0, &(struct sample){i * 7, value, 7}, 0);
		snprintf(line, sizeof line,
		    "1970-01-%02dT%02d:%02d:%02dZ,%" PRIu64 "\n",
		    1 + i * 7 / 86400, i * 7 / 3600 % 24, i * 7 / 60 % 60,
		    i * 7 % 60, value);
		stralloc_cats(&wanted, line);
	}
	CHECK(commit(import));

	struct store *store = store_open(path, &fault);
	CHECK(query_plan(store, &query, &plan, &fault) &&
	    render_rows(store, &plan, RENDER_CSV, "T",
		(struct sink){keep_text, &got}, &fault));
	CHECK_BYTES(got.s, got.len, wanted.s, wanted.len);
	store_close(store);
	stralloc_free(&got);
	stralloc_free(&wanted);
}

int
main(void)
{
	RUN(any_history_answers_as_the_oracle_does);
	RUN(a_conflict_batches_apart_is_named_and_stores_nothing);
	RUN(a_conflict_with_the_store_deep_in_sorted_input_is_named);
	RUN(a_long_import_backwards_keeps_every_sample);
	RUN(a_conflict_with_a_writer_that_came_between_is_refused);
	RUN(a_sum_is_added_once_and_never_overflows);
	RUN(a_snapshot_outlives_its_files);
	RUN(polled_samples_compress_like_imported_ones);
	RUN(a_change_to_any_byte_is_found);
	RUN(numbers_of_every_length_print_as_printf_does);
	return finish();
}
