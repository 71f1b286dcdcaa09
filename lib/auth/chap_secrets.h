/* pppd's chap-secrets: `client server secret [address ...]`, in its quoting. */
#ifndef AUTH_CHAP_SECRETS_H
#define AUTH_CHAP_SECRETS_H

#include "auth/user.h"
#include "base/text.h"

struct chap_secret {
	char client[USER_SECRET_MAX + 1];
	char server[USER_SECRET_MAX + 1];
	char secret[USER_SECRET_MAX + 1];
};

/* The next entry. False at the end, or with the text's fault set. */
bool chap_secrets_next(struct text *, struct chap_secret *);

/* The same for a file named by a secret of the form @/path: its first word. */
bool chap_secrets_indirect(struct text *, char secret[USER_SECRET_MAX + 1]);

#endif
