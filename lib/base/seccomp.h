#ifndef BASE_SECCOMP_H
#define BASE_SECCOMP_H

#include <stdbool.h>

/*
 * The last step of confine, for a set of enum calls. It does nothing where the
 * kernel has no filters, or the architecture is not listed in seccomp.c.
 */
bool seccomp_allow_only(unsigned calls);

#endif
