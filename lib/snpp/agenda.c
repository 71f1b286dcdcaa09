#include "snpp/agenda.h"

#include <stdlib.h>

static bool
precedes(const struct snpp_appointment *a, const struct snpp_appointment *b)
{
	return a->due != b->due ? a->due < b->due : a->id < b->id;
}

static bool
grow(struct snpp_agenda *agenda)
{
	const size_t capacity = 2 * agenda->capacity + 64;
	struct snpp_appointment *heap =
	    reallocarray(agenda->heap, capacity, sizeof *heap);

	if (heap == NULL)
		return false;
	agenda->heap = heap;
	agenda->capacity = capacity;
	return true;
}

bool
snpp_agenda_add(struct snpp_agenda *agenda, millis due, uint64_t id)
{
	const struct snpp_appointment added = {due, id};

	if (agenda->count == agenda->capacity && !grow(agenda))
		return false;
	struct snpp_appointment *heap = agenda->heap;
	size_t at = agenda->count++;

	for (; at > 0 && precedes(&added, &heap[(at - 1) / 2]);
	     at = (at - 1) / 2)
		heap[at] = heap[(at - 1) / 2];
	heap[at] = added;
	return true;
}

millis
snpp_agenda_due(const struct snpp_agenda *agenda)
{
	return agenda->count > 0 ? agenda->heap[0].due : NEVER;
}

uint64_t
snpp_agenda_take(struct snpp_agenda *agenda)
{
	struct snpp_appointment *heap = agenda->heap;
	const uint64_t id = heap[0].id;
	const struct snpp_appointment last = heap[--agenda->count];
	size_t at = 0;

	for (size_t child; (child = 2 * at + 1) < agenda->count; at = child) {
		if (child + 1 < agenda->count &&
		    precedes(&heap[child + 1], &heap[child]))
			child++;
		if (!precedes(&heap[child], &last))
			break;
		heap[at] = heap[child];
	}
	heap[at] = last;
	return id;
}
