#include "opstat/spare.h"

#include <malloc.h>
#include <stdlib.h>

enum { SPARES_MAX = 16, SLACK_BYTES = 64 };

static void *spares[SPARES_MAX];

void *
spare_take(size_t size)
{
	for (size_t i = 0; i < SPARES_MAX; i++) {
		void *spare = spares[i];

		if (spare != NULL &&
		    malloc_usable_size(spare) - size < SLACK_BYTES) {
			spares[i] = NULL;
			return spare;
		}
	}
	return malloc(size);
}

void
spare_give(void *buffer)
{
	static size_t next;

	if (buffer == NULL)
		return;
	for (size_t i = 0; i < SPARES_MAX && spares[next] != NULL; i++)
		next = (next + 1) % SPARES_MAX;
	/* When all are taken, sizes that nobody asks for must not stay. */
	free(spares[next]);
	spares[next] = buffer;
	next = (next + 1) % SPARES_MAX;
}
