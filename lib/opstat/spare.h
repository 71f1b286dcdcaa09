/*
 * malloc and free for the few large buffers that every query needs. musl would
 * map and unmap them each time, which costs more than a short query does.
 */
#ifndef OPSTAT_SPARE_H
#define OPSTAT_SPARE_H

#include <stddef.h>

/* Not zeroed; NULL if memory has run out. */
void *spare_take(size_t);

/* Keeps it for the next taker, or frees it. It may be NULL. */
void spare_give(void *);

#endif
