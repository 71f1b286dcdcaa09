#include "opstat/snapshot.h"
#include "opstat/spare.h"

struct catalog {
	struct fault *fault;
	struct key prefix; /* of all that the walk will return */
	struct key next;   /* the least key that it may return now */
	struct key key;
	struct series series;
	size_t count;
	struct tree_cursor *cursors[];
};

struct catalog *
catalog_of(const struct segment *segments, size_t count, struct fault *fault)
{
	struct catalog *catalog = spare_take(
	    sizeof *catalog + count * sizeof(struct tree_cursor *));

	if (catalog == NULL) {
		fault_system(fault, "cannot list the series");
		return NULL;
	}
	*catalog = (struct catalog){.fault = fault};
	for (const struct segment *segment = segments;
	     segment < segments + count; segment++) {
		struct tree_cursor *cursor =
		    tree_open(&segment->file, segment->series, fault);

		if (cursor == NULL) {
			catalog_close(catalog);
			return NULL;
		}
		catalog->cursors[catalog->count++] = cursor;
	}
	return catalog;
}

struct catalog *
catalog_open(const struct store *store, struct fault *fault)
{
	return catalog_of(store->manifest.segments.each,
	    store->manifest.segments.count, fault);
}

void
catalog_close(struct catalog *catalog)
{
	for (size_t i = 0; catalog != NULL && i < catalog->count; i++)
		tree_close(catalog->cursors[i]);
	spare_give(catalog);
}

void
catalog_narrow(struct catalog *catalog, const struct series_id *id,
    size_t names)
{
	entry_prefix(&catalog->prefix, id, names);
	entry_prefix(&catalog->next, id, names);
}

static const struct key *
seek_least(struct catalog *catalog)
{
	const struct key *least = NULL;

	for (size_t i = 0; i < catalog->count; i++) {
		struct tree_cursor *cursor = catalog->cursors[i];

		if (tree_seek(cursor, &catalog->next) &&
		    (least == NULL ||
			key_compare(&cursor->levels[0].key, least) < 0))
			least = &cursor->levels[0].key;
	}
	return least;
}

/* The newest segment has the traits, and all together have the times. */
static bool
combine(struct catalog *catalog)
{
	struct series *series = &catalog->series;
	int64_t first = SAMPLE_TIME_MAX, last = 0;

	for (size_t i = 0; i < catalog->count; i++) {
		const struct tree_cursor *cursor = catalog->cursors[i];
		const struct tree_page *entry = &cursor->levels[0];

		if (cursor->state != CURSOR_AT_ENTRY ||
		    key_compare(&entry->key, &catalog->key) != 0)
			continue;
		if (!entry_parse_key(&series->id, &entry->key) ||
		    !entry_parse_series(series, entry->value))
			return page_file_damaged(cursor->file,
			    "a series is malformed", catalog->fault);
		first = series->first < first ? series->first : first;
		last = series->last > last ? series->last : last;
	}
	series->first = first;
	series->last = last;
	return true;
}

const struct series *
catalog_next(struct catalog *catalog)
{
	const struct key *least = seek_least(catalog);

	if (least == NULL || catalog->fault->status != EXIT_DONE ||
	    !key_starts_with(least, &catalog->prefix))
		return NULL;
	key_set(&catalog->key, least->bytes, least->length);
	key_set(&catalog->next, least->bytes, least->length);
	catalog->next.bytes[catalog->next.length++] = 0;
	return combine(catalog) ? &catalog->series : NULL;
}

void
catalog_skip(struct catalog *catalog, size_t names)
{
	/* The last name's NUL becomes a byte that is still below any other. */
	entry_prefix(&catalog->next, &catalog->series.id, names);
	catalog->next.bytes[catalog->next.length - 1] = 1;
}

const struct series *
catalog_find(struct catalog *catalog, const struct series_id *id)
{
	entry_series_key(&catalog->prefix, id);
	key_set(&catalog->next, catalog->prefix.bytes, catalog->prefix.length);
	return catalog_next(catalog);
}

const struct key *
catalog_key(const struct catalog *catalog)
{
	return &catalog->key;
}
