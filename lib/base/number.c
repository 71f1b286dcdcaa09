#include "base/number.h"

#include <string.h>

#include "base/status.h"

static const struct {
	const char *name;
	millis length;
} units[] = {
    {"", SECOND},
    {"ms", 1},
    {"s", SECOND},
    {"m", 60 * SECOND},
    {"min", 60 * SECOND},
    {"h", 3600 * SECOND},
    {"d", 86400 * SECOND},
    {"w", 604800 * SECOND},
};

/* Returns how many digits it took, or 0 if there are none or too many. */
static size_t
scan_digits(const char *text, uint64_t *number)
{
	size_t n = 0;

	for (*number = 0; text[n] >= '0' && text[n] <= '9'; n++)
		if (__builtin_mul_overflow(*number, 10, number) ||
		    __builtin_add_overflow(*number, text[n] - '0', number))
			return 0;
	return n;
}

bool
number_parse(const char *text, uint64_t least, uint64_t most, uint64_t *out)
{
	uint64_t number;
	const size_t n = scan_digits(text, &number);

	if (n == 0 || text[n] != '\0' || number < least || number > most)
		return false;
	*out = number;
	return true;
}

bool
duration_parse(const char *text, millis *out)
{
	uint64_t whole, thousandths = 0;
	size_t n = scan_digits(text, &whole);

	/* The bound leaves room to add any result to the clock. */
	if (n == 0 || whole > UINT32_MAX)
		return false;
	text += n;
	if (*text == '.') {
		n = scan_digits(++text, &thousandths);
		if (n == 0 || n > 3)
			return false;
		for (text += n; n < 3; n++)
			thousandths *= 10;
	}
	for (size_t i = 0; i < COUNT_OF(units); i++)
		if (strcmp(text, units[i].name) == 0) {
			*out = (millis)whole * units[i].length +
			    (millis)thousandths * units[i].length / 1000;
			return true;
		}
	return false;
}
