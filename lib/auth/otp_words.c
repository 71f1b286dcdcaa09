/* The two spellings of a one-time password (RFC 2289, section 6). */
#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include <skalibs/fmtscan.h>

#include "auth/otp.h"
#include "auth/otp_dictionary.h"
#include "base/status.h"

/* The last word holds the password's low 9 bits and 2 of checksum. */
enum { WORDS = 6, CHECK_BITS = 2, LAST_BITS = OTP_WORD_BITS - CHECK_BITS };

static const char blanks[] = " \t\r\n";

static unsigned
checksum(uint64_t password)
{
	unsigned sum = 0;

	for (int shift = 0; shift < 64; shift += CHECK_BITS)
		sum += (unsigned)(password >> shift) & 3;
	return sum & 3;
}

char *
otp_to_words(char out[OTP_WORDS_BYTES], uint64_t password)
{
	const unsigned sum = checksum(password);
	char *end = out;

	for (int i = 1; i <= WORDS; i++, password <<= OTP_WORD_BITS) {
		const uint64_t index = password >> (64 - OTP_WORD_BITS);

		end =
		    stpcpy(end, otp_dictionary[index | (i < WORDS ? 0 : sum)]);
		*end++ = i < WORDS ? ' ' : '\0';
	}
	return out;
}

char *
otp_to_hex(char out[OTP_HEX_BYTES], uint64_t password)
{
	snprintf(out, OTP_HEX_BYTES, "%016" PRIX64, password);
	return out;
}

/* Reads the whole dictionary, so that the time taken does not tell the word. */
static bool
look_up(const char *word, size_t length, unsigned *index)
{
	char upper[OTP_WORD_LETTERS] = {0};
	uint32_t wanted, entry;
	unsigned found = 0;

	if (length > sizeof upper)
		return false;
	for (size_t i = 0; i < length; i++)
		upper[i] = (char)toupper((unsigned char)word[i]);
	memcpy(&wanted, upper, sizeof wanted);
	for (unsigned i = 0; i < COUNT_OF(otp_dictionary); i++) {
		memcpy(&entry, otp_dictionary[i], sizeof entry);
		found += (i + 1) * (entry == wanted);
	}
	*index = found - 1;
	return found != 0;
}

bool
otp_from_words(const char *text, uint64_t *password)
{
	unsigned index = 0;

	*password = 0;
	for (int i = 1; i <= WORDS; i++) {
		text += strspn(text, blanks);
		const size_t length = strcspn(text, blanks);

		if (!look_up(text, length, &index))
			return false;
		text += length;
		*password = i < WORDS
		    ? *password << OTP_WORD_BITS | index
		    : *password << LAST_BITS | index >> CHECK_BITS;
	}
	return text[strspn(text, blanks)] == '\0' &&
	    (index & 3) == checksum(*password);
}

bool
otp_from_hex(const char *text, uint64_t *password)
{
	size_t digits = 0;

	*password = 0;
	for (; *(text += strspn(text, blanks)) != '\0'; text++, digits++) {
		if (!isxdigit((unsigned char)*text))
			return false;
		*password = *password << 4 |
		    fmtscan_num((unsigned char)*text, 16);
	}
	return digits == OTP_HEX_BYTES - 1;
}

static const char *
after(const char *prefix, const char *text)
{
	const size_t length = strlen(prefix);

	text += strspn(text, blanks);
	return strncasecmp(text, prefix, length) == 0 ? text + length : NULL;
}

size_t
otp_readings(const char *answer, uint64_t passwords[2])
{
	const char *words = after("word:", answer),
		   *hex = after("hex:", answer);
	size_t count = 0;

	count += otp_from_words(words ? words : answer, passwords);
	count += otp_from_hex(hex ? hex : answer, passwords + count);
	return count;
}
