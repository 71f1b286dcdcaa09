#ifndef NOCPASSWD_H
#define NOCPASSWD_H

#include "base/program.h"

struct options {
	const char *users;
	const char *seed;   /* or NULL */
	const char *count;  /* or NULL */
	const char *server; /* or NULL */
	bool by_password;   /* a chain's top is given, not its pass phrase */
};

enum exit_status command_add(const struct options *, struct arguments *);
enum exit_status command_import(const struct options *, struct arguments *);

#endif
