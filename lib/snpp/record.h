/*
 * A page as bytes; see snpp-spool(5). The first sector holds its progress, and
 * is rewritten in place. The body follows, and never changes.
 */
#ifndef SNPP_RECORD_H
#define SNPP_RECORD_H

#include "snpp/page.h"

enum {
	SNPP_SECTOR = 512, /* what a disk writes whole or not at all */
	SNPP_SLOT = 1024,  /* a record is a whole number of these */
	SNPP_RECORD_MAX = 24 * SNPP_SLOT
};

enum snpp_record_health {
	SNPP_RECORD_NONE, /* no record starts here */
	SNPP_RECORD_DAMAGED,
	SNPP_RECORD_SOUND
};

/* Returns the size. The page's strings must be within their limits. */
size_t snpp_record_encode(char out[SNPP_RECORD_MAX], const struct snpp_page *);

/* Writes the first sector of a record of that size. */
void snpp_record_encode_progress(char out[SNPP_SECTOR],
    const struct snpp_progress *, size_t size);

/* The size of the record that starts with this sector; 0 if none does. */
size_t snpp_record_size(const char sector[SNPP_SECTOR]);

/*
 * Fills in all of the page but its id, pointing into the bytes, which need not
 * be trusted. Of a damaged record, what cannot be read is left empty.
 */
enum snpp_record_health snpp_record_decode(struct snpp_page *,
    const char *bytes, size_t available);

#endif
