#include "opstat/merge.h"

#include "opstat/scan.h"
#include "opstat/snapshot.h"

enum {
	SMALL_BYTES = 32 << 10, /* no dearer to rewrite than to sync */
	LARGE_BYTES = 1 << 30   /* left alone, which bounds a writer's pause */
};

/*
 * A segment is due once those after it are twice its size. So their number, and
 * the times that a sample is rewritten, grow as the logarithm of the store.
 */
size_t
merge_due(const struct segments *segments, size_t least)
{
	size_t due = segments->count;
	uint64_t newer = 0;

	for (size_t i = segments->count; i-- > least;) {
		const uint64_t size = segments->each[i].file.size;

		if (size >= LARGE_BYTES)
			break;
		if (newer > 0 && (size < SMALL_BYTES || 2 * size <= newer))
			due = i;
		newer += size;
	}
	return due;
}

static void
copy_samples(struct segment_writer *writer, struct scan *scan,
    const struct fault *fault)
{
	while (fault->status == EXIT_DONE && scan_next_time(scan) != SCAN_END) {
		const struct block *block = scan_block(scan, SCAN_END);
		const struct sample *samples;

		if (block != NULL)
			segment_add_block(writer, block);
		else
			for (size_t n = scan_samples(scan, &samples); n > 0;
			     n--)
				segment_add(writer, samples++);
	}
}

bool
merge_segments(struct segment_writer *writer, const struct segment *segments,
    size_t count, const struct merge_filter *filter, struct segment *merged,
    struct fault *fault)
{
	if (writer == NULL)
		return false;

	struct catalog *catalog = catalog_of(segments, count, fault);
	struct scan *scan = scan_open(segments, count, fault);
	const struct series *series;
	while (fault->status == EXIT_DONE &&
	    (series = catalog_next(catalog)) != NULL) {
		scan_start(scan, catalog_key(catalog),
		    filter ? filter->keep_from(series, filter->context) : 0,
		    series->last);
		segment_begin_series(writer, catalog_key(catalog));
		copy_samples(writer, scan, fault);
		segment_end_series(writer, &series->traits);
	}
	scan_close(scan);
	catalog_close(catalog);
	return segment_finish(writer, merged);
}
