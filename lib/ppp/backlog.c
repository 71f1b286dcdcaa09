#include "ppp/backlog.h"

#include <string.h>

/* Each frame follows one of these. */
struct label {
	millis added;
	size_t length;
};

static size_t
held(const struct backlog *backlog)
{
	return backlog->end - backlog->start;
}

static struct label
oldest(const struct backlog *backlog)
{
	struct label label;

	memcpy(&label, backlog->bytes + backlog->start, sizeof label);
	return label;
}

static void
drop_oldest(struct backlog *backlog)
{
	backlog->start += sizeof(struct label) + oldest(backlog).length;
	backlog->dropped++;
}

static void
drop_stale(struct backlog *backlog, millis now)
{
	while (held(backlog) > BACKLOG_BYTES_MIN &&
	    now - oldest(backlog).added > BACKLOG_MS)
		drop_oldest(backlog);
}

void
backlog_add(struct backlog *backlog, millis now, const uint8_t *frame,
    size_t length)
{
	const struct label label = {now, length};
	const size_t size = sizeof label + length;

	drop_stale(backlog, now);
	while (held(backlog) + size > BACKLOG_BYTES_MAX)
		drop_oldest(backlog);
	if (backlog->start >= held(backlog)) {
		memcpy(backlog->bytes, backlog->bytes + backlog->start,
		    held(backlog));
		backlog->end -= backlog->start;
		backlog->start = 0;
	}
	memcpy(backlog->bytes + backlog->end, &label, sizeof label);
	memcpy(backlog->bytes + backlog->end + sizeof label, frame, length);
	backlog->end += size;
}

const uint8_t *
backlog_take(struct backlog *backlog, millis now, size_t *length)
{
	drop_stale(backlog, now);
	if (backlog_is_empty(backlog))
		return NULL;
	*length = oldest(backlog).length;
	backlog->start += sizeof(struct label) + *length;
	return backlog->bytes + backlog->start - *length;
}
