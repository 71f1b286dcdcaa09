/* The frames that wait for a slow line. */
#include "ppp/backlog.h"
#include "ppp/wire.h"
#include "unit.h"

enum { FULL_FRAME = 1514, LONGEST = 9000 };

static struct backlog backlog;
static uint32_t added;

/* A frame's bytes follow from its number. */
static const uint8_t *
numbered(uint32_t number)
{
	static uint8_t frame[LONGEST];

	memset(frame, (uint8_t)number, sizeof frame);
	wire_put32(frame, number);
	return frame;
}

static void
start(void)
{
	backlog.dropped = backlog.start = backlog.end = added = 0;
}

static void
add(millis now, size_t length)
{
	backlog_add(&backlog, now, numbered(added++), length);
}

/* Returns the frame's number, or -1. */
static int64_t
take(millis now)
{
	size_t length;
	const uint8_t *frame = backlog_take(&backlog, now, &length);

	if (frame == NULL)
		return -1;
	CHECK_BYTES(frame, length, numbered(wire_get32(frame)), length);
	return wire_get32(frame);
}

static void
a_frame_waits_a_second_but_the_last_four_wait_on(void)
{
	start();
	for (millis now = 0; now < 20; now++)
		add(now, FULL_FRAME);
	CHECK_NUMBER(take(1000), 0);
	CHECK_NUMBER(take(1005), 5);
	CHECK_NUMBER(backlog.dropped, 4);
	for (int number = 16; number < 20; number++)
		CHECK_NUMBER(take(60000), number);
	CHECK_NUMBER(take(60000), -1);
}

static void
a_flood_keeps_the_newest_half_megabyte(void)
{
	start();
	while (added < 10000)
		add(0, FULL_FRAME);
	CHECK_NUMBER(take(0), backlog.dropped);
	CHECK_NUMBER((added - backlog.dropped) * FULL_FRAME / 10000, 51);
}

static void
each_frame_comes_whole_and_in_order_or_is_counted(void)
{
	uint64_t taken = 0;
	millis now = 0;

	start();
	for (size_t round = 0; round < 50000; round++) {
		now += seeded_below(500) == 0 ? 700 : 0;
		if (seeded_below(5) <= round / 2000 % 4) {
			add(now, 4 + seeded_below(LONGEST - 4));
			CHECK(backlog.end <= sizeof backlog.bytes);
		} else if (!backlog_is_empty(&backlog)) {
			const int64_t number = take(now);

			if (number != -1)
				CHECK_NUMBER(number, taken++ + backlog.dropped);
		}
	}
	CHECK(taken > 1000 && backlog.dropped > 1000);
}

int
main(void)
{
	RUN(a_frame_waits_a_second_but_the_last_four_wait_on);
	RUN(a_flood_keeps_the_newest_half_megabyte);
	RUN(each_frame_comes_whole_and_in_order_or_is_counted);
	return finish();
}
