/* In the keeper: the EAP commands, each on a raw pty of its own. */
#ifndef PPPLINK_COMMANDS_H
#define PPPLINK_COMMANDS_H

#include <sys/types.h>

#include "options.h"

/* What they write, and how they end, goes to the link on this socket. */
void commands_open(int socket, const struct options *);

void commands_start(enum role, unsigned run);
void commands_stop(void);
void commands_write(enum role, const uint8_t *, size_t);

/* Once this descriptor, which may be -1, is readable, call the other. */
int commands_fd(enum role);
bool commands_read(enum role);

/* Takes the end of any child. */
void commands_ended(pid_t, int status);

/* Whom the authenticator last accepted, or "". */
const char *commands_identity(void);

#endif
