/*
 * Changing a store, one writer at a time: write new segments, put them in the
 * snapshot's manifest, and publish that.
 */
#ifndef OPSTAT_UPDATE_H
#define OPSTAT_UPDATE_H

#include "opstat/snapshot.h"

struct update {
	struct store *store; /* the latest, since the lock is held */
	int lock;
	uint64_t last_number; /* of the manifest that is on disk */
	bool is_tidy;         /* the files are just those that it names */
};

/* Waits for the lock, and removes what a crash left. Always call update_end. */
bool update_begin(struct update *, const char *path, struct fault *);

/* Starts a segment with the next number; or NULL. */
struct segment_writer *update_segment(struct update *, struct fault *);

/* Starts one with no name, which needs no lock and is gone once closed. */
struct segment_writer *update_scratch(const struct store *, struct fault *);

/* Removes the last segment that was started, to free its space at once. */
void update_discard(const struct update *);

/* Syncs the new segments, replaces the manifest, and removes the old ones. */
bool update_publish(struct update *, struct fault *);

/* Removes what was not published, and unlocks. */
void update_end(struct update *);

#endif
