/* Token codes: HOTP (RFC 4226) and TOTP (RFC 6238), with SHA-1. */
#ifndef AUTH_TOKEN_H
#define AUTH_TOKEN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
	TOKEN_DIGITS = 6,
	TOKEN_STEP_SECONDS = 30,
	TOKEN_KEY_MIN = 10, /* under the RFC's 16, but much issued */
	TOKEN_KEY_USUAL = 20,
	TOKEN_KEY_MAX = 128,
	TOKEN_BASE32_BYTES = TOKEN_KEY_MAX * 8 / 5 + 2
};

struct token_key {
	size_t length;
	uint8_t bytes[TOKEN_KEY_MAX];
};

/* Reads base32 in any case and grouping. Returns NULL, or what is wrong. */
const char *token_key_parse(struct token_key *, const char *text);

/* Writes base32 without padding, and returns out. */
char *token_key_format(char out[TOKEN_BASE32_BYTES], const struct token_key *);

/* The code for a counter, or for a time divided by the step. */
void token_code(char out[TOKEN_DIGITS + 1], const struct token_key *,
    uint64_t counter);

/*
 * Finds the last of `window` counters whose code this is, blanks apart. It does
 * the same work whether or where there is one.
 */
bool token_find(const struct token_key *, const char *answer, uint64_t first,
    unsigned window, uint64_t *counter);

#endif
