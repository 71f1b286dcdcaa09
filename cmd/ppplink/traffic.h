/* The data path: every frame between the line and the devices. */
#ifndef PPPLINK_TRAFFIC_H
#define PPPLINK_TRAFFIC_H

#include "line.h"
#include "ppp/backlog.h"
#include "ppp/tap.h"

/* Large: keep it static. */
struct traffic {
	struct link *link;
	struct line *line;
	struct tap devices[NETWORKS]; /* fd is -1 for one that is not in use */
	struct backlog backlogs[NETWORKS];
	millis sent_at;
	struct bridged_counts sent, received;
};

/* Makes the devices, or dies. */
void traffic_open(struct traffic *, const struct options *);
void traffic_close(struct traffic *);

/* Reads the line once, and gives each frame to its device or to the link. */
void traffic_receive(struct traffic *);

/*
 * Whether to read a device now. While a fast line is busy, frames wait in the
 * kernel; for a slow one they are moved to the backlog.
 */
bool traffic_wants(const struct traffic *, enum network);

/* Whether there are frames to send that poll does not know of. */
bool traffic_holds(const struct traffic *, enum network);

/* When to ask those two again, at the latest. */
millis traffic_deadline(const struct traffic *);

/* Queues one batch from a device. False if the device is gone. */
bool traffic_send(struct traffic *, enum network);

#endif
