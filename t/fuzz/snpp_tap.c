/* A TAP call. The input is both the page and all that the far end says. */
#include <string.h>

#include "fuzz.h"
#include "snpp/tap.h"

enum { PAUSE = 0xff }; /* stands for silence until the deadline */

static const uint8_t *next, *end;
static millis time_now;

static millis
now(void)
{
	return time_now;
}

static int
read_byte(void *context, millis deadline)
{
	(void)context;
	if (next == end)
		return TAP_READ_ENDED;
	if (*next++ != PAUSE)
		return next[-1];
	time_now = deadline;
	return TAP_READ_LATE;
}

static void
write_bytes(void *context, const char *bytes, size_t length, millis deadline)
{
	(void)context, (void)deadline;
	REQUIRE(length <= TAP_BLOCK_MAX);
	while (length > 0)
		REQUIRE((uint8_t)bytes[--length] < 0x80);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *text = strndup((const char *)data, size);
	const struct tap_page page = {.fields = {"1", text}};
	struct tap_call call = {.read = read_byte,
	    .write = write_bytes,
	    .now = now,
	    .patience = 10 * SECOND};

	next = data;
	end = data + size;
	const bool sent = tap_dial(&call, NULL, "1") &&
	    tap_send(&call, "", page);
	REQUIRE(sent == (call.fault.status == EXIT_DONE));
	tap_hang_up(&call);
	free(text);
	return 0;
}
