/* Strangers' text, made harmless to a terminal, a log or a JSON parser. */
#ifndef BASE_ESCAPE_H
#define BASE_ESCAPE_H

#include <stddef.h>
#include <stdio.h>

/*
 * Copies text, with controls and bytes that are not UTF-8 as \t, \n, \r or
 * \xHH. What does not fit in size, 16 or more, becomes "...". Adds a NUL and
 * returns the length without it.
 */
size_t escape_text(char *out, size_t size, const char *text, size_t length);

/* The same, in double quotes unless it is one plain word. */
size_t escape_value(char *out, size_t size, const char *text, size_t length);

/* Writes a JSON string with its quotes. Stray bytes are read as Latin-1. */
void escape_json(FILE *, const char *text);

#endif
