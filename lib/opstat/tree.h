/*
 * Sorted keys and their values, as a B-tree that is built once, bottom up. An
 * entry above the leaves has the last key of a page below, and its place.
 */
#ifndef OPSTAT_TREE_H
#define OPSTAT_TREE_H

#include <string.h>

#include "opstat/page.h"

enum {
	KEY_BYTES_MAX = 1040,
	TREE_PAGE_BYTES = 4096, /* the entry that passes this ends a page */
	TREE_VALUE_MAX = 8192,
	TREE_HEIGHT_MAX = 16 /* a page holds four entries of the longest key */
};

struct key {
	size_t length;
	uint8_t bytes[KEY_BYTES_MAX + 1]; /* and one, to make its successor */
};

struct tree {
	struct page_place root;
	size_t height;
};

/* A page that is being read, and its present entry. */
struct tree_page {
	struct page_place place;
	const uint8_t *start; /* in the window; NULL until it is read */
	struct bytes unread;
	struct bytes value;
	struct key key;
	struct page_window window;
};

/* A page that is being built, and its last key. */
struct tree_draft {
	size_t length;
	struct key key;
	uint8_t bytes[PAGE_BYTES_MAX];
};

/* Large, but a level that is not reached is never touched. */
struct tree_builder {
	struct page_writer *writer;
	size_t height;
	struct tree_draft levels[TREE_HEIGHT_MAX];
};

struct tree_cursor {
	const struct page_file *file;
	struct tree tree;
	struct fault *fault;
	enum { CURSOR_NEW, CURSOR_AT_ENTRY, CURSOR_ENDED } state;
	struct key sought; /* no entry lies between this and the present one */
	struct tree_page levels[]; /* the first has the present key and value */
};

/* How many bytes they start with in common. musl's memcmp goes byte by byte. */
static inline size_t
key_shared(const struct key *a, const struct key *b)
{
	const size_t shorter = a->length < b->length ? a->length : b->length;
	size_t n = 0;

	for (uint64_t x, y; n + sizeof x <= shorter; n += sizeof x) {
		memcpy(&x, a->bytes + n, sizeof x);
		memcpy(&y, b->bytes + n, sizeof y);
		if (x != y)
			break;
	}
	while (n < shorter && a->bytes[n] == b->bytes[n])
		n++;
	return n;
}

static inline int
key_compare(const struct key *a, const struct key *b)
{
	const size_t n = key_shared(a, b);

	if (n < a->length && n < b->length)
		return a->bytes[n] - b->bytes[n];
	return (a->length > n) - (b->length > n);
}

static inline bool
key_starts_with(const struct key *key, const struct key *prefix)
{
	return key_shared(key, prefix) == prefix->length;
}

static inline void
key_set(struct key *key, const void *bytes, size_t length)
{
	memcpy(key->bytes, bytes, length);
	key->length = length;
}

void tree_build(struct tree_builder *, struct page_writer *);

/* Keys must rise. A failure only sets the writer's fault. */
void tree_add(struct tree_builder *, const struct key *, const uint8_t *value,
    size_t length);

/* With no entry, the height is 0. */
struct tree tree_finish(struct tree_builder *);

/* A cursor for a tree with entries. */
struct tree_cursor *tree_open(const struct page_file *, struct tree,
    struct fault *);
void tree_close(struct tree_cursor *);

/*
 * Moves to the first entry at or after the key. False if there is none, or on a
 * fault. Going forward a little costs little.
 */
bool tree_seek(struct tree_cursor *, const struct key *);

/* Moves to the next entry of one page. False if there is no good one. */
bool tree_take_entry(struct tree_page *);

#endif
