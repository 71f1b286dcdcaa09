/* Going through the whole spool. */
#include "snpp/segment.h"

static uint64_t
segment_end(uint64_t id)
{
	return (id / SNPP_SEGMENT_SLOTS + 1) * SNPP_SEGMENT_SLOTS;
}

static bool
skip_segment(struct snpp_spool *spool, struct snpp_scan *scan)
{
	uint64_t first, last;

	if (!snpp_segment_find(spool, scan->next / SNPP_SEGMENT_SLOTS, &first,
		&last))
		return false;
	scan->next = first * SNPP_SEGMENT_SLOTS;
	if (first == 0 || scan->next > scan->end)
		scan->next = scan->end;
	return true;
}

/* Under the lock. It reads nothing past the end, which may yet be written. */
static bool
fill_window(struct snpp_spool *spool, struct snpp_scan *scan)
{
	if (!snpp_spool_end(spool, &scan->end))
		return false;
	while (scan->next < scan->end) {
		const uint64_t last = segment_end(scan->next);
		const uint64_t left = SNPP_SLOT *
		    ((last < scan->end ? last : scan->end) - scan->next);
		const ssize_t length = snpp_segment_read(spool, scan->next,
		    scan->window,
		    left < SNPP_SCAN_BYTES ? (size_t)left : SNPP_SCAN_BYTES);

		if (length >= SNPP_SLOT) {
			scan->length = (size_t)length / SNPP_SLOT * SNPP_SLOT;
			return true;
		}
		if (length == -1 || !skip_segment(spool, scan))
			break;
	}
	return false;
}

static bool
refill(struct snpp_spool *spool, struct snpp_scan *scan)
{
	scan->at = scan->length = 0;
	if (!snpp_spool_lock(spool))
		return false;
	const bool filled = fill_window(spool, scan);
	snpp_spool_unlock(spool);
	return filled;
}

bool
snpp_spool_next(struct snpp_spool *spool, struct snpp_scan *scan,
    struct snpp_page *page)
{
	while (scan->at < scan->length || refill(spool, scan)) {
		const char *bytes = scan->window + scan->at;
		const size_t available = scan->length - scan->at;
		const uint64_t id = scan->next;
		size_t size = snpp_record_size(bytes);

		if (size > available && scan->at > 0) {
			scan->at = scan->length; /* read it again, whole */
			continue;
		}
		if (size == 0 || size > available)
			size = SNPP_SLOT;
		scan->at += size;
		scan->next += size / SNPP_SLOT;
		if (snpp_spool_decode(page, id, bytes, size))
			return true;
	}
	return false;
}

static bool
remove_between(struct snpp_spool *spool, uint64_t from, uint64_t before)
{
	uint64_t segment = from - 1, last;

	while (from < before &&
	    snpp_segment_find(spool, segment, &segment, &last) &&
	    segment != 0 && segment < before)
		snpp_segment_remove(spool, segment);
	return spool->fault.status == EXIT_DONE;
}

/* A page that is gone never returns, so what a scan has passed stays empty. */
bool
snpp_spool_sweep(struct snpp_spool *spool)
{
	struct snpp_scan scan = {.next = SNPP_SEGMENT_SLOTS};
	struct snpp_page page;

	for (bool found = true; found;) {
		const uint64_t from = scan.next / SNPP_SEGMENT_SLOTS;

		found = snpp_spool_next(spool, &scan, &page);
		const uint64_t kept = found ? page.id : scan.end;
		if (spool->fault.status != EXIT_DONE ||
		    !remove_between(spool, from, kept / SNPP_SEGMENT_SLOTS))
			return false;
		scan.next = segment_end(kept);
		scan.at = scan.length;
	}
	return true;
}
