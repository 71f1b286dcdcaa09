#include "ppp/tap.h"

#include <errno.h>
#include <linux/if_tun.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define NOTE_BYTES sizeof(struct virtio_net_hdr)

_Static_assert(offsetof(struct offload_frame, bytes) == NOTE_BYTES,
    "one read fills both");

bool
tap_set_carrier(const struct tap *tap, bool on)
{
	return ioctl(tap->fd, TUNSETCARRIER, &(int){on}) == 0;
}

const uint8_t *
tap_read(struct tap *tap, size_t *length)
{
	while (!tap_pending(tap)) {
		const ssize_t got =
		    read(tap->fd, &tap->in.frame, sizeof tap->in.frame);

		if (got == -1)
			return NULL;
		if ((size_t)got < NOTE_BYTES) {
			errno = EIO;
			return NULL;
		}
		if (!segmenter_start(&tap->in, (size_t)got - NOTE_BYTES))
			tap->unsound++;
	}
	return segmenter_next(&tap->in, length);
}

bool
tap_pending(const struct tap *tap)
{
	return tap->in.next < tap->in.length;
}

void
tap_flush(struct tap *tap)
{
	const size_t length = coalescer_take(&tap->out);

	if (length > 0 &&
	    write(tap->fd, &tap->out.frame, NOTE_BYTES + length) == -1)
		tap->refused += tap->out.segments;
}

void
tap_write(struct tap *tap, const uint8_t *frame, size_t length)
{
	struct offload_frame *alone = &tap->out.frame;

	if (coalescer_add(&tap->out, frame, length))
		return;
	tap_flush(tap);
	if (coalescer_add(&tap->out, frame, length))
		return;
	if (length > sizeof alone->bytes) {
		tap->refused++;
		return;
	}
	alone->note = (struct virtio_net_hdr){0};
	memcpy(alone->bytes, frame, length);
	if (write(tap->fd, alone, NOTE_BYTES + length) == -1)
		tap->refused++;
}
