#ifndef BASE_UTF8_H
#define BASE_UTF8_H

#include <stddef.h>
#include <stdint.h>

enum { UTF8_MAX = 4 }; /* bytes in a character */

/* The bytes in a character that starts with this one; 0 if none does. */
size_t utf8_length(char first);

/*
 * Stores the first character and returns its length. Returns 0, storing
 * nothing, if it is malformed or cut short.
 */
size_t utf8_decode(const char *text, size_t length, uint32_t *character);

/* Returns the number of bytes written. */
size_t utf8_encode(char out[UTF8_MAX], uint32_t character);

/* The number of characters in well-formed text. */
size_t utf8_count(const char *text, size_t length);

/*
 * Like utf8_decode on text that is not empty, but never fails: a stray byte is
 * read as Windows-1252, which includes Latin-1's letters.
 */
size_t utf8_decode_lenient(const char *text, size_t length,
    uint32_t *character);

/* Makes any text UTF-8 by that rule. out takes 3 * length bytes; no NUL. */
size_t utf8_repair(char *out, const char *text, size_t length);

#endif
