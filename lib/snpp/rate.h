/*
 * Rate limits, over a sliding window. The spool keeps the times of each
 * limited pager's last pages. It does not sync them, and if it cannot keep
 * them it sets its fault and lets the page through.
 */
#ifndef SNPP_RATE_H
#define SNPP_RATE_H

#include "snpp/directory.h"
#include "snpp/spool.h"

/* Counts a page and returns 0; or returns how long until one would pass. */
millis snpp_rate_take(struct snpp_spool *, const char *name,
    const struct snpp_limit *, millis now);

/* Uncounts the page that was counted at that time. */
void snpp_rate_refund(struct snpp_spool *, const char *name, millis taken);

/* Removes the counts that no window reaches. */
void snpp_rate_sweep(struct snpp_spool *, millis now);

#endif
