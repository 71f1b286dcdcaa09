/* One-time passwords: S/Key (RFC 1760) and OTP (RFC 2289). */
#ifndef AUTH_OTP_H
#define AUTH_OTP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
	OTP_SEED_MAX = 16,
	OTP_PHRASE_MIN = 10,
	OTP_COUNT_MAX = 9999, /* bounds the work that a challenge can ask for */
	OTP_COUNT_USUAL = 499,
	OTP_COUNT_LOW = 20, /* below this, the user is warned */
	OTP_CHALLENGE_BYTES = sizeof "otp-sha1 9999 " + OTP_SEED_MAX,
	OTP_WORDS_BYTES = 6 * sizeof "WORD",
	OTP_HEX_BYTES = 17
};

enum otp_hash { OTP_MD4, OTP_MD5, OTP_SHA1 };

struct otp_challenge {
	enum otp_hash hash;
	unsigned count;
	char seed[OTP_SEED_MAX + 1]; /* in lower case */
};

/*
 * Reads `s/key 99 seed`, `otp-md5 99 seed` and the like, or a bare `99 seed`
 * for MD4. What follows the seed is ignored. Returns NULL, or what is wrong.
 */
const char *otp_challenge_parse(struct otp_challenge *, const char *text);

/* Writes it, with MD4 as `s/key`, and returns out. */
char *otp_challenge_format(char out[OTP_CHALLENGE_BYTES],
    const struct otp_challenge *);

/* Copies a seed in lower case. False unless it is 1 to 16 letters or digits. */
bool otp_seed_parse(char seed[OTP_SEED_MAX + 1], const char *text);

/* Makes a seed of the usual shape from random bits. */
void otp_seed_from(char seed[OTP_SEED_MAX + 1], uint64_t bits);

/* The password that answers a challenge. */
uint64_t otp_compute(const struct otp_challenge *, const char *phrase);

/* The password whose count is one higher. */
uint64_t otp_step(enum otp_hash, uint64_t password);

/* Each writes upper case, and returns out. */
char *otp_to_words(char out[OTP_WORDS_BYTES], uint64_t password);
char *otp_to_hex(char out[OTP_HEX_BYTES], uint64_t password);

/* Each takes any case and spacing. Words must have the right checksum. */
bool otp_from_words(const char *text, uint64_t *password);
bool otp_from_hex(const char *text, uint64_t *password);

/*
 * Stores what an answer may mean, and returns how many: words first, then hex,
 * as some text is both. RFC 2243's `word:` and `hex:` choose one.
 */
size_t otp_readings(const char *answer, uint64_t passwords[2]);

#endif
