/* The hashes that these protocols name, and what is built from them. */
#ifndef AUTH_DIGEST_H
#define AUTH_DIGEST_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MD5_BYTES = 16, SHA1_BYTES = 20, DIGEST_MAX = SHA1_BYTES };

enum digest { DIGEST_MD4, DIGEST_MD5, DIGEST_SHA1 };

struct bytes {
	const void *data;
	size_t length;
};

/* Hashes the parts as one message. Returns the length of the result. */
size_t digest_parts(enum digest, const struct bytes *parts, size_t count,
    uint8_t *out);

/* HMAC (RFC 2104). */
void digest_hmac(enum digest, struct bytes key, struct bytes message,
    uint8_t *out);

/* The answer to a CHAP or MD5-Challenge (RFC 1994, section 4.1). */
void digest_chap(uint8_t id, const char *secret, struct bytes challenge,
    uint8_t out[MD5_BYTES]);

/* Compares in a time that depends only on the length. */
bool digest_equal(const void *, const void *, size_t length);

#endif
