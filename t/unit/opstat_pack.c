/* What the store's files are made of: columns, blocks and trees. */
#include <sys/mman.h>
#include <unistd.h>

#include "opstat/block.h"
#include "opstat/tree.h"
#include "unit.h"

static uint64_t
of_any_width(void)
{
	return seeded() >> seeded_below(64);
}

static void
a_column_comes_back_and_is_refused_if_cut(void)
{
	uint64_t numbers[COLUMN_NUMBERS_MAX], got[COLUMN_NUMBERS_MAX];
	uint8_t bytes[COLUMN_BYTES_MAX];

	for (int round = 0; round < 5000; round++) {
		const size_t count = 1 + seeded_below(COLUMN_NUMBERS_MAX);
		const size_t shift = seeded_below(64),
			     odd = 1 + seeded_below(99);
		const uint64_t base = of_any_width();

		for (size_t i = 0; i < count; i++)
			numbers[i] = seeded_below(odd) == 0
			    ? of_any_width()
			    : base + (seeded() >> shift);

		const uint8_t *end = column_pack(bytes, numbers, count);
		struct bytes in = {.at = bytes, .end = end};
		CHECK(column_unpack(&in, got, count) && bytes_done(&in));
		CHECK_BYTES(got, count * sizeof *got, numbers,
		    count * sizeof *got);
		in = (struct bytes){.at = bytes,
		    .end = bytes + seeded_below((size_t)(end - bytes))};
		CHECK(!column_unpack(&in, got, count));
	}
}

static void
a_spike_does_not_widen_its_column(void)
{
	uint64_t numbers[COLUMN_NUMBERS_MAX];
	uint8_t bytes[COLUMN_BYTES_MAX];

	for (size_t i = 0; i < COUNT_OF(numbers); i++)
		numbers[i] = 1000000 + i;
	numbers[99] = UINT64_MAX;
	CHECK(
	    column_pack(bytes, numbers, COUNT_OF(numbers)) - bytes < 256 + 20);
}

static void
a_block_keeps_any_times_intervals_and_values(void)
{
	struct sample samples[BLOCK_SAMPLES_MAX], got[BLOCK_SAMPLES_MAX];
	uint8_t bytes[BLOCK_BYTES_MAX];
	struct block packed, parsed;

	for (int round = 0; round < 500; round++) {
		const size_t count = 1 + seeded_below(BLOCK_SAMPLES_MAX);
		const bool is_regular = round % 2;
		int64_t time = 0;

		for (size_t i = 0; i < count; i++) {
			time += is_regular
			    ? round
			    : 1 + (int64_t)(of_any_width() >> 35);
			samples[i] = (struct sample){time, of_any_width(),
			    is_regular ? (uint32_t)round
				       : (uint32_t)(of_any_width() >> 32) | 1};
		}
		block_pack(&packed, bytes, samples, count);
		if (!CHECK(
			block_parse(&parsed,
			    (struct bytes){.at = bytes, .end = packed.end}) &&
			block_unpack(&parsed, got)))
			return;
		CHECK_NUMBER(parsed.summary.samples, count);
		for (size_t i = 0; i < count; i++)
			CHECK(got[i].time == samples[i].time &&
			    got[i].value == samples[i].value &&
			    got[i].interval == samples[i].interval);
	}
}

/* Keys that share little, so that long ones make a tall tree. */
static void
make_key(struct key *key, size_t number, size_t length)
{
	memset(key->bytes, 'x', length);
	snprintf((char *)key->bytes, length, "%08zu", number);
	key->length = length;
}

static void
seek_among_even_keys(struct tree_cursor *cursor, size_t count, size_t length)
{
	struct key key;

	for (size_t round = 0, sought = 0; round < 300; round++) {
		sought = round % 5 == 0 ? seeded_below(2 * count + 2)
					: sought + seeded_below(9);
		make_key(&key, sought, length);

		const size_t wanted = sought + sought % 2;
		const bool found = tree_seek(cursor, &key);
		if (!CHECK(found == (wanted < 2 * count)) || !found)
			continue;
		make_key(&key, wanted, length);
		CHECK(key_compare(&cursor->levels[0].key, &key) == 0);
		CHECK_BYTES(cursor->levels[0].value.at, sizeof wanted, &wanted,
		    sizeof wanted);
	}
}

static void
try_tree(size_t count, size_t length)
{
	static struct page_writer writer;
	static struct tree_builder builder;
	struct fault fault = {0};
	struct key key;

	writer.file =
	    (struct page_file){.folder = "", .fd = memfd_create("", 0)};
	writer.fault = &fault;
	tree_build(&builder, &writer);
	for (size_t number = 0; number < 2 * count; number += 2) {
		make_key(&key, number, length);
		tree_add(&builder, &key, (uint8_t *)&number, sizeof number);
	}

	const struct tree tree = tree_finish(&builder);
	struct tree_cursor *cursor = tree_open(&writer.file, tree, &fault);
	if (CHECK(page_flush(&writer) && cursor != NULL))
		seek_among_even_keys(cursor, count, length);
	CHECK_STRING(fault.text, "");
	tree_close(cursor);
	close(writer.file.fd);
}

static void
a_tree_of_any_shape_finds_each_key(void)
{
	for (size_t count = 1; count < 140; count++)
		try_tree(count, KEY_BYTES_MAX);
	try_tree(100000, 12);
}

int
main(void)
{
	RUN(a_column_comes_back_and_is_refused_if_cut);
	RUN(a_spike_does_not_widen_its_column);
	RUN(a_block_keeps_any_times_intervals_and_values);
	RUN(a_tree_of_any_shape_finds_each_key);
	return finish();
}
