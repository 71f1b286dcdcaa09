/* Bytes that wait to be sent. */
#ifndef NVT_OUTBOX_H
#define NVT_OUTBOX_H

#include <stddef.h>
#include <stdint.h>

enum {
	NVT_OUTBOX_BYTES = 65536,
	/* The most that one control, line end or answer adds. */
	NVT_OUTBOX_STEP = 64,
};

/* Start it as {0}. */
struct nvt_outbox {
	size_t start, end;
	size_t urgent_end; /* just past a byte to send as urgent data, or 0 */
	uint8_t bytes[NVT_OUTBOX_BYTES];
};

size_t nvt_outbox_length(const struct nvt_outbox *);
size_t nvt_outbox_room(const struct nvt_outbox *);

/* There must be room. */
void nvt_outbox_put(struct nvt_outbox *, const void *, size_t);
void nvt_outbox_put_byte(struct nvt_outbox *, uint8_t);

/* Forgets bytes that were sent. Their room comes back when all have gone. */
void nvt_outbox_drop(struct nvt_outbox *, size_t);

#endif
