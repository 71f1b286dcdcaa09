#include "opstat/listing.h"

#include <string.h>

#include <skalibs/uint32.h>

#include "auth/grants.h"
#include "base/civil.h"
#include "opstat/scan.h"
#include "opstat/snapshot.h"

enum { DAY = 86400, DATE_LENGTH = 10, TIME_LENGTH = 8 };

struct listing {
	const struct pattern *pattern;
	const struct user *user;
	size_t wildcard; /* the leftmost, or LIST_FIELDS */
	struct catalog *catalog;
	struct scan *scan;
	int64_t start, end; /* the seconds to show for the present series */
};

bool
listing_allows(const struct user *user, const struct series_id *id,
    size_t names)
{
	const char *const list[SERIES_NAMES] = {id->names[0], id->names[1],
	    id->names[2], id->names[3]};

	return grants_allow(user, list, names);
}

/* How many names it takes to rule the series out; 0 if they do not. */
static size_t
names_against(const struct listing *listing, const struct series_id *id)
{
	const struct pattern *pattern = listing->pattern;

	for (size_t i = 0; i < SERIES_NAMES; i++)
		if ((pattern->given[i] &&
			strcmp(id->names[i], pattern->id.names[i]) != 0) ||
		    !listing_allows(listing->user, id, i + 1))
			return i + 1;
	return 0;
}

/* Finds where the series' data starts and ends, within those seconds. */
static bool
find_span(struct listing *listing, const struct series *series, int64_t from,
    int64_t to)
{
	scan_start(listing->scan, catalog_key(listing->catalog), from + 1,
	    to + 1);

	const struct sample *first = scan_peek(listing->scan);
	if (first == NULL)
		return false;
	listing->start = first->time - first->interval;
	if (listing->start < from)
		listing->start = from;
	listing->end = series->last - 1;
	if (listing->end > to && listing->wildcard == LIST_END_TIME)
		for (struct summary next; scan_summary(listing->scan, &next);)
			listing->end = next.last - 1;
	return true;
}

/*
 * Given dates bound a range that must hold a sample. A time that is given
 * without its date must be the very time at which the data starts, or ends.
 */
static bool
matches_times(struct listing *listing, const struct series *series)
{
	const struct pattern *pattern = listing->pattern;
	const bool *given = pattern->given;
	const int64_t from = given[LIST_START_DATE]
	    ? pattern->start_date + pattern->start_time
	    : 0;
	const int64_t to = given[LIST_END_DATE]
	    ? pattern->end_date + pattern->end_time
	    : SAMPLE_TIME_MAX;

	if (listing->wildcard <= LIST_GRANULARITY && !given[LIST_START_DATE] &&
	    !given[LIST_START_TIME] && !given[LIST_END_DATE] &&
	    !given[LIST_END_TIME])
		return true;
	if (!find_span(listing, series, from, to))
		return false;
	if (given[LIST_START_TIME] && !given[LIST_START_DATE] &&
	    listing->start % DAY != pattern->start_time)
		return false;
	if (given[LIST_END_TIME] && !given[LIST_END_DATE] &&
	    listing->end % DAY != pattern->end_time)
		return false;
	/* What stands to the left of the wildcard is repeated as it was. */
	if (listing->wildcard > LIST_START_TIME)
		listing->start = from;
	if (listing->wildcard > LIST_END_TIME)
		listing->end = to;
	return true;
}

static char *
put_field(char *out, const struct listing *listing, const struct series_id *id,
    size_t field)
{
	char stamp[CIVIL_ISO_BYTES];

	if (field < SERIES_NAMES)
		return out + strlen(request_quote(out, id->names[field]));
	if (field == LIST_GRANULARITY)
		return out + uint32_fmt(out, id->granularity);
	civil_format(stamp,
	    field < LIST_END_DATE ? listing->start : listing->end);
	if (field == LIST_START_DATE || field == LIST_END_DATE)
		return mempcpy(out, stamp, DATE_LENGTH);
	return mempcpy(out, stamp + DATE_LENGTH + 1, TIME_LENGTH);
}

static bool
write_entry(const struct listing *listing, const struct series_id *id,
    struct sink sink)
{
	char line[(SERIES_NAMES + 1) * REQUEST_QUOTED_BYTES], *at = line;

	for (size_t i = 0; i <= listing->wildcard && i < LIST_FIELDS; i++) {
		at = put_field(at, listing, id, i);
		*at++ = ' ';
	}
	at[-1] = '\n';
	return sink.write(sink.context, line, (size_t)(at - line));
}

static bool
walk(struct listing *listing, struct sink sink)
{
	const struct pattern *pattern = listing->pattern;
	const size_t wildcard = listing->wildcard;
	const struct series *series;

	catalog_narrow(listing->catalog, &pattern->id,
	    wildcard < SERIES_NAMES ? wildcard : SERIES_NAMES);
	while ((series = catalog_next(listing->catalog)) != NULL) {
		size_t done = names_against(listing, &series->id);

		if (done == 0 &&
		    (!pattern->given[LIST_GRANULARITY] ||
			pattern->id.granularity == series->id.granularity) &&
		    matches_times(listing, series)) {
			if (!write_entry(listing, &series->id, sink))
				return false;
			done = wildcard < SERIES_NAMES ? wildcard + 1 : 0;
		}
		if (done > 0)
			catalog_skip(listing->catalog, done);
	}
	return true;
}

bool
listing_write(const struct store *store, const struct pattern *pattern,
    const struct user *user, struct sink sink, struct fault *fault)
{
	const struct segments *segments = &store->manifest.segments;
	struct listing listing = {
	    .pattern = pattern,
	    .user = user,
	    .catalog = catalog_open(store, fault),
	    .scan = scan_open(segments->each, segments->count, fault),
	};

	while (
	    listing.wildcard < LIST_FIELDS && pattern->given[listing.wildcard])
		listing.wildcard++;

	const bool sent = fault->status == EXIT_DONE && walk(&listing, sink);
	catalog_close(listing.catalog);
	scan_close(listing.scan);
	return sent && fault->status == EXIT_DONE;
}
