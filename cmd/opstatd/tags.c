#include "tags.h"

#include <inttypes.h>
#include <stdio.h>
#include <strings.h>

struct tag *
tags_room(struct tags *tags)
{
	struct tag *oldest = NULL;

	if (tags->count < TAGS_MAX)
		return &tags->each[tags->count];
	for (struct tag *tag = tags->each; tag < tags->each + TAGS_MAX; tag++)
		if (tag->is_fetched &&
		    (oldest == NULL || tag->number < oldest->number))
			oldest = tag;
	return oldest;
}

void
tags_add(struct tags *tags, struct tag *room, const struct plan *plan)
{
	*room = (struct tag){.number = ++tags->last_number, .plan = *plan};
	snprintf(room->name, sizeof room->name, "T%" PRIu64, room->number);
	if (tags->count < TAGS_MAX)
		tags->count++;
}

struct tag *
tags_find(struct tags *tags, const char *name)
{
	for (size_t i = 0; i < tags->count; i++)
		if (strcasecmp(tags->each[i].name, name) == 0)
			return &tags->each[i];
	return NULL;
}
