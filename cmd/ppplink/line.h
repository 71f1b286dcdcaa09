/* The line: frames in and out, and never a wait. */
#ifndef PPPLINK_LINE_H
#define PPPLINK_LINE_H

#include "options.h"

enum {
	LINE_READ_BYTES = 1 << 17,
	LINE_BATCH_BYTES = 1 << 18,
	/* A batch's last frame, and control packets for a line that lags. */
	LINE_SPARE_BYTES = 4 * HDLC_ENCODED_MAX(HDLC_FRAME_MAX)
};

/* Large: keep it static. */
struct line {
	int in, out;
	bool hung_up;
	uint64_t bytes_in, bytes_out;
	struct hdlc_decoder decoder;

	size_t batch; /* how much network data to queue for one write */
	bool lagging; /* it did not take all of the last write */
	millis lagging_since;
	const uint8_t *unread, *read_end;
	size_t written, queued;
	uint8_t input[LINE_READ_BYTES];
	uint8_t output[LINE_BATCH_BYTES + LINE_SPARE_BYTES];
};

/* Dies if it cannot. */
void line_open(struct line *, const struct options *);

/* Restores a terminal's modes, and lets go of the descriptors. */
void line_close(struct line *);

/* Reads once. Then line_next_frame gives each frame, and at last NULL. */
void line_read(struct line *);
const uint8_t *line_next_frame(struct line *, uint32_t accm, size_t *length);

/* Queues a frame; or, if the line has stalled, loses it. */
void line_send(struct line *, uint32_t accm, const uint8_t *frame, size_t);

/* Writes what the line will take now. */
void line_write(struct line *);

/* When it will have taken too long over what is queued; or NEVER. */
millis line_slow_at(const struct line *);

/* Drops the queued frames that the line has not begun to take. */
void line_discard(struct line *);

static inline bool
line_is_idle(const struct line *line)
{
	return line->queued == 0;
}

static inline bool
line_has_room(const struct line *line)
{
	return line->queued < line->batch;
}

#endif
