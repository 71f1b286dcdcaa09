#include "snpp/record.h"

#include <string.h>

#include "base/crc32c.h"
#include "base/status.h"

/* UTF-8 has no FF, so no text in a body can pass for a record. */
static const char magic[4] = "\xffPG1";

/* Each of a record's two parts starts with a checksum and a length. */
enum {
	CRC_BYTES = 4,
	FRAME_BYTES = CRC_BYTES + 2,
	PROGRESS_ROOM = SNPP_SECTOR - sizeof magic,
	DATE_BYTES = 8
};

enum { REACHED = 1, MISSED = 2, READ = 4, TAG_KILLED = 8 };

/* The year 9999: sums of dates and durations stay far from overflowing. */
static const uint64_t last_date = 253402300799999;

struct reader {
	const char *at, *end;
	bool failed;
};

static char *
put_number(char *at, uint64_t number, size_t bytes)
{
	for (; bytes > 0; bytes--, number >>= 8)
		*at++ = (char)(number & 0xff);
	return at;
}

static char *
put_string(char *at, const char *string)
{
	return stpcpy(at, string) + 1;
}

static void
put_frame(char *frame, const char *end)
{
	const size_t length = (size_t)(end - frame);

	put_number(frame + CRC_BYTES, length, 2);
	put_number(frame,
	    crc32c_update(0, frame + CRC_BYTES, length - CRC_BYTES), CRC_BYTES);
}

static uint64_t
get_number(struct reader *in, size_t bytes, uint64_t most)
{
	uint64_t number = 0;

	in->failed |= (size_t)(in->end - in->at) < bytes;
	for (size_t i = 0; i < bytes && !in->failed; i++)
		number |= (uint64_t)(uint8_t)*in->at++ << (8 * i);
	in->failed |= number > most;
	return in->failed ? 0 : number;
}

static millis
get_date(struct reader *in)
{
	return (millis)get_number(in, DATE_BYTES, last_date);
}

static const char *
get_string(struct reader *in, size_t most)
{
	const char *string = in->at;
	const size_t room = (size_t)(in->end - in->at);
	const size_t length = strnlen(string, room);

	in->failed |= length == room || length > most;
	if (in->failed)
		return "";
	in->at += length + 1;
	return string;
}

static struct reader
get_frame(const char *frame, size_t room)
{
	struct reader in = {.at = frame, .end = frame + room};
	const uint64_t crc = get_number(&in, CRC_BYTES, UINT32_MAX);
	const size_t length = (size_t)get_number(&in, 2, room);

	if (length < FRAME_BYTES ||
	    crc != crc32c_update(0, frame + CRC_BYTES, length - CRC_BYTES))
		in.failed = true;
	else
		in.end = frame + length;
	return in;
}

void
snpp_record_encode_progress(char out[SNPP_SECTOR],
    const struct snpp_progress *progress, size_t size)
{
	const millis dates[] = {progress->changed, progress->due,
	    progress->since, progress->expires, progress->escalate_at};
	const unsigned flags = (progress->reached ? REACHED : 0U) |
	    (progress->missed ? MISSED : 0U) | (progress->read ? READ : 0U) |
	    (progress->tag_killed ? TAG_KILLED : 0U);
	char *at = out + sizeof magic + FRAME_BYTES;

	memset(out, 0, SNPP_SECTOR);
	memcpy(out, magic, sizeof magic);
	at = put_number(at, size / SNPP_SLOT, 1);
	at = put_number(at, progress->stage, 1);
	at = put_number(at, flags, 1);
	at = put_number(at, progress->escalations, 1);
	at = put_number(at, progress->sequence, 1);
	at = put_number(at, progress->tries, 2);
	for (size_t i = 0; i < COUNT_OF(dates); i++)
		at = put_number(at, (uint64_t)dates[i], DATE_BYTES);
	at = put_number(at, progress->served.count, 1);
	for (size_t i = 0; i < progress->served.count; i++)
		at = put_number(at, progress->served.hashes[i], 4);
	at = put_string(at, progress->target);

	const size_t room = (size_t)(out + SNPP_SECTOR - at) - 1;
	at = mempcpy(at, progress->note, strnlen(progress->note, room));
	put_frame(out + sizeof magic, at + 1);
}

