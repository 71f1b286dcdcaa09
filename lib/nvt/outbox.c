#include "nvt/outbox.h"

#include <stdlib.h>
#include <string.h>

size_t
nvt_outbox_length(const struct nvt_outbox *outbox)
{
	return outbox->end - outbox->start;
}

size_t
nvt_outbox_room(const struct nvt_outbox *outbox)
{
	return sizeof outbox->bytes - outbox->end;
}

void
nvt_outbox_put(struct nvt_outbox *outbox, const void *bytes, size_t length)
{
	if (length > nvt_outbox_room(outbox))
		abort();
	memcpy(outbox->bytes + outbox->end, bytes, length);
	outbox->end += length;
}

void
nvt_outbox_put_byte(struct nvt_outbox *outbox, uint8_t byte)
{
	nvt_outbox_put(outbox, &byte, 1);
}

void
nvt_outbox_drop(struct nvt_outbox *outbox, size_t length)
{
	outbox->start += length;
	if (outbox->start >= outbox->urgent_end)
		outbox->urgent_end = 0;
	if (outbox->start == outbox->end)
		outbox->start = outbox->end = 0;
}
