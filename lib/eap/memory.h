/*
 * What a peer remembers between calls: the lowest count that it has answered
 * for each seed, and its next HOTP counter. The file is in eappeer-state(5).
 */
#ifndef EAP_MEMORY_H
#define EAP_MEMORY_H

#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

#include "base/fault.h"

enum {
	EAP_MEMORY_LINE_BYTES = 32, /* so that none straddles a sector */
	EAP_MEMORY_LINES = 512
};

/* No seed can be spelt so. */
#define EAP_MEMORY_HOTP "hotp-counter"

struct eap_memory {
	const char *path;
	int fd;
	size_t line; /* where the key last asked for is, or is to go */
};

/* Makes the file if need be. The calls below open nothing more. */
bool eap_memory_open(struct eap_memory *, const char *path, struct fault *);

/* Locks the file, and gets a key's number; or leaves *number if it has none. */
bool eap_memory_recall(struct eap_memory *, const char *key, uint64_t *number,
    struct fault *);

/* Puts that key's number on disk, and unlocks the file. */
bool eap_memory_keep(struct eap_memory *, const char *key, uint64_t number,
    struct fault *);

/* Reads one line. False if it is not a key and a number. */
bool eap_memory_parse(const char line[EAP_MEMORY_LINE_BYTES],
    char key[EAP_MEMORY_LINE_BYTES], uint64_t *number);

#endif
