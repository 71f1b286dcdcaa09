/* All that QUIT keeps of a conversation for RESUME: see nvt-held(5). */
#ifndef NVT_STATE_H
#define NVT_STATE_H

#include <limits.h>
#include <stdio.h>

#include "base/net.h"
#include "base/text.h"
#include "nvt/cursor.h"
#include "nvt/keyboard.h"
#include "nvt/wire.h"

enum { NVT_TAG_MAX = 64 };

/* The operands of OUTPUT. */
struct nvt_output {
	char path[PATH_MAX];
	bool off, to_terminal;
	bool files_typed, files_received;
};

struct nvt_state {
	char tag[NVT_TAG_MAX + 1];
	struct endpoint host; /* empty, for descriptors 6 and 7 */

	struct nvt_wire wire;
	struct nvt_keyboard keyboard;
	struct nvt_cursor cursor;
	bool half_duplex, locked;

	char input_path[PATH_MAX];
	uint32_t input_lines;     /* read so far */
	struct nvt_output output; /* as last given with a file */
	bool filing, discarding;
};

void nvt_state_write(const struct nvt_state *, FILE *);

/* Refuses another version, and any value that the engines could not hold. */
bool nvt_state_read(struct nvt_state *, struct text *);

#endif
