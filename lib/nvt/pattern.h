/*
 * POSIX extended regular expressions, for one short line. The C library's would
 * be a quarter of a static nvtgw. Besides POSIX, these have \d \s \w and their
 * capitals, \b, \n and \t. Classes are those of ASCII.
 */
#ifndef NVT_PATTERN_H
#define NVT_PATTERN_H

#include <stdbool.h>

enum { NVT_PATTERN_LINE_MAX = 511 }; /* characters; any more are not seen */

/* NULL, or what is wrong with the pattern. */
const char *nvt_pattern_problem(const char *pattern);

/* Whether a sound pattern matches anywhere in the line. */
bool nvt_pattern_matches(const char *pattern, const char *line);

/* The same, for a pattern in lower case and a line in any. */
bool nvt_pattern_matches_any_case(const char *pattern, const char *line);

#endif
