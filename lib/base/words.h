/* The words of a configuration line. A no-break space is a blank too. */
#ifndef BASE_WORDS_H
#define BASE_WORDS_H

#include <stddef.h>

/*
 * Splits a line in place at blanks. Double or single quotes keep blanks in a
 * word; outside single quotes a backslash takes the next character as it is;
 * a word that starts with # ends the line. Returns NULL, or what is wrong.
 */
const char *words_split(char *line, char **words, size_t most, size_t *count);

/* Cuts the blanks from both ends, in place. */
char *words_trim(char *);

#endif
