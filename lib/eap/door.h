/*
 * What eapauth and eapradius do around a conversation. Confinement cannot be
 * undone, so when there is a program to run after Success the conversation is
 * held by a child, and the parent, which reads nothing from the peer, runs it.
 */
#ifndef EAP_DOOR_H
#define EAP_DOOR_H

#include "base/fault.h"

struct eap_door {
	int to_caller; /* $EAP_IDENTITY_FD, or -1 */
	int to_parent; /* or -1 */
};

/*
 * Returns in the process that is to hold the conversation. If argv is not
 * empty, that is a child; the parent never returns unless it fails.
 */
bool eap_door_close(struct eap_door *, const char *const *argv, struct fault *);

/* Gives up root, and all files but `users`, which may be NULL. */
bool eap_door_confine(const struct eap_door *, const char *users,
    struct fault *);

/* Tells who was let in. The caller is then to exit with EXIT_DONE. */
bool eap_door_open(const struct eap_door *, const char *identity,
    struct fault *);

#endif
