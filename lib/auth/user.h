/* One user: a name, exactly one method, its secret, and Opstat grants. */
#ifndef AUTH_USER_H
#define AUTH_USER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "auth/otp.h"

enum {
	USER_NAME_MAX = 253,    /* what RADIUS can carry */
	USER_SECRET_MAX = 255,  /* pppd's limit too */
	USER_GRANTS_MAX = 4096, /* bytes, of all together */
	USER_RECORD_MAX = USER_SECRET_MAX + USER_GRANTS_MAX + 64
};

enum method {
	METHOD_NONE,
	METHOD_PASSWORD,
	METHOD_MD5,
	METHOD_SKEY,
	METHOD_OTP_MD5,
	METHOD_OTP_SHA1,
	METHOD_HOTP,
	METHOD_TOTP,
	METHOD_COUNT
};

/* Sets of methods. */
#define ONLY(method) (1U << (method))
#define ANY_OTP \
	(ONLY(METHOD_SKEY) | ONLY(METHOD_OTP_MD5) | ONLY(METHOD_OTP_SHA1))
#define ANY_TOKEN (ONLY(METHOD_HOTP) | ONLY(METHOD_TOTP))

struct user {
	char name[USER_NAME_MAX + 1];
	enum method method;
	/* A crypt(3) hash, a shared secret, a chain's top in hex, or base32. */
	char secret[USER_SECRET_MAX + 1];
	char seed[OTP_SEED_MAX + 1];
	uint64_t counter; /* the count of that top, or HOTP's first counter */
	size_t grants_length;
	char grants[USER_GRANTS_MAX]; /* each ends in a NUL */
};

const char *method_name(enum method);
bool method_parse(const char *name, enum method *);
bool method_in(enum method, unsigned set);

/* The hash of a method in ANY_OTP. */
enum otp_hash method_hash(enum method);

/* NULL if a user may have this name; else what is wrong with it. */
const char *user_name_problem(const char *name);

/* The stored form of all but the name. Returns its length. */
size_t user_encode(const struct user *, char record[USER_RECORD_MAX]);

/* Fills in all but the name. False if the record is damaged. */
bool user_decode(struct user *, const char *record, size_t length);

#endif
