/* Which links a state folder has, and the ifIndex of each. */
#ifndef MIB_ROSTER_H
#define MIB_ROSTER_H

#include <stdint.h>
#include <sys/stat.h>

#include "ppp/folder.h"

struct roster_link {
	char name[IF_NAMESIZE];
	uint32_t index; /* 0 if it has not run since the machine started */
	bool running;
	bool unreadable; /* link_post_read says why */
};

/* Start it as {.folder = {-1, path}}. */
struct roster {
	struct link_folder folder;
	/* By ifIndex; among equals those that run come first, then by name. */
	struct roster_link *links;
	size_t count, room;

	struct stat listed; /* the folder, as it was then */
	bool settled;
};

/*
 * Lists the folder again if it has changed, which otherwise costs one call.
 * On failure the roster is empty.
 */
bool roster_refresh(struct roster *, struct fault *);

/* The first link with that ifIndex or a higher one, or NULL. */
const struct roster_link *roster_from(const struct roster *, uint64_t index);

/* The link that an ifIndex, or a name, stands for; or NULL. */
const struct roster_link *roster_at(const struct roster *, uint32_t index);
const struct roster_link *roster_named(const struct roster *, const char *);

/*
 * The next link, if it has as good a claim to this one's ifIndex: each network
 * namespace numbers its interfaces by itself.
 */
const struct roster_link *roster_rival(const struct roster *,
    const struct roster_link *);

void roster_free(struct roster *);

#endif
