#include "opstat/scan.h"

#include "opstat/spare.h"

/* One segment's part in a scan. */
struct source {
	const struct segment *segment;
	struct tree_cursor *cursor; /* NULL until it is needed */
	int64_t next;               /* the time of its next sample */
	struct block block;         /* which holds that sample */
	bool unpacked;
	size_t at;
	struct sample samples[BLOCK_SAMPLES_MAX];
};

struct scan {
	struct fault *fault;
	struct key series;
	int64_t position, last; /* what remains: these times, and between */
	struct source *leader;  /* the newest of those with the next sample */
	int64_t next;           /* the time of that sample */
	int64_t clear;          /* up to here, no other source has one */
	size_t count;
	struct source sources[];
};

struct scan *
scan_open(const struct segment *segments, size_t count, struct fault *fault)
{
	struct scan *scan = spare_take(
	    sizeof *scan + count * sizeof scan->sources[0]);

	if (scan == NULL) {
		fault_system(fault, "cannot read samples");
		return NULL;
	}
	scan->fault = fault;
	scan->count = count;
	for (size_t i = 0; i < count; i++) {
		scan->sources[i].segment = &segments[i];
		scan->sources[i].cursor = NULL;
	}
	return scan;
}

void
scan_close(struct scan *scan)
{
	for (size_t i = 0; scan != NULL && i < scan->count; i++)
		tree_close(scan->sources[i].cursor);
	spare_give(scan);
}

void
scan_start(struct scan *scan, const struct key *series, int64_t first,
    int64_t last)
{
	key_set(&scan->series, series->bytes, series->length);
	scan->position = first < 1 ? 1 : first;
	scan->last = last > SAMPLE_TIME_MAX ? SAMPLE_TIME_MAX : last;
	scan->next = 0;
	for (size_t i = 0; i < scan->count; i++)
		scan->sources[i].next = scan->sources[i].block.summary.last = 0;
}

static bool
malformed(const struct scan *scan, const struct source *source)
{
	return page_file_damaged(&source->segment->file, "a block is malformed",
	    scan->fault);
}

/* Finds the source's first block that ends at the position or later. */
static bool
find_block(struct scan *scan, struct source *source)
{
	const struct segment *segment = source->segment;
	struct key key;

	if (scan->position > scan->last || scan->position > segment->last ||
	    scan->last < segment->first)
		return false;
	if (source->cursor == NULL)
		source->cursor =
		    tree_open(&segment->file, segment->blocks, scan->fault);
	entry_block_key(&key, &scan->series, scan->position);
	if (source->cursor == NULL || !tree_seek(source->cursor, &key))
		return false;

	const struct tree_page *entry = &source->cursor->levels[0];
	if (!key_starts_with(&entry->key, &scan->series))
		return false;
	source->unpacked = false;
	source->at = 0;
	return (block_parse(&source->block, entry->value) &&
		   source->block.summary.last >= scan->position) ||
	    malformed(scan, source);
}

static bool
unpack(const struct scan *scan, struct source *source)
{
	source->unpacked = source->unpacked ||
	    block_unpack(&source->block, source->samples);
	return source->unpacked || malformed(scan, source);
}

/* Brings a source up to the position, and returns its next sample's time. */
static int64_t
catch_up(struct scan *scan, struct source *source)
{
	const struct summary *summary = &source->block.summary;

	if (summary->last < scan->position && !find_block(scan, source))
		return SCAN_END;
	if (summary->first >= scan->position)
		return summary->first;
	if (!unpack(scan, source))
		return SCAN_END;
	while (source->samples[source->at].time < scan->position)
		source->at++;
	return source->samples[source->at].time;
}

int64_t
scan_next_time(struct scan *scan)
{
	int64_t next = SCAN_END, second = SCAN_END;

	if (scan->next >= scan->position)
		return scan->next;
	for (size_t i = 0; i < scan->count; i++) {
		struct source *source = &scan->sources[i];

		if (source->next < scan->position)
			source->next = catch_up(scan, source);
		if (source->next <= next) {
			second = next;
			next = source->next;
			scan->leader = source;
		} else if (source->next < second) {
			second = source->next;
		}
	}
	if (next > scan->last || scan->fault->status != EXIT_DONE)
		next = SCAN_END;
	scan->clear = second <= scan->last ? second - 1 : scan->last;
	return scan->next = next;
}

const struct block *
scan_block(struct scan *scan, int64_t last)
{
	if (scan_next_time(scan) == SCAN_END)
		return NULL;

	const struct block *block = &scan->leader->block;
	if (block->summary.first != scan->next || block->summary.last > last ||
	    block->summary.last > scan->clear)
		return NULL;
	scan->position = block->summary.last + 1;
	return block;
}

void
scan_put_back(struct scan *scan)
{
	scan->position = scan->next;
}

size_t
scan_samples(struct scan *scan, const struct sample **samples)
{
	if (scan_next_time(scan) == SCAN_END || !unpack(scan, scan->leader))
		return 0;

	struct source *source = scan->leader;
	const size_t start = source->at;
	size_t end = (size_t)source->block.summary.samples;
	if (source->block.summary.last > scan->clear)
		for (end = start + 1; end < source->block.summary.samples &&
		     source->samples[end].time <= scan->clear;)
			end++;
	source->at = end - 1;
	scan->position = source->samples[end - 1].time + 1;
	*samples = source->samples + start;
	return end - start;
}

bool
scan_summary(struct scan *scan, struct summary *summary)
{
	const struct block *block = scan_block(scan, SCAN_END);
	const struct sample *samples;

	if (block != NULL) {
		*summary = block->summary;
		return true;
	}

	const size_t count = scan_samples(scan, &samples);
	if (count > 0)
		*summary = block_summarize(samples, count);
	return count > 0;
}

const struct sample *
scan_peek(struct scan *scan)
{
	if (scan_next_time(scan) == SCAN_END || !unpack(scan, scan->leader))
		return NULL;
	return &scan->leader->samples[scan->leader->at];
}

void
scan_pass(struct scan *scan, int64_t time)
{
	if (time >= scan->position)
		scan->position = time + 1;
}

const struct sample *
scan_find(struct scan *scan, int64_t time)
{
	scan_pass(scan, time - 1);
	return scan_next_time(scan) == time ? scan_peek(scan) : NULL;
}
