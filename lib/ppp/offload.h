/*
 * A network card's TCP offloads. The kernel's cost is by the frame, so it is
 * given and gives 64 KB at a time, while the line carries ordinary frames.
 */
#ifndef PPP_OFFLOAD_H
#define PPP_OFFLOAD_H

#include <linux/virtio_net.h>

#include "ppp/tcpip.h"

enum { OFFLOAD_HEADERS_MAX = 512, OFFLOAD_IP_MAX = 65535 };

/* As a TAP reads and writes it. */
struct offload_frame {
	struct virtio_net_hdr note;
	uint8_t bytes[OFFLOAD_HEADERS_MAX + OFFLOAD_IP_MAX];
};

/* Start both as {0}, with `ethernet` set for a TAP. */
struct segmenter {
	bool ethernet;
	size_t length; /* of the frame */
	size_t next;   /* where what is left of it starts */
	struct tcpip_layout at;
	uint8_t headers[OFFLOAD_HEADERS_MAX];
	struct offload_frame frame;
};

/* Takes up the frame that was just read in. False if it makes no sense. */
bool segmenter_start(struct segmenter *, size_t length);

/* The next finished frame, valid until the next call; or NULL. */
const uint8_t *segmenter_next(struct segmenter *, size_t *length);

struct coalescer {
	bool ethernet;
	size_t length; /* of the frame; 0 when none is held */
	size_t segments, segment_size;
	struct tcpip_layout at;
	struct offload_frame frame;
};

/*
 * Holds a frame, if it is a sound TCP segment that can start a run or goes on
 * with the one held. Cutting the run up again gives the very same frames.
 */
bool coalescer_add(struct coalescer *, const uint8_t *frame, size_t length);

/* Finishes what is held, in `frame`, and returns its length; or 0. */
size_t coalescer_take(struct coalescer *);

#endif