size_t
snpp_record_encode(char out[SNPP_RECORD_MAX], const struct snpp_page *page)
{
	const char *const strings[] = {page->recipient, page->pin,
	    page->coverage, page->caller, page->subject, page->login,
	    page->choices, page->text};
	char *at = out + SNPP_SECTOR + FRAME_BYTES;

	at = put_number(at, (uint64_t)page->accepted, DATE_BYTES);
	at = put_number(at, page->level, 1);
	at = put_number(at, page->alert, 1);
	at = put_number(at, page->pass_code, 4);
	at = put_number(at, page->ack_read, 1);
	at = put_number(at, page->answer_type, 1);
	at = put_number(at, page->expiry_hours, 2);
	for (size_t i = 0; i < COUNT_OF(strings); i++)
		at = put_string(at, strings[i]);
	put_frame(out + SNPP_SECTOR, at);

	const size_t used = (size_t)(at - out);
	const size_t size = (used + SNPP_SLOT - 1) / SNPP_SLOT * SNPP_SLOT;
	memset(at, 0, size - used);
	snpp_record_encode_progress(out, &page->progress, size);
	return size;
}

static size_t
get_size(struct reader *in)
{
	const size_t slots =
	    (size_t)get_number(in, 1, SNPP_RECORD_MAX / SNPP_SLOT);

	in->failed |= slots == 0;
	return (in->failed ? 1 : slots) * SNPP_SLOT;
}

size_t
snpp_record_size(const char sector[SNPP_SECTOR])
{
	if (memcmp(sector, magic, sizeof magic) != 0)
		return 0;
	struct reader in = get_frame(sector + sizeof magic, PROGRESS_ROOM);
	return get_size(&in);
}

static void
get_copy(struct reader *in, char *out, size_t size)
{
	put_string(out, get_string(in, size - 1));
}

static void
get_progress(struct reader *in, struct snpp_progress *progress)
{
	progress->stage = (enum snpp_stage)get_number(in, 1, SNPP_STAGES - 1);
	const uint64_t flags = get_number(in, 1, UINT8_MAX);
	progress->reached = (flags & REACHED) != 0;
	progress->missed = (flags & MISSED) != 0;
	progress->read = (flags & READ) != 0;
	progress->tag_killed = (flags & TAG_KILLED) != 0;
	progress->escalations = (uint8_t)get_number(in, 1, UINT8_MAX);
	progress->sequence = (uint8_t)get_number(in, 1, UINT8_MAX);
	progress->tries = (uint16_t)get_number(in, 2, UINT16_MAX);
	progress->changed = get_date(in);
	progress->due = get_date(in);
	progress->since = get_date(in);
	progress->expires = get_date(in);
	progress->escalate_at = get_date(in);
	progress->served.count = (size_t)get_number(in, 1, SNPP_MEMBERS_MAX);
	for (size_t i = 0; i < progress->served.count; i++)
		progress->served.hashes[i] =
		    (uint32_t)get_number(in, 4, UINT32_MAX);
	get_copy(in, progress->target, sizeof progress->target);
	get_copy(in, progress->note, sizeof progress->note);
}

static void
get_body(struct reader *in, struct snpp_page *page)
{
	page->accepted = get_date(in);
	page->level = (uint8_t)get_number(in, 1, SNPP_LEVEL_MAX);
	page->alert = (enum snpp_alert)get_number(in, 1, SNPP_ALERT_ON);
	page->pass_code = (uint32_t)get_number(in, 4, UINT32_MAX);
	page->ack_read = get_number(in, 1, 1) != 0;
	page->answer_type =
	    (enum snpp_answer_type)get_number(in, 1, SNPP_ANSWER_TYPES - 1);
	page->expiry_hours = (uint16_t)get_number(in, 2, SNPP_EXPIRY_HOURS_MAX);
	page->recipient = get_string(in, SNPP_NAME_MAX);
	page->pin = get_string(in, SNPP_NAME_MAX);
	page->coverage = get_string(in, SNPP_NAME_MAX);
	page->caller = get_string(in, SNPP_LABEL_MAX);
	page->subject = get_string(in, SNPP_LABEL_MAX);
	page->login = get_string(in, SNPP_NAME_MAX);
	page->choices = get_string(in, SNPP_CHOICES_MAX);
	page->text = get_string(in, SNPP_TEXT_MAX);
}

enum snpp_record_health
snpp_record_decode(struct snpp_page *page, const char *bytes, size_t available)
{
	if (available < SNPP_SLOT || memcmp(bytes, magic, sizeof magic) != 0)
		return SNPP_RECORD_NONE;
	struct reader head = get_frame(bytes + sizeof magic, PROGRESS_ROOM);
	const size_t size = get_size(&head);

	get_progress(&head, &page->progress);
	struct reader body = get_frame(bytes + SNPP_SECTOR,
	    (size < available ? size : available) - SNPP_SECTOR);
	get_body(&body, page);

	/* The body of a page that is gone has been wiped. */
	if (!head.failed && page->progress.stage == SNPP_GONE)
		return SNPP_RECORD_SOUND;
	return head.failed || body.failed ||
		!snpp_name_valid(page->progress.target)
	    ? SNPP_RECORD_DAMAGED
	    : SNPP_RECORD_SOUND;
}
