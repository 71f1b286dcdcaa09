/* A spool's record, which is also what snppd's helper is sent. */
#include <string.h>

#include <skalibs/uint16.h>
#include <skalibs/uint32.h>

#include "base/crc32c.h"
#include "fuzz.h"
#include "snpp/progress.h"
#include "snpp/record.h"

/* A fuzzer cannot find checksums by itself. */
static void
seal(char *frame, size_t room)
{
	uint16_t length;

	uint16_unpack(frame + 4, &length);
	if (length >= 4 && length <= room)
		uint32_pack(frame, crc32c_update(0, frame + 4, length - 4U));
}

static void
live_on(struct snpp_page *page)
{
	static const struct snpp_directory directory;
	static const struct snpp_result failed = {
	    .outcome = SNPP_OUTCOME_FAILED,
	    .pager = "a"};
	static char again[SNPP_RECORD_MAX];
	const millis now = 1800000000000;
	struct fault fault = {0};

	snpp_progress_advance(page, &directory, now);
	snpp_progress_settle(page, &failed, 1, &directory, &snpp_default_policy,
	    now);
	snpp_progress_acknowledge(page, page->subject, now, &fault);
	REQUIRE(snpp_record_encode(again, page) == snpp_record_size(again));
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *bytes = size >= SNPP_SLOT ? malloc(size) : NULL;
	struct snpp_page page;

	if (bytes == NULL)
		return 0;
	memcpy(bytes, data, size);
	seal(bytes + 4, SNPP_SECTOR - 4);
	seal(bytes + SNPP_SECTOR, size - SNPP_SECTOR);
	const enum snpp_record_health health =
	    snpp_record_decode(&page, bytes, size);
	if (health == SNPP_RECORD_DAMAGED)
		snpp_progress_damaged(&page);
	if (health != SNPP_RECORD_NONE)
		live_on(&page);
	free(bytes);
	return 0;
}
