/* The inside of an open store, for the library's own use. */
#ifndef OPSTAT_SNAPSHOT_H
#define OPSTAT_SNAPSHOT_H

#include <dirent.h>

#include "opstat/manifest.h"
#include "opstat/store.h"

struct store {
	const char *path;
	int directory;
	bool is_new; /* it has no manifest yet */
	/* Snapshots that share one have the same samples. 0 if not known. */
	uint64_t edition;
	struct manifest manifest;
};

/* Opens the directory, and leaves the manifest unread and empty. */
struct store *snapshot_empty(const char *path, struct fault *);

/* Opens a segment by its number. One that has vanished is no fault yet. */
bool snapshot_open_file(const struct store *, struct page_file *,
    struct fault *);

/* Reads the names in the store's directory from the start; or NULL. */
DIR *snapshot_files(const struct store *);

/* Is this a segment's file name? If so, stores its number. */
bool snapshot_names_segment(const char *name, uint64_t *number);

/* Like catalog_open, for any run of segments. */
struct catalog *catalog_of(const struct segment *, size_t count,
    struct fault *);

/* The key of the series just returned. */
const struct key *catalog_key(const struct catalog *);

#endif
