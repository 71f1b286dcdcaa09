/* Deadlines: plain milliseconds, which an engine can be handed. */
#ifndef BASE_CLOCK_H
#define BASE_CLOCK_H

#include <poll.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef int64_t millis;

#define SECOND ((millis)1000)
#define NEVER INT64_MAX

/* Counts from boot, and does not jump when the date is set. */
millis clock_now(void);

/* The date, since 1970. */
millis clock_date(void);

/* poll, through signals: the number ready, 0 at the deadline, or -1. */
int wait_until(struct pollfd *, size_t count, millis deadline);

/* Waits for one descriptor. At the deadline, errno is ETIMEDOUT. */
bool wait_for(int fd, short events, millis deadline);

#endif
