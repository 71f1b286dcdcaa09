/* A value on its way in: decimal, so that no float rounds a 64-bit count. */
#ifndef OPSTAT_AMOUNT_H
#define OPSTAT_AMOUNT_H

#include <stdbool.h>
#include <stdint.h>

struct amount {
	uint64_t whole;
	uint32_t billionths;
};

enum amount_result {
	AMOUNT_OK,
	AMOUNT_MISSING,    /* empty, NaN, n/a and the like */
	AMOUNT_AMBIGUOUS,  /* 1,234 while the mark is unknown */
	AMOUNT_OTHER_MARK, /* 1,5 where the mark is a point */
	AMOUNT_NEGATIVE,
	AMOUNT_TOO_LARGE,
	AMOUNT_MALFORMED
};

/*
 * Reads the whole text: digits, perhaps in groups, a fraction and an exponent.
 * *mark is the decimal mark, '.' or ','; if it is 0, a number that shows the
 * mark sets it.
 */
enum amount_result amount_parse(const char *text, char *mark, struct amount *);

/* Each of these returns false for a result of 2^64 or more. */
bool amount_add(struct amount *, struct amount);
bool amount_multiply(struct amount *, uint32_t factor);
bool amount_round(struct amount, uint64_t *); /* a half goes up */

void amount_divide(struct amount *, uint32_t divisor);

enum { AMOUNT_BYTES = sizeof "18446744073709551615.999999999" };

/* Returns out. */
char *amount_format(char out[AMOUNT_BYTES], struct amount);

#endif
