/* Signals as a descriptor. skalibs' selfpipe would be shared across a fork. */
#ifndef PPPLINK_SIGNALS_H
#define PPPLINK_SIGNALS_H

#include <stdbool.h>

/* Blocks those in a list that ends in 0. Returns what to poll, or dies. */
int signals_trap(const int *numbers);

/* Takes one that has arrived, if any has. */
bool signals_take(int fd);

#endif
