/* Hashed passwords, in crypt(5)'s notation. On failure errno says why. */
#ifndef AUTH_PASSWORD_H
#define AUTH_PASSWORD_H

#include "auth/user.h"

/* Costs as much to check as a new hash does, and matches nothing. */
extern const char password_decoy[];

/* Hashes with yescrypt and a fresh salt. */
bool password_hash(char hash[USER_SECRET_MAX + 1], const char *password);

/* False only if it could not tell, as for want of memory. */
bool password_check(const char *hash, const char *password, bool *right);

#endif
