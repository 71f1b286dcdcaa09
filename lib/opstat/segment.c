#include "opstat/segment.h"

#include <stdlib.h>

#include <skalibs/djbunix.h>

_Static_assert((size_t)BLOCK_BYTES_MAX <= TREE_VALUE_MAX,
    "a block must fit in an entry");

struct segment_writer {
	struct segment segment;
	struct key key;      /* of the present series */
	int64_t first, last; /* of its blocks so far; 0 before any */
	size_t held;
	struct sample samples[BLOCK_SAMPLES_MAX];
	struct page_writer pages;
	struct tree_builder series, blocks;
};

struct segment_writer *
segment_start(struct page_file file, struct fault *fault)
{
	struct segment_writer *writer = malloc(sizeof *writer);

	if (writer == NULL) {
		fault_system(fault, "cannot write in %s", file.folder);
		fd_close(file.fd);
		return NULL;
	}
	writer->segment = (struct segment){.first = SAMPLE_TIME_MAX};
	writer->pages.file = file;
	writer->pages.fault = fault;
	writer->pages.held = 0;
	tree_build(&writer->series, &writer->pages);
	tree_build(&writer->blocks, &writer->pages);
	return writer;
}

void
segment_begin_series(struct segment_writer *writer, const struct key *key)
{
	key_set(&writer->key, key->bytes, key->length);
	writer->first = writer->last = 0;
	writer->held = 0;
}

static void
write_block(struct segment_writer *writer, const struct block *block)
{
	struct key key;

	if (writer->first == 0)
		writer->first = block->summary.first;
	writer->last = block->summary.last;
	entry_block_key(&key, &writer->key, writer->last);
	tree_add(&writer->blocks, &key, block->start,
	    (size_t)(block->end - block->start));
}

static void
write_held(struct segment_writer *writer)
{
	uint8_t bytes[BLOCK_BYTES_MAX];
	struct block block;

	if (writer->held == 0)
		return;
	block_pack(&block, bytes, writer->samples, writer->held);
	write_block(writer, &block);
	writer->held = 0;
}

void
segment_add(struct segment_writer *writer, const struct sample *sample)
{
	struct sample *slot = &writer->samples[writer->held++];

	/* Copying it whole would stall on the caller's three fresh stores. */
	slot->time = sample->time;
	slot->interval = sample->interval;
	slot->value = sample->value;
	if (writer->held == BLOCK_SAMPLES_MAX)
		write_held(writer);
}

void
segment_add_block(struct segment_writer *writer, const struct block *block)
{
	struct sample samples[BLOCK_SAMPLES_MAX];

	/* Small blocks are joined, or polled series would never compress. */
	if (block->summary.samples >= BLOCK_SAMPLES_MAX * 3 / 4) {
		write_held(writer);
		write_block(writer, block);
	} else if (block_unpack(block, samples)) {
		for (size_t i = 0; i < block->summary.samples; i++)
			segment_add(writer, &samples[i]);
	} else {
		page_damaged(writer->pages.fault, writer->pages.file.folder,
		    "*.seg", "a block is malformed");
	}
}

bool
segment_has_sample(const struct segment_writer *writer)
{
	return writer->first != 0 || writer->held > 0;
}

void
segment_end_series(struct segment_writer *writer,
    const struct series_traits *traits)
{
	uint8_t value[ENTRY_SERIES_BYTES_MAX];

	if (!segment_has_sample(writer))
		return;
	write_held(writer);
	tree_add(&writer->series, &writer->key, value,
	    entry_pack_series(value, traits, writer->first, writer->last));
	if (writer->first < writer->segment.first)
		writer->segment.first = writer->first;
	if (writer->last > writer->segment.last)
		writer->segment.last = writer->last;
}

bool
segment_finish(struct segment_writer *writer, struct segment *segment)
{
	*segment = writer->segment;
	segment->blocks = tree_finish(&writer->blocks);
	segment->series = tree_finish(&writer->series);
	segment->file = writer->pages.file;

	const bool written = page_flush(&writer->pages);
	free(writer);
	if (!written)
		segment_close(segment);
	return written;
}

void
segment_abandon(struct segment_writer *writer)
{
	if (writer != NULL)
		fd_close(writer->pages.file.fd);
	free(writer);
}

void
segment_close(struct segment *segment)
{
	if (segment->file.fd != -1)
		fd_close(segment->file.fd);
	segment->file.fd = -1;
}

void
segments_replace(struct segments *segments, size_t start, size_t count,
    const struct segment *replacement)
{
	const size_t added = replacement != NULL;
	struct segment *place = &segments->each[start];

	for (size_t i = 0; i < count; i++)
		segment_close(&place[i]);
	memmove(place + added, place + count,
	    (segments->count - start - count) * sizeof *place);
	if (replacement != NULL)
		*place = *replacement;
	segments->count = segments->count - count + added;
}
