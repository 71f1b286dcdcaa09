/* A whole store as text, in the form that opstat-store(5) describes. */
#ifndef OPSTAT_DUMP_H
#define OPSTAT_DUMP_H

#include <stdio.h>

#include "base/text.h"
#include "opstat/import.h"
#include "opstat/store.h"

/* After a fault, the dump lacks its last line. */
bool dump_write(const struct store *, FILE *, struct fault *);

/* Adds one dump, or several in a row. The text and import share a fault. */
bool dump_read(struct text *, struct import *);

#endif
