/* What a session has selected. */
#ifndef OPSTATD_TAGS_H
#define OPSTATD_TAGS_H

#include "opstat/render.h"

/* Each takes 1.6 KB, once it is used. */
enum { TAGS_MAX = 1024 };

struct tag {
	char name[RENDER_TAG_MAX + 1];
	uint64_t number;
	bool is_fetched, is_sized;
	struct plan plan;
};

/* Start it as {0}. */
struct tags {
	/* The snapshot that STATUS measured, for GET to send just that much. */
	struct store *sized;
	uint64_t last_number;
	size_t count;
	struct tag each[TAGS_MAX];
};

/* The place for a new tag: a free one, else the oldest fetched; or NULL. */
struct tag *tags_room(struct tags *);

/* Fills that place, and names it. */
void tags_add(struct tags *, struct tag *room, const struct plan *);

struct tag *tags_find(struct tags *, const char *name);

#endif
