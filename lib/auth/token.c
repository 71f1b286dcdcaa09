#include "auth/token.h"

#include <ctype.h>
#include <string.h>

#include <skalibs/uint32.h>
#include <skalibs/uint64.h>

#include "auth/digest.h"

static const char alphabet[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567";

const char *
token_key_parse(struct token_key *key, const char *text)
{
	unsigned held = 0, bits = 0;

	key->length = 0;
	for (; *(text += strspn(text, " -=")) != '\0'; text++) {
		const char *at =
		    strchr(alphabet, toupper((unsigned char)*text));

		if (at == NULL)
			return "the key is not base32, which is A to Z and 2 to 7";
		held = held << 5 | (unsigned)(at - alphabet);
		bits += 5;
		if (bits < 8)
			continue;
		if (key->length == TOKEN_KEY_MAX)
			return "the key is over 128 bytes";
		bits -= 8;
		key->bytes[key->length++] = (uint8_t)(held >> bits);
	}
	return key->length < TOKEN_KEY_MIN
	    ? "the key is under 16 base32 characters"
	    : NULL;
}

char *
token_key_format(char out[TOKEN_BASE32_BYTES], const struct token_key *key)
{
	unsigned held = 0, bits = 0;
	char *end = out;

	for (size_t i = 0; i < key->length; i++) {
		held = held << 8 | key->bytes[i];
		for (bits += 8; bits >= 5; bits -= 5)
			*end++ = alphabet[held >> (bits - 5) & 31];
	}
	if (bits > 0)
		*end++ = alphabet[held << (5 - bits) & 31];
	*end = '\0';
	return out;
}

void
token_code(char out[TOKEN_DIGITS + 1], const struct token_key *key,
    uint64_t counter)
{
	char message[8], mac[SHA1_BYTES];
	uint32_t code;

	uint64_pack_big(message, counter);
	digest_hmac(DIGEST_SHA1, (struct bytes){key->bytes, key->length},
	    (struct bytes){message, sizeof message}, (uint8_t *)mac);
	uint32_unpack_big(mac + (mac[SHA1_BYTES - 1] & 15), &code);
	code &= INT32_MAX;
	out[TOKEN_DIGITS] = '\0';
	for (size_t i = TOKEN_DIGITS; i > 0; i--, code /= 10)
		out[i - 1] = (char)('0' + code % 10);
}

bool
token_find(const struct token_key *key, const char *answer, uint64_t first,
    unsigned window, uint64_t *counter)
{
	char given[TOKEN_DIGITS + 1] = "", code[TOKEN_DIGITS + 1];
	size_t length = 0;
	bool found = false;

	for (; *answer != '\0' && length < sizeof given; answer++)
		if (!isspace((unsigned char)*answer))
			given[length++] = *answer;
	for (unsigned i = 0; i < window; i++) {
		token_code(code, key, first + i);
		if (digest_equal(code, given, sizeof code)) {
			*counter = first + i;
			found = true;
		}
	}
	return found;
}
