/* Stand-ins for users who do not exist, so that names cannot be probed. */
#ifndef AUTH_DECOY_H
#define AUTH_DECOY_H

#include "auth/users.h"

/*
 * Makes up all but the name, the same each time. The method is one of the set,
 * about as often as the store's real users have it.
 */
void decoy_make(struct user *, const struct users *, unsigned methods);

#endif
