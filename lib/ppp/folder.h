/* The state folder, where ppplink and bncpctl meet. See ppplink-state(5). */
#ifndef PPP_FOLDER_H
#define PPP_FOLDER_H

#include <net/if.h>

#include "base/fault.h"

#define LINK_FOLDER_DEFAULT "/var/lib/nocutils/links"

struct link_folder {
	int fd;
	const char *path;
};

/* With `make`, a folder that is missing is made, and its parents too. */
bool link_folder_open(struct link_folder *, const char *path, bool make,
    struct fault *);

/* A link has its device's name, so the kernel's rules hold. */
bool link_name_check(const char *name, struct fault *);

/* The name of one of a link's files. */
struct link_file {
	char name[IF_NAMESIZE + sizeof ".settings"];
};

struct link_file link_file(const char *name, const char *suffix);

/*
 * Gives a file the folder's owner, and lets only those who may write the
 * folder open it, as far as this process is allowed to.
 */
void link_folder_share(const struct link_folder *, int fd);

#endif
