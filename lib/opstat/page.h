/* A file of checksummed pages, which is written once, from start to end. */
#ifndef OPSTAT_PAGE_H
#define OPSTAT_PAGE_H

#include "base/fault.h"
#include "opstat/bytes.h"

enum {
	PAGE_BYTES_MAX = 16384,
	PAGE_CHECKSUM_BYTES = 4,
	PAGE_FILE_NAME_BYTES = sizeof "0123456789abcdef.seg"
};

struct page_file {
	const char *folder; /* for messages */
	uint64_t number;    /* which names it; 0 for a scratch file */
	uint64_t size;
	int fd; /* or -1, if it has vanished */
	/* Unless NULL, a damaged page is counted here and passed over. */
	uint64_t *salvage;
};

/* Where a page is. Its length includes the checksum. */
struct page_place {
	uint64_t offset;
	size_t length;
};

/* The part of a file that was read last. Start it with a length of 0. */
struct page_window {
	uint64_t offset;
	size_t length;
	uint8_t bytes[2 * PAGE_BYTES_MAX];
};

struct page_writer {
	struct page_file file;
	struct fault *fault;
	size_t held;
	uint8_t bytes[4 * PAGE_BYTES_MAX];
};

/* Returns out. */
char *page_file_name(char out[PAGE_FILE_NAME_BYTES], uint64_t number);

/* Sets the fault that means damage, and returns false. */
bool page_damaged(struct fault *, const char *folder, const char *name,
    const char *why);
bool page_file_damaged(const struct page_file *, const char *why,
    struct fault *);

uint8_t *page_put_place(uint8_t *out, struct page_place);
struct page_place page_take_place(struct bytes *);

/* Do these bytes pass as the page at that place? */
bool page_is_whole(const struct page_file *, struct page_place,
    const uint8_t *);

/*
 * Returns the page, within the window. It reads ahead if the pages follow each
 * other. NULL with no fault means that the page is being passed over.
 */
const uint8_t *page_read(const struct page_file *, struct page_place,
    struct page_window *, struct fault *);

/* Adds a page, and its checksum. A failure only sets the writer's fault. */
struct page_place page_write(struct page_writer *, const uint8_t *, size_t);

/* Writes what is held, and returns false if the fault is set. No sync. */
bool page_flush(struct page_writer *);

#endif
