#include "snpp/spool.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <skalibs/sig.h>
#include <skalibs/uint64.h>

#include "base/durable.h"
#include "base/log.h"
#include "base/number.h"
#include "snpp/progress.h"
#include "snpp/segment.h"

/*
 * The file `head` has this line, then an id at or before the end of the last
 * segment. It is synced only when a segment begins. All locks are on its bytes:
 * byte 0 for the whole spool, and byte N for the claim on page N.
 */
#define VERSION_LINE "snpp-spool 1\n"

enum {
	VERSION_BYTES = sizeof VERSION_LINE - 1,
	ID_DIGITS = 15,
	HEAD_BYTES = VERSION_BYTES + ID_DIGITS + 1,
	LOCK_SECONDS = 10 /* its holder must have been stopped */
};

static bool
lock_byte(const struct snpp_spool *spool, short type, uint64_t at)
{
	struct flock byte = {.l_type = type, .l_start = (off_t)at, .l_len = 1};

	return fcntl(spool->head, F_SETLK, &byte) == 0;
}

/* It polls, since F_SETLKW has no deadline. A jam is waited for only once. */
bool
snpp_spool_lock(struct snpp_spool *spool)
{
	const millis start = clock_now();

	while (!lock_byte(spool, F_WRLCK, 0)) {
		if (errno != EAGAIN && errno != EACCES)
			return snpp_spool_failed(spool, "lock");
		const millis now = clock_now();

		spool->jammed |= now - start >= LOCK_SECONDS * SECOND;
		if (spool->jammed)
			return fault_set(&spool->fault, EXIT_SYSTEM,
			    "another process keeps %s locked",
			    spool->head_path);
		wait_until(NULL, 0, now + 1 + (now - start) / 64);
	}
	spool->jammed = false;
	return true;
}

void
snpp_spool_unlock(struct snpp_spool *spool)
{
	lock_byte(spool, F_UNLCK, 0);
}

bool
snpp_spool_claim(struct snpp_spool *spool, uint64_t id)
{
	return lock_byte(spool, F_WRLCK, id);
}

void
snpp_spool_release(struct snpp_spool *spool, uint64_t id)
{
	lock_byte(spool, F_UNLCK, id);
}

/* The id is 0 if the head has none. */
static bool
read_head(struct snpp_spool *spool, uint64_t *id)
{
	char head[HEAD_BYTES] = {0};

	*id = 0;
	if (pread(spool->head, head, sizeof head - 1, 0) == -1)
		return snpp_spool_failed(spool, "read");
	if (head[0] != '\0' && memcmp(head, VERSION_LINE, VERSION_BYTES) != 0)
		return fault_input(&spool->fault,
		    "%s: not a spool of version 1", spool->head_path);
	number_parse(head + VERSION_BYTES, SNPP_SEGMENT_SLOTS, SNPP_ID_MAX, id);
	return true;
}

static bool
write_head(const struct snpp_spool *spool, uint64_t id)
{
	char head[HEAD_BYTES] = VERSION_LINE;

	uint640_fmt(head + VERSION_BYTES, id, ID_DIGITS);
	head[HEAD_BYTES - 1] = '\n';
	errno = ENOSPC;
	return pwrite(spool->head, head, sizeof head, 0) == sizeof head;
}

bool
snpp_spool_open(struct snpp_spool *spool, const char *path)
{
	spool->path = path;
	spool->segment_fd = -1;
	snprintf(spool->head_path, sizeof spool->head_path, "%s/head", path);
	/* A limit on the size of files is one more kind of full disk. */
	sig_altignore(SIGXFSZ);
	spool->directory = durable_directory(AT_FDCWD, path, 0700);
	if (spool->directory == -1)
		return snpp_spool_failed(spool, "open");
	spool->head = durable_create(spool->directory, "head", O_RDWR, 0600);
	if (spool->head == -1)
		return snpp_spool_failed(spool, "open");
	return read_head(spool, &(uint64_t){0});
}

bool
snpp_spool_complain(struct snpp_spool *spool)
{
	if (spool->fault.status == EXIT_DONE)
		return false;
	log_event("error cause=%s", spool->fault.text);
	spool->fault = (struct fault){0};
	return true;
}

bool
snpp_spool_in_place(struct snpp_spool *spool)
{
	struct stat ours, named;

	return (fstat(spool->head, &ours) == 0 &&
		   stat(spool->head_path, &named) == 0 &&
		   ours.st_dev == named.st_dev &&
		   ours.st_ino == named.st_ino) ||
	    fault_set(&spool->fault, EXIT_SYSTEM,
		"the spool %s has been removed or replaced", spool->path);
}

/* With the head or its segment lost, only a new segment reuses no id. */
static bool
end_in_new_segment(struct snpp_spool *spool, uint64_t *end)
{
	uint64_t first, last;

	if (!snpp_segment_find(spool, 0, &first, &last))
		return false;
	if (last < *end / SNPP_SEGMENT_SLOTS)
		last = *end / SNPP_SEGMENT_SLOTS;
	*end = (last + 1) * SNPP_SEGMENT_SLOTS;
	return true;
}

