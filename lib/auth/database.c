#include "auth/database.h"

#include <stdbool.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include <skalibs/uint32.h>

/* A pair for each table, then the records, then the tables. */
enum { PAIR_BYTES = 8, TABLES = 256, RECORDS_AT = TABLES * PAIR_BYTES };

void
database_map(struct database *database)
{
	char *map =
	    mmap(NULL, database->size, PROT_READ, MAP_SHARED, database->fd, 0);

	if (map != MAP_FAILED)
		database->map = map;
}

void
database_close(struct database *database)
{
	if (database->map != NULL)
		munmap(database->map, database->size);
	if (database->fd != -1)
		close(database->fd);
	*database = (struct database){.fd = -1};
}

static bool
read_at(const struct database *database, uint64_t at, char *out, size_t length)
{
	if (at + length > database->size)
		return false;
	if (database->map == NULL)
		return pread(database->fd, out, length, (off_t)at) ==
		    (ssize_t)length;
	memcpy(out, database->map + at, length);
	return true;
}

static bool
read_pair(const struct database *database, uint64_t at, uint32_t *first,
    uint32_t *second)
{
	char pair[PAIR_BYTES];

	if (!read_at(database, at, pair, sizeof pair))
		return false;
	uint32_unpack(pair, first);
	uint32_unpack(pair + PAIR_BYTES / 2, second);
	return true;
}

static bool
read_field(const struct database *database, uint64_t at, uint32_t length,
    struct database_field *field)
{
	field->length = length;
	return length <= field->size &&
	    read_at(database, at, field->bytes, length);
}

static bool
read_record(const struct database *database, uint64_t at,
    struct database_field *key, struct database_field *value)
{
	uint32_t key_length, value_length;

	return read_pair(database, at, &key_length, &value_length) &&
	    read_field(database, at + PAIR_BYTES, key_length, key) &&
	    read_field(database, at + PAIR_BYTES + key_length, value_length,
		value);
}

static uint32_t
hash_of(const char *key)
{
	uint32_t hash = 5381;

	for (; *key != '\0'; key++)
		hash = hash * 33 ^ (uint8_t)*key;
	return hash;
}

enum database_result
database_find(const struct database *database, const char *wanted,
    struct database_field *key, struct database_field *value)
{
	const uint32_t hash = hash_of(wanted);
	uint32_t table, slots, slot_hash, record;

	if (database->fd == -1)
		return DATABASE_NONE;
	if (!read_pair(database, (uint64_t)hash % TABLES * PAIR_BYTES, &table,
		&slots))
		return DATABASE_DAMAGED;
	for (uint64_t i = 0; i < slots; i++) {
		const uint64_t slot = (hash / TABLES + i) % slots;

		if (!read_pair(database, table + slot * PAIR_BYTES, &slot_hash,
			&record))
			return DATABASE_DAMAGED;
		if (record == 0)
			break;
		if (slot_hash != hash)
			continue;
		if (!read_record(database, record, key, value))
			return DATABASE_DAMAGED;
		if (key->length == strlen(wanted) &&
		    memcmp(key->bytes, wanted, key->length) == 0)
			return DATABASE_FOUND;
	}
	/* So that a name that is not there takes as long as one that is. */
	read_record(database, RECORDS_AT, key, value);
	return DATABASE_NONE;
}

enum database_result
database_next(const struct database *database, uint32_t *cursor,
    struct database_field *key, struct database_field *value)
{
	const uint32_t at = *cursor != 0 ? *cursor : RECORDS_AT;
	uint32_t first_table, slots;

	if (database->fd == -1)
		return DATABASE_NONE;
	if (!read_pair(database, 0, &first_table, &slots))
		return DATABASE_DAMAGED;
	if (at == first_table)
		return DATABASE_NONE;
	if (at > first_table || !read_record(database, at, key, value))
		return DATABASE_DAMAGED;
	*cursor = at + PAIR_BYTES + (uint32_t)(key->length + value->length);
	return DATABASE_FOUND;
}
