/* Numbers on their way out. Each function that writes one returns out. */
#ifndef OPSTAT_FIGURE_H
#define OPSTAT_FIGURE_H

#include <stdbool.h>
#include <stdint.h>

enum { FIGURE_BYTES = 64 };

/* Above any rate: 2^64 octets in a second. */
#define FIGURE_MAX 1e21

/* A sum of 64-bit values that cannot overflow. Start it as {0}. */
struct figure_sum {
	uint64_t high, low; /* the digits above the last 18, and those */
};

void figure_add(struct figure_sum *, uint64_t);
double figure_sum_value(struct figure_sum);

/* For programs: every digit. */
char *figure_whole(char out[FIGURE_BYTES], uint64_t);
char *figure_sum_digits(char out[FIGURE_BYTES], struct figure_sum);

/* For programs: to three decimals, less any final zeros. */
char *figure_decimal(char out[FIGURE_BYTES], double);

/* For people: four digits and a decimal prefix, as in 12.35 Mbit/s. */
char *figure_rounded(char out[FIGURE_BYTES], double, const char *unit);

/* For an axis: only the digits that count, as in 1.5 M. */
char *figure_short(char out[FIGURE_BYTES], double);

/* Reads that form, without the blank, for a number above zero. */
bool figure_parse(const char *, double *);

#endif
