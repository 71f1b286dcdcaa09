#include "opstat/drop.h"

#include "base/glob.h"
#include "opstat/merge.h"
#include "opstat/scan.h"
#include "opstat/update.h"

static bool
loses_samples(const struct series *series, const struct drop *drop)
{
	for (size_t i = 0; i < SERIES_NAMES; i++)
		if (drop->globs[i] != NULL &&
		    !glob_matches(drop->globs[i], series->id.names[i]))
			return false;
	return series->first <= drop->until &&
	    (drop->granularity == 0 ||
		drop->granularity == series->id.granularity);
}

static int64_t
keep_from(const struct series *series, const void *context)
{
	const struct drop *drop = context;

	return loses_samples(series, drop) ? drop->until + 1 : 0;
}

static bool
count_losses(const struct segments *segments, struct drop *drop,
    struct fault *fault)
{
	struct catalog *catalog =
	    catalog_of(segments->each, segments->count, fault);
	struct scan *scan = scan_open(segments->each, segments->count, fault);
	const struct series *series;
	struct summary summary;

	while (fault->status == EXIT_DONE &&
	    (series = catalog_next(catalog)) != NULL) {
		if (!loses_samples(series, drop))
			continue;
		drop->series++;
		scan_start(scan, catalog_key(catalog), 0, drop->until);
		while (scan_summary(scan, &summary))
			drop->samples += summary.samples;
	}
	scan_close(scan);
	catalog_close(catalog);
	return fault->status == EXIT_DONE;
}

static bool
is_touched(const struct segment *segment, const struct drop *drop,
    struct fault *fault)
{
	struct catalog *catalog = segment->first <= drop->until
	    ? catalog_of(segment, 1, fault)
	    : NULL;
	const struct series *series;

	if (catalog == NULL)
		return false;
	do
		series = catalog_next(catalog);
	while (series != NULL && !loses_samples(series, drop));
	catalog_close(catalog);
	return series != NULL;
}

/* Oldest first, so that a value which was replaced never shows again. */
static bool
rewrite_segments(struct update *update, const struct drop *drop,
    struct fault *fault)
{
	struct segments *segments = &update->store->manifest.segments;
	const struct merge_filter filter = {keep_from, drop};
	struct segment rest;

	for (size_t i = 0; i < segments->count && fault->status == EXIT_DONE;) {
		if (!is_touched(&segments->each[i], drop, fault)) {
			i++;
			continue;
		}
		if (!merge_segments(update_segment(update, fault),
			&segments->each[i], 1, &filter, &rest, fault))
			return false;
		if (rest.file.size > 0) {
			segments_replace(segments, i++, 1, &rest);
		} else {
			segment_close(&rest);
			segments_replace(segments, i, 1, NULL);
		}
		update_publish(update, fault);
	}
	return fault->status == EXIT_DONE;
}

static bool
rehearse(const char *path, struct drop *drop, struct fault *fault)
{
	struct store *store = store_open(path, fault);
	const bool counted = store != NULL &&
	    count_losses(&store->manifest.segments, drop, fault);

	store_close(store);
	return counted;
}

bool
drop_samples(const char *path, struct drop *drop, struct fault *fault)
{
	struct update update;

	drop->series = drop->samples = 0;
	if (drop->is_rehearsal)
		return rehearse(path, drop, fault);

	const bool dropped = update_begin(&update, path, fault) &&
	    count_losses(&update.store->manifest.segments, drop, fault) &&
	    rewrite_segments(&update, drop, fault);
	update_end(&update);
	return dropped;
}
