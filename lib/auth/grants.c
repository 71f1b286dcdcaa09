#include "auth/grants.h"

#include <string.h>

#include "base/glob.h"

/* A backslash keeps a comma in the glob, where it matches a comma. */
static size_t
glob_length(const char *glob)
{
	size_t length = 0;

	for (; glob[length] != '\0' && glob[length] != ','; length++)
		if (glob[length] == '\\' && glob[length + 1] != '\0')
			length++;
	return length;
}

const char *
grants_add(struct user *user, const char *grant)
{
	const size_t size = strlen(grant) + 1;
	size_t fields = 0;

	if (strstr(grant, ":]") != NULL)
		return "there are no classes; write [0-9] for [[:digit:]]";
	for (size_t at = 0; at < size; at += glob_length(grant + at) + 1) {
		if (glob_length(grant + at) == 0)
			return "a field is empty; write * for any";
		if (++fields > GRANT_FIELDS)
			return "a grant is network[,device[,interface[,variable]]]";
	}
	if (size > sizeof user->grants - user->grants_length)
		return "the grants are over 4096 bytes in all";
	memcpy(user->grants + user->grants_length, grant, size);
	user->grants_length += size;
	return NULL;
}

static bool
covers(const char *grant, const char *const *names, size_t count)
{
	char glob[USER_GRANTS_MAX];

	for (size_t i = 0; i < count; i++) {
		const size_t length = glob_length(grant);

		memcpy(glob, grant, length);
		glob[length] = '\0';
		if (!glob_matches(glob, names[i]))
			return false;
		if (grant[length] == '\0')
			break;
		grant += length + 1;
	}
	return true;
}

bool
grants_allow(const struct user *user, const char *const *names, size_t count)
{
	for (size_t at = 0; at < user->grants_length;
	     at += strlen(user->grants + at) + 1)
		if (covers(user->grants + at, names, count))
			return true;
	return false;
}
