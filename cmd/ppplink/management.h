/* A bridging link's side of the state folder, which bncpctl works on. */
#ifndef PPPLINK_MANAGEMENT_H
#define PPPLINK_MANAGEMENT_H

#include "traffic.h"

/* Claims the link's name, and puts its settings in options->link. */
void management_open(struct options *, const struct traffic *);
void management_close(void);

/* The folder in use, or NULL. */
const char *management_folder(void);

/* Once this descriptor, which may be -1, is readable, call the other. */
int management_fd(void);
void management_obey(struct link *);

void management_set_identity(const char *);

/* Publishes what has changed. Returns when to call again at the latest. */
millis management_publish(const struct traffic *, millis now);

#endif
