/* The runner's pagers file, which is read again whenever it changes. */
#ifndef SNPPQ_PAGERS_H
#define SNPPQ_PAGERS_H

#include "snpp/dispatch.h"

/* Reads it for the first time, or dies. The path may be NULL. */
void pagers_open(const char *path, const struct snpp_route *default_route);

const struct snpp_directory *pagers_current(void);

/*
 * Returns whether there is a new version. One with a mistake is logged and
 * ignored; an old one is freed when no job uses it.
 */
bool pagers_refresh(const struct snpp_dispatch *, bool force);

#endif
