/* An s6-fdholderd that keeps one connection. `place` is its directory. */
#ifndef NVTGW_HOLDER_H
#define NVTGW_HOLDER_H

#include "base/fault.h"

bool holder_start(const char *place, struct fault *);
bool holder_store(const char *place, int from, int to, struct fault *);
bool holder_is_gone(const char *place);

/*
 * s6-fdholder-retrieve hands a descriptor only to a program that it executes.
 * So this executes nvtgw again through it, with the same arguments, once for
 * each direction; and in the last of those runs it returns.
 */
void holder_retrieve(const char *place, const char *const *argv, int *from,
    int *to);

/* In such a run stdin is the connection: call this before anything looks. */
void holder_restore_stdin(void);

/* Ends it, if it is there, and removes its directory. */
void holder_remove(const char *place);

#endif
