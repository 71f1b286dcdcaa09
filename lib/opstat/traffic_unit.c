#include "opstat/traffic_unit.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/status.h"
#include "base/utf8.h"
#include "base/words.h"

enum {
	WORDS_BYTES = 32,
	LATIN_SIGNS = 0xc2 /* begins the no-break space and its kin in UTF-8 */
};

static const struct {
	const char *letter, *word;
} prefixes[] = {{"", ""}, {"k", "kilo"}, {"M", "mega"}, {"G", "giga"},
    {"T", "tera"}};

static const char *const per_second[] = {"", "/s", "/sec", "/second", "ps",
    " per second", " per sec", "_per_second", "_per_sec"};

static const struct {
	const char *name;
	enum { BITS, OCTETS, BY_CASE, THINGS } counts;
} bases[] = {{"bit", BITS}, {"bits", BITS}, {"byte", OCTETS}, {"bytes", OCTETS},
    {"octet", OCTETS}, {"octets", OCTETS}, {"b", BY_CASE}, {"p", THINGS},
    {"pkts", THINGS}, {"packets", THINGS}, {"", THINGS}};

static bool
take(const char **at, const char *word)
{
	if (strncasecmp(*at, word, strlen(word)) != 0)
		return false;
	*at += strlen(word);
	return true;
}

/* By custom b is a bit and B a byte; but "mb" is bytes and "MBPS" bits. */
static bool
letter_means_bits(const char *whole, const char *letter, bool is_rate)
{
	if (*letter == 'B')
		return letter[1] == 'P';
	return is_rate || isupper((unsigned char)*whole);
}

static bool
parse_base(const char *whole, const char *text, struct traffic_unit *unit)
{
	for (size_t i = 0; i < COUNT_OF(bases); i++)
		for (size_t j = 0; j < COUNT_OF(per_second); j++) {
			const char *at = text;

			if (!take(&at, bases[i].name) ||
			    strcasecmp(at, per_second[j]) != 0)
				continue;
			unit->is_rate = j > 0;
			unit->is_bits = bases[i].counts == BITS ||
			    (bases[i].counts == BY_CASE &&
				letter_means_bits(whole, text, unit->is_rate));
			return bases[i].counts != THINGS ||
			    (unit->is_rate && strcasecmp(text, "ps") != 0);
		}
	return false;
}

bool
traffic_unit_parse(const char *text, struct traffic_unit *unit)
{
	for (size_t power = 0; power < COUNT_OF(prefixes); power++) {
		struct traffic_unit found = {.power = (uint8_t)power};
		const char *at = text;

		if (!take(&at, prefixes[power].word) &&
		    !take(&at, prefixes[power].letter))
			continue;
		found.is_binary = power > 0 && take(&at, "i");
		if (parse_base(text, at, &found)) {
			*unit = found;
			return true;
		}
	}
	return false;
}

/* Is the byte part of a letter, accented ones too? "débit" is no bit. */
static bool
in_word(const char *text, const char *at)
{
	if (at > text && utf8_length(*at) == 0)
		at--;
	return isalpha((unsigned char)*at) ||
	    (utf8_length(*at) == 2 && (unsigned char)*at != LATIN_SIGNS);
}

/* A word also begins after the rx of rxkB/s, and at the M of InMbps. */
static bool
begins_word(const char *heading, const char *at)
{
	if (at == heading || !in_word(heading, at - 1) || !in_word(heading, at))
		return true;
	if (at == heading + 2 && tolower((unsigned char)heading[1]) == 'x')
		return true;
	return islower((unsigned char)at[-1]) && isupper((unsigned char)*at);
}

bool
traffic_unit_find(const char *heading, struct traffic_unit *unit)
{
	char words[WORDS_BYTES];

	for (const char *at = heading; *at != '\0'; at++) {
		if (!begins_word(heading, at))
			continue;
		/* The longest run of whole words first: kB/s before kB. */
		for (size_t n = strnlen(at, sizeof words - 1); n > 1; n--) {
			if (in_word(heading, at + n))
				continue;
			memcpy(words, at, n);
			words[n] = '\0';
			if (traffic_unit_parse(words, unit) &&
			    !traffic_unit_is_plain(*unit))
				return true;
		}
	}
	return false;
}

enum amount_result
traffic_amount_parse(const char *text, char *mark, struct amount *amount,
    struct traffic_unit *unit)
{
	const enum amount_result result = amount_parse(text, mark, amount);
	char number[WORDS_BYTES];
	size_t n = 0;

	if (result != AMOUNT_MALFORMED || !isdigit((unsigned char)*text))
		return result;
	for (; n < sizeof number - 1 && text[n] != '\0' &&
	     !in_word(text, text + n);
	     n++)
		number[n] = text[n];
	number[n] = '\0';
	return traffic_unit_parse(text + n, unit)
	    ? amount_parse(words_trim(number), mark, amount)
	    : AMOUNT_MALFORMED;
}

bool
traffic_unit_apply(struct traffic_unit unit, uint32_t seconds,
    struct amount *amount)
{
	for (unsigned i = 0; i < unit.power; i++)
		if (!amount_multiply(amount, unit.is_binary ? 1024 : 1000))
			return false;
	if (unit.is_rate && !amount_multiply(amount, seconds))
		return false;
	if (unit.is_bits)
		amount_divide(amount, 8);
	return true;
}

char *
traffic_unit_format(char out[TRAFFIC_UNIT_BYTES], struct traffic_unit unit)
{
	/* With no prefix, octets and packets are converted alike. */
	const char *whole = unit.power > 0 ? "B" : "units";

	snprintf(out, TRAFFIC_UNIT_BYTES, "%s%s%s%s",
	    prefixes[unit.power].letter, unit.is_binary ? "i" : "",
	    unit.is_bits ? "bit" : whole, unit.is_rate ? "/s" : "");
	return out;
}
