/*
 * A running link's post in the state folder. The link writes its status there
 * and holds a lock, which the kernel frees however the process ends. Nobody
 * here waits for anybody.
 */
#ifndef PPP_POST_H
#define PPP_POST_H

#include "ppp/folder.h"
#include "ppp/status.h"

struct link_post {
	int status;
	int wake; /* poll it for POLLIN */
	size_t length;
};

/*
 * Publishes a first status, and fails if the link is already running. Call it
 * before confinement, in the process that will run the link: a child does not
 * inherit the lock.
 */
bool link_post_claim(struct link_post *, const struct link_folder *,
    const char *name, const struct link_status *, struct fault *);

/* One write, with no sync. On failure errno says why. */
bool link_post_publish(struct link_post *, const struct link_status *);

/*
 * Whether AdminStatus has been set since the last call, even to what it was.
 * The link then loads its settings, and gives BCP an Open or a Close event.
 */
bool link_post_woken(const struct link_post *);

/* For managers. A link that is not running reads as LINK_DOWN. */
bool link_post_read(const struct link_folder *, const char *name,
    struct link_status *, struct fault *);

/* Tells a link that AdminStatus was set. Not running is no failure. */
bool link_post_wake(const struct link_folder *, const char *name,
    struct fault *);

/* Removes the post of a link that is not running. */
bool link_post_remove(const struct link_folder *, const char *name,
    struct fault *);

#endif
