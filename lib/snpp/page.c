#include "snpp/page.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/crc32c.h"

const char *const snpp_answer_type_names[SNPP_ANSWER_TYPES] = {"NONE", "YESNO",
    "SIMREPLY", "MULTICHOICE", "TEXT"};

bool
snpp_name_valid(const char *name)
{
	size_t length = 0;

	for (; name[length] != '\0'; length++)
		if (name[length] == ' ' || iscntrl((uint8_t)name[length]))
			return false;
	return length > 0 && length <= SNPP_NAME_MAX;
}

uint32_t
snpp_name_hash(const char *name)
{
	uint8_t folded[SNPP_NAME_MAX] = {0};
	size_t length = 0;

	for (; length < sizeof folded && name[length] != '\0'; length++)
		folded[length] = (uint8_t)tolower((uint8_t)name[length]);
	return crc32c_plain(0, folded, length);
}

bool
snpp_served_has(const struct snpp_served *served, const char *name)
{
	const uint32_t hash = snpp_name_hash(name);

	for (size_t i = 0; i < served->count; i++)
		if (served->hashes[i] == hash)
			return true;
	return false;
}

/* A set overflows only if a group is edited; then one may get a page twice. */
void
snpp_served_add(struct snpp_served *served, const char *name)
{
	if (served->count < SNPP_MEMBERS_MAX && !snpp_served_has(served, name))
		served->hashes[served->count++] = snpp_name_hash(name);
}

const char *
snpp_choice_find(const char *choices, const char *code)
{
	const size_t length = strlen(code);

	for (const char *end; (end = strchr(choices, '\n')) != NULL;
	     choices = end + 1)
		if (strcspn(choices, " \n") == length &&
		    strncasecmp(choices, code, length) == 0)
			return choices;
	return NULL;
}