bool
snpp_spool_end(struct snpp_spool *spool, uint64_t *end)
{
	char sector[SNPP_SECTOR];

	if (!read_head(spool, end))
		return false;
	for (size_t size = 1; size > 0; *end += size / SNPP_SLOT) {
		const ssize_t length =
		    snpp_segment_read(spool, *end, sector, sizeof sector);

		if (length == -1)
			return false;
		if (spool->segment_fd == -1)
			return end_in_new_segment(spool, end);
		size = length == sizeof sector ? snpp_record_size(sector) : 0;
	}
	return true;
}

/* Whoever puts a segment's first page there does this, even if it was done. */
static bool
begin_segment(struct snpp_spool *spool, uint64_t id)
{
	return snpp_segment_create(spool, id / SNPP_SEGMENT_SLOTS) &&
	    ((write_head(spool, id) && fsync(spool->head) == 0) ||
		snpp_spool_failed(spool, "write to"));
}

static bool
append(struct snpp_spool *spool, size_t size, uint64_t *id)
{
	if (!snpp_spool_in_place(spool) || !snpp_spool_end(spool, id))
		return false;
	/* The last slot stays free, so the end never leaves a segment. */
	const uint64_t room = SNPP_SEGMENT_SLOTS - *id % SNPP_SEGMENT_SLOTS;
	if (size / SNPP_SLOT >= room)
		*id += room;
	if ((*id % SNPP_SEGMENT_SLOTS == 0 && !begin_segment(spool, *id)) ||
	    !snpp_segment_reserve(spool, *id, size))
		return false;
	if (!snpp_spool_claim(spool, *id))
		return snpp_spool_failed(spool, "lock");
	if (!snpp_segment_write(spool, *id, 0, spool->record, size)) {
		snpp_spool_release(spool, *id);
		return false;
	}
	/* Only a hint: if this fails, the next writer walks one page more. */
	write_head(spool, *id + size / SNPP_SLOT);
	return true;
}

bool
snpp_spool_add(struct snpp_spool *spool, struct snpp_page *page)
{
	const size_t size = snpp_record_encode(spool->record, page);
	uint64_t id = 0;

	if (!snpp_spool_lock(spool))
		return false;
	const bool added = append(spool, size, &id);
	snpp_spool_unlock(spool);
	if (added)
		page->id = id;
	return added;
}

bool
snpp_spool_decode(struct snpp_page *page, uint64_t id, const char *bytes,
    size_t available)
{
	const enum snpp_record_health health =
	    snpp_record_decode(page, bytes, available);

	page->id = id;
	if (health == SNPP_RECORD_DAMAGED)
		snpp_progress_damaged(page);
	return health != SNPP_RECORD_NONE && page->progress.stage != SNPP_GONE;
}

static bool
load(struct snpp_spool *spool, uint64_t id, struct snpp_page *page)
{
	ssize_t length = snpp_segment_read(spool, id, spool->record, SNPP_SLOT);

	if (length < SNPP_SLOT)
		return false;
	spool->record_size = snpp_record_size(spool->record);
	if (spool->record_size > SNPP_SLOT)
		length = snpp_segment_read(spool, id, spool->record,
		    spool->record_size);
	return length != -1 &&
	    snpp_spool_decode(page, id, spool->record, (size_t)length);
}

bool
snpp_spool_edit(struct snpp_spool *spool, uint64_t id, struct snpp_page *page)
{
	if (!snpp_spool_lock(spool))
		return false;
	if (load(spool, id, page))
		return true;
	snpp_spool_unlock(spool);
	return false;
}

void
snpp_spool_abandon(struct snpp_spool *spool)
{
	snpp_spool_unlock(spool);
}

bool
snpp_spool_read(struct snpp_spool *spool, uint64_t id, struct snpp_page *page)
{
	if (!snpp_spool_edit(spool, id, page))
		return false;
	snpp_spool_abandon(spool);
	return true;
}

/* So that a message does not linger for as long as its neighbours do. */
static bool
wipe_body(struct snpp_spool *spool, uint64_t id)
{
	const size_t length = spool->record_size - SNPP_SECTOR;

	memset(spool->record, 0, length);
	const bool wiped =
	    snpp_segment_write(spool, id, SNPP_SECTOR, spool->record, length);
	spool->unsynced = false; /* nothing depends on it */
	return wiped;
}

bool
snpp_spool_commit(struct snpp_spool *spool, const struct snpp_page *page)
{
	char sector[SNPP_SECTOR];

	snpp_record_encode_progress(sector, &page->progress,
	    spool->record_size);
	const bool written =
	    snpp_segment_write(spool, page->id, 0, sector, sizeof sector);
	snpp_spool_unlock(spool);
	return written && snpp_spool_sync(spool) &&
	    (page->progress.stage != SNPP_GONE || wipe_body(spool, page->id));
}
