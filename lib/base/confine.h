/*
 * Giving up what a job does not need, before a stranger's first byte:
 *
 *	confine_user(spool, &fault);
 *	confine_path(spool, PATH_WRITE, &fault);
 *	confine(CALLS_FILES, &fault);
 *
 * Children inherit all of it, and set-id programs lose their power. So a
 * program that runs the operator's commands forks what runs them first.
 * Where the kernel lacks Landlock or seccomp, that part is left out.
 */
#ifndef BASE_CONFINE_H
#define BASE_CONFINE_H

#include "base/fault.h"

/*
 * Stops being root. It becomes $UID and $GID if both are set, as by
 * s6-envuidgid; else the owner of path; else, with NULL, nobody. If that is
 * root still, it keeps the number and loses every capability.
 */
bool confine_user(const char *path, struct fault *);

enum path_access {
	PATH_READ,
	PATH_WRITE, /* and read, make, remove, and rename within a folder */
	PATH_RUN    /* and read */
};

/* Keeps a file, or a tree, within reach. One that does not exist is skipped. */
bool confine_path(const char *path, enum path_access, struct fault *);

/* Memory, time, signals to itself and I/O on open descriptors always work. */
enum calls {
	CALLS_BASIC = 0,
	CALLS_FILES = 1,   /* opening, making and removing, within the paths */
	CALLS_NETWORK = 2, /* new sockets */
	CALLS_IOCTL = 4,   /* any, beyond a tty's modes and a TAP's carrier */
	CALLS_ANY = 8      /* no filter: it will execute another program */
};

/* Forbids core files, as memory may hold secrets. confine does so too. */
void confine_memory(void);

/* From here on, other paths fail with EACCES and other calls with EPERM. */
bool confine(unsigned calls, struct fault *);

#endif
