/*
 * The kernel's end of a link: a TAP device for Ethernet frames, or a TUN device
 * for IP packets. Callers see only frames as a wire would carry them.
 */
#ifndef PPP_TAP_H
#define PPP_TAP_H

#include <net/if.h>
#include <stddef.h>
#include <stdint.h>

#include "base/fault.h"
#include "ppp/offload.h"

enum tap_kind { TAP_ETHERNET, TAP_IP };

/* Large: keep it static. */
struct tap {
	int fd; /* non-blocking; poll it for POLLIN */
	char name[IF_NAMESIZE];
	uint32_t index;
	uint8_t address[6]; /* of a TAP */
	uint64_t refused;   /* frames that the kernel would not take */
	uint64_t unsound;   /* that it gave, and could not be cut up */

	struct segmenter in;
	struct coalescer out;
};

/*
 * Makes the device, or attaches to one that exists, and leaves it up with no
 * carrier. One that was made here goes when the last copy of fd is closed.
 */
bool tap_open(struct tap *, enum tap_kind, const char *name, struct fault *);

/* These need no privilege; the first needs CALLS_IOCTL. */
bool tap_set_carrier(const struct tap *, bool on);

/*
 * The next frame to send, valid until the next call. NULL if there is none:
 * errno is then EAGAIN, unless the device is gone.
 */
const uint8_t *tap_read(struct tap *, size_t *length);

/* Whether tap_read holds frames that poll does not know of. */
bool tap_pending(const struct tap *);

/* Delivers a frame, by the next tap_flush at the latest. Neither waits. */
void tap_write(struct tap *, const uint8_t *frame, size_t length);
void tap_flush(struct tap *);

/*
 * These need CAP_NET_ADMIN, unless there is nothing to change. They go by name,
 * so that a process without the descriptor can call them.
 */
bool tap_set_mtu(const char *name, size_t mtu, struct fault *);
bool tap_set_mac(const char *name, const uint8_t address[6], struct fault *);
bool tap_join_bridge(const char *name, const char *bridge, struct fault *);

/* Gives a TUN its two ends, in host order. A local of 0 removes them. */
bool tap_set_addresses(const char *name, uint32_t local, uint32_t remote,
    struct fault *);

#endif
