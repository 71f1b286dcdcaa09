/*
 * The spool: pages on disk, shared by any number of processes. Records are
 * appended to segment files that were filled with zeros beforehand, so one
 * fdatasync makes a page safe, and a full disk cannot stop a change to it. A
 * page's id is its position. snpp-spool(5) lists what a crash can leave.
 *
 * Errors go to the spool's own fault, for the caller to report and clear.
 */
#ifndef SNPP_SPOOL_H
#define SNPP_SPOOL_H

#include <limits.h>

#include "base/fault.h"
#include "snpp/record.h"

enum {
	SNPP_SEGMENT_SLOTS = 1000, /* so pages.7 has the ids 7000 to 7999 */
	SNPP_SCAN_BYTES = 64 * SNPP_SLOT
};

#define SNPP_ID_MAX UINT64_C(999999999999999)

struct snpp_spool {
	const char *path;
	int directory, head;
	int segment_fd;
	uint64_t segment; /* which one that is */
	bool unsynced, sync_failed, jammed;
	size_t record_size;
	struct fault fault;
	char head_path[PATH_MAX];
	char record[SNPP_RECORD_MAX]; /* of the page last read */
};

/* Start it as {0}. */
struct snpp_scan {
	uint64_t next, end;
	size_t at, length; /* `next` is at window[at] */
	char window[SNPP_SCAN_BYTES];
};

/* Makes the spool if need be. A process may open it only once. */
bool snpp_spool_open(struct snpp_spool *, const char *path);

/* Is it still the one at its path? If not, no other process will find it. */
bool snpp_spool_in_place(struct snpp_spool *);

/* Logs the fault and clears it. Returns whether there was one. */
bool snpp_spool_complain(struct snpp_spool *);

/* Gives the page an id, and claims it. It is not safe before the next sync. */
bool snpp_spool_add(struct snpp_spool *, struct snpp_page *);
bool snpp_spool_sync(struct snpp_spool *);

/*
 * Only who has claimed a page may deliver it. False if another process has.
 * A claim ends with the process.
 */
bool snpp_spool_claim(struct snpp_spool *, uint64_t id);
void snpp_spool_release(struct snpp_spool *, uint64_t id);

/*
 * False if there is no such page, or on a fault. The page's strings last until
 * the next call on the spool. A damaged page reads as one that failed.
 */
bool snpp_spool_read(struct snpp_spool *, uint64_t id, struct snpp_page *);

/*
 * Reads a page to change its progress, and if that works keeps all others out
 * until one of the next two. A commit is synced.
 */
bool snpp_spool_edit(struct snpp_spool *, uint64_t id, struct snpp_page *);
bool snpp_spool_commit(struct snpp_spool *, const struct snpp_page *);
void snpp_spool_abandon(struct snpp_spool *);

/*
 * The next page, in order of id. False at the end, or on a fault; a later call
 * goes on with the pages added since.
 */
bool snpp_spool_next(struct snpp_spool *, struct snpp_scan *,
    struct snpp_page *);

/* Removes the segments whose pages are all gone. */
bool snpp_spool_sweep(struct snpp_spool *);

#endif
