/* Challenges and the hash chain. The spellings are in otp_words.c. */
#include "auth/otp.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include <skalibs/types.h>
#include <skalibs/uint32.h>
#include <skalibs/uint64.h>

#include "auth/digest.h"
#include "base/number.h"
#include "base/status.h"

static const struct {
	const char *name;
	enum otp_hash hash;
} names[] = {
    [OTP_MD4] = {"s/key", OTP_MD4},
    [OTP_MD5] = {"otp-md5", OTP_MD5},
    [OTP_SHA1] = {"otp-sha1", OTP_SHA1},
    {"otp-md4", OTP_MD4},
    {"skey", OTP_MD4},
};

static const enum digest digests[] = {
    [OTP_MD4] = DIGEST_MD4,
    [OTP_MD5] = DIGEST_MD5,
    [OTP_SHA1] = DIGEST_SHA1,
};

/* One byte more than any word that is valid, so that a longer one is not. */
enum { WORD_BYTES = OTP_SEED_MAX + 2 };

static const char *
take_word(const char *text, char word[WORD_BYTES])
{
	static const char blanks[] = " \t\r\n";

	text += strspn(text, blanks);
	const size_t length = strcspn(text, blanks);
	const size_t kept = length < WORD_BYTES ? length : WORD_BYTES - 1;
	memcpy(word, text, kept);
	word[kept] = '\0';
	return text + length;
}

static bool
parse_hash(const char *word, enum otp_hash *hash)
{
	for (size_t i = 0; i < COUNT_OF(names); i++)
		if (strcasecmp(word, names[i].name) == 0) {
			*hash = names[i].hash;
			return true;
		}
	return false;
}

const char *
otp_challenge_parse(struct otp_challenge *challenge, const char *text)
{
	char word[WORD_BYTES];
	uint64_t count;

	challenge->hash = OTP_MD4;
	text = take_word(text, word);
	if (parse_hash(word, &challenge->hash))
		text = take_word(text, word);
	else if (!isdigit((unsigned char)word[0]))
		return "it does not start with s/key, otp-md4, otp-md5 or otp-sha1";
	if (!number_parse(word, 0, OTP_COUNT_MAX, &count))
		return "the count is not a number from 0 to 9999";
	challenge->count = (unsigned)count;
	take_word(text, word);
	if (!otp_seed_parse(challenge->seed, word))
		return "the seed is not 1 to 16 letters or digits";
	return NULL;
}

char *
otp_challenge_format(char out[OTP_CHALLENGE_BYTES],
    const struct otp_challenge *challenge)
{
	snprintf(out, OTP_CHALLENGE_BYTES, "%s %u %s",
	    names[challenge->hash].name, challenge->count, challenge->seed);
	return out;
}

bool
otp_seed_parse(char seed[OTP_SEED_MAX + 1], const char *text)
{
	size_t length = 0;

	for (; length < OTP_SEED_MAX && isalnum((unsigned char)text[length]);
	     length++)
		seed[length] = (char)tolower((unsigned char)text[length]);
	seed[length] = '\0';
	return length > 0 && text[length] == '\0';
}

void
otp_seed_from(char seed[OTP_SEED_MAX + 1], uint64_t bits)
{
	seed[0] = (char)('a' + bits % 26);
	seed[1] = (char)('a' + bits / 26 % 26);
	uint0_fmt(seed + 2, (unsigned)(bits / 26 / 26 % 1000000), 6);
	seed[8] = '\0';
}

/* Hashes, and folds the result to 64 bits (RFC 2289, appendix A). */
static uint64_t
fold(enum otp_hash hash, const struct bytes *parts, size_t count)
{
	char digest[DIGEST_MAX];
	uint32_t halves[2] = {0}, word;

	const size_t length =
	    digest_parts(digests[hash], parts, count, (uint8_t *)digest);
	for (size_t i = 0; i < length / 4; i++) {
		if (hash == OTP_SHA1)
			uint32_unpack(digest + 4 * i, &word);
		else
			uint32_unpack_big(digest + 4 * i, &word);
		halves[i % 2] ^= word;
	}
	explicit_bzero(digest, sizeof digest);
	return (uint64_t)halves[0] << 32 | halves[1];
}

uint64_t
otp_step(enum otp_hash hash, uint64_t password)
{
	char bytes[8];

	uint64_pack_big(bytes, password);
	return fold(hash, &(struct bytes){bytes, sizeof bytes}, 1);
}

uint64_t
otp_compute(const struct otp_challenge *challenge, const char *phrase)
{
	const struct bytes parts[] = {
	    {challenge->seed, strlen(challenge->seed)},
	    {phrase, strlen(phrase)},
	};
	uint64_t password = fold(challenge->hash, parts, COUNT_OF(parts));

	for (unsigned i = 0; i < challenge->count; i++)
		password = otp_step(challenge->hash, password);
	return password;
}
