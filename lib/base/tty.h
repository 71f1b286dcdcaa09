/* Serial lines and terminals. Their modes are put back at exit. */
#ifndef BASE_TTY_H
#define BASE_TTY_H

#include <stddef.h>
#include <stdint.h>

#include "base/clock.h"
#include "base/fault.h"

/* Makes it pass all eight bits untouched. A baud of 0 keeps the speed. */
bool tty_raw(int fd, uint32_t baud, struct fault *);

/* Opens a line, raw and non-blocking, without waiting for carrier; or -1. */
int tty_open(const char *path, uint32_t baud, struct fault *);

/* Prompts on /dev/tty and reads a line there, without its newline. */
bool tty_ask(const char *prompt, bool echo, char *answer, size_t size,
    struct fault *);

/* The same, but it gives up at the deadline, or when `watched` hangs up. */
bool tty_ask_until(const char *prompt, bool echo, char *answer, size_t size,
    int watched, millis deadline, struct fault *);

#endif
