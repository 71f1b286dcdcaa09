/* Object identifiers. */
#ifndef MIB_OID_H
#define MIB_OID_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
	OID_LENGTH_MAX = 128, /* RFC 2578, section 3.5 */
	OID_TEXT_BYTES = OID_LENGTH_MAX * (sizeof ".4294967295" - 1) + 1
};

struct oid {
	size_t length;
	uint32_t ids[OID_LENGTH_MAX];
};

/* Reads numbers with dots between them, and perhaps one before. */
bool oid_parse(struct oid *, const char *text);

/* Writes it with a dot first, and returns out. */
char *oid_format(char out[OID_TEXT_BYTES], const struct oid *);

/* As strcmp does: number by number, and a prefix comes first. */
int oid_compare(const struct oid *, const struct oid *);

bool oid_is_under(const struct oid *, const struct oid *prefix);

#endif
