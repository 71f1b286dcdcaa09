/* Stored files: the input as users.cdb, one record, and eappeer's state. */
#include <stdlib.h>
#include <string.h>

#include "auth/users.h"
#include "eap/memory.h"
#include "fuzz.h"

static void
check_round_trip(const struct user *user)
{
	char record[USER_RECORD_MAX], second[USER_RECORD_MAX];
	const size_t length = user_encode(user, record);
	struct user again;

	REQUIRE(user_decode(&again, record, length));
	REQUIRE(user_encode(&again, second) == length);
	REQUIRE(memcmp(record, second, length) == 0);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *bytes = memcpy(malloc(size), data, size);
	const struct users users = {.path = "fuzz",
	    .database = {.size = (uint32_t)size, .map = bytes}};
	char key[EAP_MEMORY_LINE_BYTES];
	struct fault fault = {0};
	uint32_t cursor = 0;
	struct user user;

	if (user_decode(&user, bytes, size))
		check_round_trip(&user);
	while (users_next(&users, &cursor, &user, &fault)) {
		check_round_trip(&user);
		users_find(&users, user.name, &user, &fault);
	}
	if (size >= EAP_MEMORY_LINE_BYTES)
		eap_memory_parse(bytes, key, &(uint64_t){0});
	free(bytes);
	return 0;
}
