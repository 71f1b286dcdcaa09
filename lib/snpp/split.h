/* Cutting a text that is too long for a pager into parts marked `(1/3) `. */
#ifndef SNPP_SPLIT_H
#define SNPP_SPLIT_H

#include <stddef.h>

enum {
	SNPP_SPLIT_LENGTH_MIN = 16, /* the longest mark, and a little text */
	SNPP_MARK_BYTES = 48
};

struct snpp_split {
	const char *text; /* this part's share, of `length` bytes */
	size_t length;
	size_t number, count; /* the first is 1 */
	char mark[SNPP_MARK_BYTES];

	const char *end;
	size_t room; /* characters in a part, less the mark */
};

/*
 * Selects the first part. No part has more than `most` characters with its
 * mark; 0 is no limit. Put together, the parts' shares are the whole text.
 */
void snpp_split_start(struct snpp_split *, const char *text, size_t most);

/* Selects the next part, while number is less than count. */
void snpp_split_next(struct snpp_split *);

#endif
