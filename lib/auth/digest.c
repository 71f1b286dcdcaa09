#include "auth/digest.h"

#include <md4.h>
#include <md5.h>
#include <sha1.h>
#include <string.h>

#include "base/status.h"

enum { BLOCK_BYTES = 64, INNER_PAD = 0x36, OUTER_PAD = 0x5c };

static size_t
md4(const struct bytes *parts, size_t count, uint8_t *out)
{
	MD4_CTX state;

	MD4Init(&state);
	for (size_t i = 0; i < count; i++)
		MD4Update(&state, parts[i].data, parts[i].length);
	MD4Final(out, &state);
	return MD4_DIGEST_LENGTH;
}

static size_t
md5(const struct bytes *parts, size_t count, uint8_t *out)
{
	MD5_CTX state;

	MD5Init(&state);
	for (size_t i = 0; i < count; i++)
		MD5Update(&state, parts[i].data, parts[i].length);
	MD5Final(out, &state);
	return MD5_DIGEST_LENGTH;
}

static size_t
sha1(const struct bytes *parts, size_t count, uint8_t *out)
{
	SHA1_CTX state;

	SHA1Init(&state);
	for (size_t i = 0; i < count; i++)
		SHA1Update(&state, parts[i].data, parts[i].length);
	SHA1Final(out, &state);
	return SHA1_DIGEST_LENGTH;
}

size_t
digest_parts(enum digest digest, const struct bytes *parts, size_t count,
    uint8_t *out)
{
	if (digest == DIGEST_MD4)
		return md4(parts, count, out);
	if (digest == DIGEST_MD5)
		return md5(parts, count, out);
	return sha1(parts, count, out);
}

static size_t
hash_keyed(enum digest digest, const uint8_t key[BLOCK_BYTES], uint8_t pad,
    struct bytes message, uint8_t *out)
{
	uint8_t block[BLOCK_BYTES];
	const struct bytes parts[] = {{block, sizeof block}, message};

	for (size_t i = 0; i < sizeof block; i++)
		block[i] = key[i] ^ pad;
	const size_t length = digest_parts(digest, parts, COUNT_OF(parts), out);
	explicit_bzero(block, sizeof block);
	return length;
}

void
digest_hmac(enum digest digest, struct bytes key, struct bytes message,
    uint8_t *out)
{
	uint8_t block[BLOCK_BYTES] = {0}, inner[DIGEST_MAX];

	if (key.length > sizeof block)
		digest_parts(digest, &key, 1, block);
	else
		memcpy(block, key.data, key.length);
	const size_t n = hash_keyed(digest, block, INNER_PAD, message, inner);
	hash_keyed(digest, block, OUTER_PAD, (struct bytes){inner, n}, out);
	explicit_bzero(block, sizeof block);
}

void
digest_chap(uint8_t id, const char *secret, struct bytes challenge,
    uint8_t out[MD5_BYTES])
{
	const struct bytes parts[] = {{&id, 1}, {secret, strlen(secret)},
	    challenge};

	md5(parts, COUNT_OF(parts), out);
}

bool
digest_equal(const void *one, const void *other, size_t length)
{
	const volatile uint8_t *a = one, *b = other;
	unsigned difference = 0;

	for (size_t i = 0; i < length; i++)
		difference |= a[i] ^ b[i];
	return difference == 0;
}
