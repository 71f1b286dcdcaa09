/* The shell's patterns, without the 17 KB of tables that fnmatch brings. */
#ifndef BASE_GLOB_H
#define BASE_GLOB_H

#include <stdbool.h>

/*
 * Matches UTF-8 against *, ?, [a-z], [!a-z] and backslash escapes. Slashes and
 * dots are ordinary, and there are no classes such as [:digit:].
 */
bool glob_matches(const char *pattern, const char *text);

#endif
