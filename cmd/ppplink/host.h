/* Carries out what the link asks for, itself or through the keeper. */
#ifndef PPPLINK_HOST_H
#define PPPLINK_HOST_H

#include "traffic.h"

/* Starts the link. `keeper` is the socket to that process. */
void host_start(const struct options *, struct traffic *, int keeper);

/* Takes one message from the keeper. */
void host_hear_keeper(void);

/* Logs why the link, now dead, has ended. Returns the status to exit with. */
enum exit_status host_finish(void);

#endif
