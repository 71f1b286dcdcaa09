#include "auth/password.h"

#include <crypt.h>
#include <errno.h>
#include <string.h>

#include "auth/digest.h"
#include "auth/entropy.h"

/* libxcrypt's usual cost, which is `j9T`: 16 MB and some milliseconds. */
enum { YESCRYPT_COST = 5, SALT_BYTES = 16 };

const char password_decoy[] = "$y$j9T$DecoyDecoyDecoyDecoyD.$";

static bool
hash_like(char out[USER_SECRET_MAX + 1], const char *password,
    const char *setting)
{
	struct crypt_data work = {0};
	const char *hash = crypt_rn(password, setting, &work, sizeof work);
	const bool fits = hash != NULL && strlen(hash) <= USER_SECRET_MAX;

	if (fits)
		memcpy(out, hash, strlen(hash) + 1);
	else if (hash != NULL)
		errno = ERANGE;
	explicit_bzero(&work, sizeof work);
	return fits;
}

bool
password_hash(char hash[USER_SECRET_MAX + 1], const char *password)
{
	char salt[SALT_BYTES], setting[CRYPT_GENSALT_OUTPUT_SIZE];

	entropy_fill(salt, sizeof salt);
	return crypt_gensalt_rn("$y$", YESCRYPT_COST, salt, sizeof salt,
		   setting, sizeof setting) != NULL &&
	    hash_like(hash, password, setting);
}

bool
password_check(const char *hash, const char *password, bool *right)
{
	char computed[USER_SECRET_MAX + 1] = "";

	*right = false;
	if (strlen(password) > USER_SECRET_MAX)
		return true;
	if (!hash_like(computed, password, hash))
		return false;
	*right = digest_equal(computed, hash, strlen(hash) + 1);
	return true;
}
