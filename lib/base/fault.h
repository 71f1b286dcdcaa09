/* How the library says why it failed: it returns errors, programs exit. */
#ifndef BASE_FAULT_H
#define BASE_FAULT_H

#include <stdbool.h>

#include "base/status.h"

/* Start it as {0}. It keeps the first error, which is the cause. */
struct fault {
	enum exit_status status; /* EXIT_DONE while there is none */
	int error;               /* errno, from fault_system */
	char text[504];
};

/* Each returns false, so that a caller can `return fault_input(...)`. */
bool fault_set(struct fault *, enum exit_status, const char *format, ...)
    PRINTF_LIKE(3);
#define fault_input(fault, ...) fault_set(fault, EXIT_USAGE, __VA_ARGS__)

/* EXIT_SYSTEM, with errno's text appended. It leaves errno as it was. */
bool fault_system(struct fault *, const char *format, ...) PRINTF_LIKE(2);

#endif
