#ifndef AUTH_ENTROPY_H
#define AUTH_ENTROPY_H

#include <stddef.h>

/*
 * Fills up to 256 bytes from the kernel, or dies: there is no safe way on. Not
 * skalibs' random_buf, which spins for ever on an error.
 */
void entropy_fill(void *, size_t);

#endif
