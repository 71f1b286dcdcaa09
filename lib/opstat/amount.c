#include "opstat/amount.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/status.h"

enum {
	BILLION = 1000000000,
	PLACES = 9,
	SAFE_DIGITS = 19, /* so many cannot overflow */
	DIGITS_MAX = 80,
	EXPONENT_DIGITS_MAX = 3,
	GROUP = 3
};

static const char *const no_values[] = {"", "-", "--", "?", "u", "nan", "-nan",
    "na", "n/a", "null", "none", "nil", "unkn", "unknown", "undefined", "\\n",
    "#n/a", "#div/0!", "#value!", "#ref!", "#num!", "#null!", "#name?",
    "\u2013", "\u2014"};

/* What may stand between thousands, besides the mark that is not decimal. */
static const char *const spacers[] = {" ", "'", "\u00a0", "\u2009", "\u202f",
    "\u2019"};

/* A number's digits, and how many of them come before the decimal mark. */
struct digits {
	char digit[DIGITS_MAX];
	long count, whole;
};

static size_t
spacer_length(const char *text, char mark)
{
	if (*text == (mark == '.' ? ',' : '.'))
		return 1;
	for (size_t i = 0; i < COUNT_OF(spacers); i++)
		if (strncmp(text, spacers[i], strlen(spacers[i])) == 0)
			return strlen(spacers[i]);
	return 0;
}

static long
take_run(const char **at, struct digits *digits)
{
	const long before = digits->count;

	while (isdigit((unsigned char)**at) && digits->count < DIGITS_MAX)
		digits->digit[digits->count++] = (char)(*(*at)++ - '0');
	return digits->count - before;
}

/* The last group has three digits. In India, those before it have two. */
static bool
take_whole(const char **at, char mark, struct digits *digits)
{
	long run = take_run(at, digits);

	if (spacer_length(*at, mark) == 0)
		return true;
	if (run == 0 || run > GROUP || digits->digit[0] == 0)
		return false;
	for (size_t n; (n = spacer_length(*at, mark)) > 0;) {
		*at += n;
		run = take_run(at, digits);
		if (run < GROUP - 1 || run > GROUP)
			return false;
	}
	return run == GROUP;
}

static bool
take_exponent(const char **at, struct digits *digits)
{
	const char *number = *at + 1;
	const char *first = number + (*number == '+' || *number == '-');
	const size_t count = strspn(first, "0123456789");

	if (count == 0 || count > EXPONENT_DIGITS_MAX)
		return false;
	digits->whole += strtol(number, NULL, 10);
	*at = first + count;
	return true;
}

static bool
scan(const char *text, char mark, struct digits *digits)
{
	digits->count = 0;
	if (!take_whole(&text, mark, digits))
		return false;
	digits->whole = digits->count;
	if (*text == mark) {
		text++;
		take_run(&text, digits);
	}
	if ((*text == 'e' || *text == 'E') && !take_exponent(&text, digits))
		return false;
	return *text == '\0' && digits->count > 0;
}

static uint32_t
digit_at(const struct digits *digits, long i)
{
	return i >= 0 && i < digits->count ? (uint32_t)digits->digit[i] : 0;
}

static enum amount_result
evaluate(const struct digits *digits, struct amount *amount)
{
	*amount = (struct amount){0};
	for (long i = 0; i < digits->whole; i++)
		if (__builtin_mul_overflow(amount->whole, 10, &amount->whole) ||
		    __builtin_add_overflow(amount->whole, digit_at(digits, i),
			&amount->whole))
			return AMOUNT_TOO_LARGE;
	for (long i = digits->whole; i < digits->whole + PLACES; i++)
		amount->billionths = amount->billionths * 10 +
		    digit_at(digits, i);
	const struct amount rest = {0,
	    digit_at(digits, digits->whole + PLACES) >= 5};
	return amount_add(amount, rest) ? AMOUNT_OK : AMOUNT_TOO_LARGE;
}

static enum amount_result
parse_unsigned(const char *text, char *mark, struct amount *amount)
{
	struct digits digits, other;

	if (*mark != 0 && scan(text, *mark, &digits))
		return evaluate(&digits, amount);
	const bool with_point = scan(text, '.', &digits);
	const bool with_comma = scan(text, ',', &other);

	if (!with_point && !with_comma)
		return AMOUNT_MALFORMED;
	if (*mark != 0)
		return AMOUNT_OTHER_MARK;
	if (with_point != with_comma)
		*mark = with_point ? '.' : ',';
	else if (digits.whole != other.whole)
		return AMOUNT_AMBIGUOUS;
	return evaluate(with_point ? &digits : &other, amount);
}

static enum amount_result
parse_signed(const char *text, char *mark, struct amount *amount)
{
	const size_t minus = strncmp(text, "\u2212", 3) == 0 ? 3 : *text == '-';
	const enum amount_result result =
	    parse_unsigned(text + minus + (*text == '+'), mark, amount);

	if (result == AMOUNT_OK)
		return minus && (amount->whole > 0 || amount->billionths > 0)
		    ? AMOUNT_NEGATIVE
		    : AMOUNT_OK;
	for (size_t i = 0; i < COUNT_OF(no_values); i++)
		if (strcasecmp(text, no_values[i]) == 0)
			return AMOUNT_MISSING;
	return result;
}

enum amount_result
amount_parse(const char *text, char *mark, struct amount *amount)
{
	uint64_t whole = 0;
	size_t n = 0;

	for (; isdigit((unsigned char)text[n]); n++)
		whole = whole * 10 + (unsigned)(text[n] - '0');
	if (text[n] != '\0' || n == 0 || n > SAFE_DIGITS)
		return parse_signed(text, mark, amount);
	*amount = (struct amount){whole, 0};
	return AMOUNT_OK;
}

static bool
carry(struct amount *amount, uint64_t billionths)
{
	amount->billionths = (uint32_t)(billionths % BILLION);
	return !__builtin_add_overflow(amount->whole, billionths / BILLION,
	    &amount->whole);
}

bool
amount_add(struct amount *sum, struct amount term)
{
	return !__builtin_add_overflow(sum->whole, term.whole, &sum->whole) &&
	    carry(sum, sum->billionths + term.billionths);
}

bool
amount_multiply(struct amount *amount, uint32_t factor)
{
	return !__builtin_mul_overflow(amount->whole, factor, &amount->whole) &&
	    carry(amount, (uint64_t)amount->billionths * factor);
}

void
amount_divide(struct amount *amount, uint32_t divisor)
{
	const uint64_t rest = amount->whole % divisor * BILLION +
	    amount->billionths;

	*amount = (struct amount){amount->whole / divisor,
	    (uint32_t)(rest / divisor)};
}

bool
amount_round(struct amount amount, uint64_t *rounded)
{
	return !__builtin_add_overflow(amount.whole,
	    amount.billionths >= BILLION / 2, rounded);
}

char *
amount_format(char out[AMOUNT_BYTES], struct amount amount)
{
	int n = snprintf(out, AMOUNT_BYTES, "%" PRIu64 ".%09" PRIu32,
	    amount.whole, amount.billionths % BILLION);

	while (out[n - 1] == '0')
		n--;
	out[n - (out[n - 1] == '.')] = '\0';
	return out;
}
