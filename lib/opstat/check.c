#include "opstat/check.h"

#include <errno.h>
#include <sys/stat.h>

#include "opstat/scan.h"
#include "opstat/snapshot.h"

static bool
same_summary(const struct summary *a, const struct summary *b)
{
	return a->seconds == b->seconds && a->peak == b->peak &&
	    a->total == b->total;
}

/* Queries trust the summaries and the catalog, so they must tell the truth. */
static void
check_series(const struct segment *segment, const struct series *series,
    const struct key *key, struct scan *scan, struct fault *problem)
{
	struct sample samples[BLOCK_SAMPLES_MAX];
	const struct block *block;
	int64_t last = 0;

	scan_start(scan, key, 0, SCAN_END);

	bool agrees = scan_next_time(scan) == series->first &&
	    series->first >= segment->first && series->last <= segment->last;
	while (agrees && (block = scan_block(scan, SCAN_END)) != NULL) {
		agrees = block_unpack(block, samples);
		if (agrees) {
			const struct summary found = block_summarize(samples,
			    (size_t)block->summary.samples);

			agrees = same_summary(&found, &block->summary);
			last = found.last;
		}
	}
	if (!agrees || last != series->last)
		page_file_damaged(&segment->file,
		    "samples disagree with their index", problem);
}

/* Reports damage and forgets it. Anything else becomes the fault. */
static void
report(struct check *check, const struct series_id *id, struct fault *problem,
    struct fault *fault)
{
	if (problem->error == EBADMSG) {
		check->problems++;
		check->complain(id, problem);
	} else if (fault->status == EXIT_DONE) {
		*fault = *problem;
	}
	*problem = (struct fault){0};
}

static void
check_size(const struct page_file *file, struct fault *problem)
{
	struct stat status;

	if (file->fd != -1 && fstat(file->fd, &status) == 0 &&
	    (uint64_t)status.st_size > file->size)
		page_file_damaged(file, "it has grown", problem);
}

static void
check_segment(const struct segment *segment, struct check *check,
    struct fault *fault)
{
	struct fault problem = {0};
	struct catalog *catalog = catalog_of(segment, 1, &problem);
	struct scan *scan = NULL;
	const struct series *series;

	while (catalog != NULL && fault->status == EXIT_DONE &&
	    (series = catalog_next(catalog)) != NULL) {
		if (scan == NULL)
			scan = scan_open(segment, 1, &problem);
		if (scan != NULL)
			check_series(segment, series, catalog_key(catalog),
			    scan, &problem);
		if (problem.status != EXIT_DONE) {
			report(check, &series->id, &problem, fault);
			scan_close(scan); /* damage has ended it */
			scan = NULL;
		}
	}
	check_size(&segment->file, &problem);
	report(check, NULL, &problem, fault);
	scan_close(scan);
	catalog_close(catalog);
}

static void
count_samples(const struct segments *segments, struct check *check,
    struct fault *fault)
{
	struct catalog *catalog =
	    catalog_of(segments->each, segments->count, fault);
	struct scan *scan = scan_open(segments->each, segments->count, fault);
	struct summary summary;

	while (fault->status == EXIT_DONE && catalog_next(catalog) != NULL) {
		check->series++;
		scan_start(scan, catalog_key(catalog), 0, SCAN_END);
		while (scan_summary(scan, &summary))
			check->samples += summary.samples;
	}
	scan_close(scan);
	catalog_close(catalog);
}

bool
check_store(const struct store *store, struct check *check, struct fault *fault)
{
	const struct segments *segments = &store->manifest.segments;

	check->problems = check->bytes = check->series = check->samples = 0;
	for (size_t i = 0; i < segments->count; i++) {
		check->bytes += segments->each[i].file.size;
		check_segment(&segments->each[i], check, fault);
	}
	if (check->problems == 0)
		count_samples(segments, check, fault);
	return fault->status == EXIT_DONE;
}
