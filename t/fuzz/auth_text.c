/* What people write for lib/auth: chap-secrets, challenges, answers, keys. */
#include <string.h>

#include "auth/chap_secrets.h"
#include "auth/grants.h"
#include "auth/token.h"
#include "fuzz.h"

static void
take_otp(const char *line)
{
	struct otp_challenge challenge, again;
	char text[OTP_CHALLENGE_BYTES], words[OTP_WORDS_BYTES];
	uint64_t passwords[2], password;

	if (otp_challenge_parse(&challenge, line) == NULL) {
		otp_challenge_format(text, &challenge);
		REQUIRE(otp_challenge_parse(&again, text) == NULL);
		REQUIRE(again.hash == challenge.hash &&
		    again.count == challenge.count);
		REQUIRE(strcmp(again.seed, challenge.seed) == 0);
	}
	for (size_t i = otp_readings(line, passwords); i-- > 0;) {
		REQUIRE(otp_from_words(otp_to_words(words, passwords[i]),
		    &password));
		REQUIRE(password == passwords[i]);
	}
}

static void
take_token(const char *line)
{
	char text[TOKEN_BASE32_BYTES];
	struct token_key key, again;

	if (token_key_parse(&key, line) != NULL)
		return;
	REQUIRE(token_key_parse(&again, token_key_format(text, &key)) == NULL);
	REQUIRE(again.length == key.length);
	REQUIRE(memcmp(again.bytes, key.bytes, key.length) == 0);
	token_find(&key, line, 0, 1, &(uint64_t){0});
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const char *const names[] = {"core", "r1", "Gi0/1", "in"};
	static struct text text;
	struct fault fault = {0};
	struct chap_secret entry;
	struct user user = {0};

	text_from_memory(&text, "fuzz", data, size, &fault);
	for (const char *line; (line = text_line(&text)) != NULL;) {
		take_otp(line);
		take_token(line);
		user_name_problem(line);
		grants_add(&user, line);
	}
	REQUIRE(!grants_allow(&user, names, GRANT_FIELDS) ||
	    grants_allow(&user, names, 1));

	fault = (struct fault){0};
	text_from_memory(&text, "fuzz", data, size, &fault);
	while (chap_secrets_next(&text, &entry))
		REQUIRE(strnlen(entry.secret, sizeof entry.secret) <=
		    USER_SECRET_MAX);
	return 0;
}
