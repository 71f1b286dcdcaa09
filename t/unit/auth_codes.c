/* Hashes, one-time passwords, token codes and grants. */
#include "auth/digest.h"
#include "auth/grants.h"
#include "auth/token.h"
#include "unit.h"

static struct bytes
string(const char *text)
{
	return (struct bytes){text, strlen(text)};
}

static void
hmac_matches_rfc_2202(void)
{
	uint8_t mac[DIGEST_MAX], long_key[80];

	digest_hmac(DIGEST_MD5, string("Jefe"),
	    string("what do ya want for nothing?"), mac);
	CHECK_BYTES(mac, MD5_BYTES,
	    "\x75\x0c\x78\x3e\x6a\xb0\xb5\x03\xea\xa8\x6e\x31\x0a\x5d\xb7\x38",
	    16);
	memset(long_key, 0xaa, sizeof long_key);
	digest_hmac(DIGEST_SHA1, (struct bytes){long_key, sizeof long_key},
	    string("Test Using Larger Than Block-Size Key - Hash Key First"),
	    mac);
	CHECK_BYTES(mac, 8, "\xaa\x4a\xe5\xe1\x52\x72\xd0\x0e", 8);
}

static void
comparison_sees_every_bit(void)
{
	uint8_t a[20], b[20];

	seeded_bytes(a, sizeof a);
	for (size_t bit = 0; bit < 8 * sizeof a; bit++) {
		memcpy(b, a, sizeof a);
		CHECK(digest_equal(a, b, sizeof a));
		b[bit / 8] ^= (uint8_t)(1 << bit % 8);
		CHECK(!digest_equal(a, b, sizeof a));
	}
}

static void
totp_matches_rfc_6238(void)
{
	static const struct {
		uint64_t time;
		const char *code; /* the last six of its eight digits */
	} vectors[] = {{59, "287082"}, {1111111109, "081804"},
	    {1111111111, "050471"}, {1234567890, "005924"},
	    {2000000000, "279037"}, {20000000000, "353130"}};
	const struct token_key key = {20, "12345678901234567890"};
	char code[TOKEN_DIGITS + 1];

	for (size_t i = 0; i < COUNT_OF(vectors); i++) {
		token_code(code, &key, vectors[i].time / TOKEN_STEP_SECONDS);
		CHECK_STRING(code, vectors[i].code);
	}
}

static void
keys_survive_base32(void)
{
	char text[TOKEN_BASE32_BYTES];
	struct token_key key, again;

	for (key.length = TOKEN_KEY_MIN; key.length <= TOKEN_KEY_MAX;
	     key.length++) {
		seeded_bytes(key.bytes, key.length);
		CHECK(token_key_parse(&again, token_key_format(text, &key)) ==
		    NULL);
		CHECK_BYTES(again.bytes, again.length, key.bytes, key.length);
	}
}

static void
passwords_survive_both_spellings(void)
{
	char text[OTP_WORDS_BYTES];
	uint64_t again;

	for (int i = 0; i < 5000; i++) {
		const uint64_t password = seeded();

		CHECK(otp_from_words(otp_to_words(text, password), &again) &&
		    again == password);
		CHECK(otp_from_hex(otp_to_hex(text, password), &again) &&
		    again == password);
	}
}

/* RFC 2289, appendix C: these differ only in the checksum. */
static void
words_need_their_checksum(void)
{
	uint64_t passwords[2];

	CHECK_NUMBER(otp_readings("FOWL KID MASH DEAD DUAL OAF", passwords), 1);
	CHECK(passwords[0] == 0x85c43ee03857765b);
	CHECK_NUMBER(otp_readings("FOWL KID MASH DEAD DUAL NUT", passwords), 0);
	CHECK_NUMBER(otp_readings("FOWL KID MASH DEAD DUAL O", passwords), 0);
	CHECK_NUMBER(otp_readings("FOWL KID MASH DEAD DUAL OAK", passwords), 0);
	CHECK_NUMBER(otp_readings("FOWL KID MASH DEAD DUAL", passwords), 0);
	CHECK_NUMBER(otp_readings("FOWL KID MASH DEAD DUAL OAF A", passwords),
	    0);
	CHECK_NUMBER(otp_readings("85c43ee03857765b0", passwords), 0);
}

static void
grants_match_field_by_field(void)
{
	static const struct {
		const char *grant;
		size_t depth;
		bool allowed;
	} cases[] = {{"*", 4, true}, {"core", 4, true}, {"cor", 1, false},
	    {"Core", 1, false}, {"core,r?\\,x,Gi*", 4, true},
	    {"core,r1", 2, false}, {"*,*,Gi0/[2-9]", 2, true},
	    {"*,*,Gi0/[2-9]", 3, false}, {"*,*,*,in", 4, true},
	    {"*,*,*,out", 4, false}, {"c*in", 4, false}};
	static const char *const names[] = {"core", "r1,x", "Gi0/1", "in"};

	for (size_t i = 0; i < COUNT_OF(cases); i++) {
		struct user user = {0};

		CHECK(!grants_allow(&user, names, cases[i].depth));
		CHECK(grants_add(&user, "lab") == NULL);
		CHECK(grants_add(&user, cases[i].grant) == NULL);
		if (!CHECK(grants_allow(&user, names, cases[i].depth) ==
			cases[i].allowed))
			printf("#   %s\n", cases[i].grant);
	}
}

int
main(void)
{
	RUN(hmac_matches_rfc_2202);
	RUN(comparison_sees_every_bit);
	RUN(totp_matches_rfc_6238);
	RUN(keys_survive_base32);
	RUN(passwords_survive_both_spellings);
	RUN(words_need_their_checksum);
	RUN(grants_match_field_by_field);
	return finish();
}
