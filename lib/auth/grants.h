/* What a user may see in Opstat: network[,device[,interface[,variable]]]. */
#ifndef AUTH_GRANTS_H
#define AUTH_GRANTS_H

#include "auth/user.h"

enum { GRANT_FIELDS = 4 };

/* Gives the user one more. Returns NULL, or what is wrong. */
const char *grants_add(struct user *, const char *grant);

/*
 * Does any grant cover these names? With a count under GRANT_FIELDS: could one
 * cover something below them?
 */
bool grants_allow(const struct user *, const char *const *names, size_t count);

#endif
