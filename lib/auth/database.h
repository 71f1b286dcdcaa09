/*
 * Reading a constant database, as skalibs' cdbmake writes it. skalibs' own
 * reader trusts a record's lengths, and maps the file: for one look-up in a
 * large store, the page faults cost more than all else that a login does.
 */
#ifndef AUTH_DATABASE_H
#define AUTH_DATABASE_H

#include <stddef.h>
#include <stdint.h>

struct database {
	int fd; /* or -1, for one with no records */
	uint32_t size;
	char *map; /* or NULL */
};

enum database_result { DATABASE_DAMAGED, DATABASE_NONE, DATABASE_FOUND };

/* Room that the caller gives. What does not fit is damage. */
struct database_field {
	char *bytes;
	size_t size, length;
};

/* Makes many reads faster, if there is the memory. */
void database_map(struct database *);
void database_close(struct database *);

/* `key` is room for the keys that it meets on the way to the wanted one. */
enum database_result database_find(const struct database *, const char *wanted,
    struct database_field *key, struct database_field *value);

/* The next record, from a cursor that starts at 0. */
enum database_result database_next(const struct database *, uint32_t *cursor,
    struct database_field *key, struct database_field *value);

#endif
