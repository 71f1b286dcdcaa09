#include "base/clock.h"

#include <errno.h>
#include <limits.h>
#include <time.h>

static millis
read_clock(clockid_t clock)
{
	struct timespec now = {0};

	clock_gettime(clock, &now);
	return now.tv_sec * SECOND + now.tv_nsec / 1000000;
}

millis
clock_now(void)
{
	return read_clock(CLOCK_MONOTONIC);
}

millis
clock_date(void)
{
	return read_clock(CLOCK_REALTIME);
}

int
wait_until(struct pollfd *fds, size_t count, millis deadline)
{
	for (;;) {
		const millis now = clock_now();
		const millis left = deadline > now ? deadline - now : 0;
		const int part = left < INT_MAX ? (int)left : INT_MAX;
		const int ready =
		    poll(fds, count, deadline == NEVER ? -1 : part);

		if (ready == -1 ? errno != EINTR : ready > 0 || part == left)
			return ready;
	}
}

bool
wait_for(int fd, short events, millis deadline)
{
	struct pollfd one = {.fd = fd, .events = events};
	const int ready = wait_until(&one, 1, deadline);

	if (ready == 0)
		errno = ETIMEDOUT;
	return ready > 0;
}
