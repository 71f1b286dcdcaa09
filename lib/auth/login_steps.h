/* What login.c shares with login_chain.c alone. */
#ifndef AUTH_LOGIN_STEPS_H
#define AUTH_LOGIN_STEPS_H

#include "auth/login.h"
#include "auth/spent.h"

/* All of login_start but a one-time challenge. */
bool login_begin(struct login *, struct users *, const char *name,
    unsigned methods, struct fault *);

/* Dooms the login. The first reason stands. */
void login_make_decoy(struct login *, const char *reason);

/* spent_open. A decoy reads a file as well, and takes no notice of it. */
int login_open_spent(const struct login *, struct spent *, struct fault *);

#endif
