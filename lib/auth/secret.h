/* Getting a secret from whoever runs the program. */
#ifndef AUTH_SECRET_H
#define AUTH_SECRET_H

#include "auth/user.h"
#include "base/fault.h"

/*
 * Asks without echo if stdin is a terminal; else reads stdin's first line that
 * is not blank. Blanks around it are dropped. It may be empty.
 */
bool secret_read(const char *prompt, char secret[USER_SECRET_MAX + 1],
    struct fault *);

/* Cuts the blanks from both ends of one that was typed. */
void secret_trim(char *secret);

#endif
