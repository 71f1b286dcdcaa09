#include "auth/user.h"

#include <string.h>

#include <skalibs/uint64.h>

#include "base/number.h"
#include "base/utf8.h"

static const char *const method_names[METHOD_COUNT] = {
    [METHOD_NONE] = "none",
    [METHOD_PASSWORD] = "password",
    [METHOD_MD5] = "md5",
    [METHOD_SKEY] = "skey",
    [METHOD_OTP_MD5] = "otp-md5",
    [METHOD_OTP_SHA1] = "otp-sha1",
    [METHOD_HOTP] = "hotp",
    [METHOD_TOTP] = "totp",
};

const char *
method_name(enum method method)
{
	return method_names[method];
}

bool
method_parse(const char *name, enum method *method)
{
	for (*method = 0; *method < METHOD_COUNT; (*method)++)
		if (strcmp(name, method_names[*method]) == 0)
			return true;
	return false;
}

bool
method_in(enum method method, unsigned set)
{
	return (ONLY(method) & set) != 0;
}

enum otp_hash
method_hash(enum method method)
{
	if (method == METHOD_SKEY)
		return OTP_MD4;
	return method == METHOD_OTP_MD5 ? OTP_MD5 : OTP_SHA1;
}

const char *
user_name_problem(const char *name)
{
	const size_t length = strlen(name);
	uint32_t c;

	if (length == 0 || length > USER_NAME_MAX)
		return "a name is 1 to 253 bytes";
	for (size_t at = 0, n; at < length; at += n) {
		n = utf8_decode(name + at, length - at, &c);
		if (n == 0)
			return "a name must be UTF-8";
		if (c < ' ' || (c >= 0x7f && c < 0xa0))
			return "a name cannot hold a control character";
	}
	return NULL;
}

size_t
user_encode(const struct user *user, char record[USER_RECORD_MAX])
{
	char *end = stpcpy(record, method_name(user->method)) + 1;

	end = stpcpy(end, user->secret) + 1;
	end = stpcpy(end, user->seed) + 1;
	end += uint64_fmt(end, user->counter);
	*end++ = '\0';
	memcpy(end, user->grants, user->grants_length);
	return (size_t)(end - record) + user->grants_length;
}

static bool
take_field(const char **at, const char *end, char *field, size_t size)
{
	const size_t left = (size_t)(end - *at), length = strnlen(*at, left);

	if (length == left || length >= size)
		return false;
	memcpy(field, *at, length + 1);
	*at += length + 1;
	return true;
}

bool
user_decode(struct user *user, const char *record, size_t length)
{
	const char *end = record + length;
	char word[UINT64_FMT];

	if (!take_field(&record, end, word, sizeof word) ||
	    !method_parse(word, &user->method) ||
	    !take_field(&record, end, user->secret, sizeof user->secret) ||
	    !take_field(&record, end, user->seed, sizeof user->seed) ||
	    !take_field(&record, end, word, sizeof word) ||
	    !number_parse(word, 0, INT64_MAX, &user->counter) ||
	    end - record > USER_GRANTS_MAX || end[-1] != '\0')
		return false;
	user->grants_length = (size_t)(end - record);
	memcpy(user->grants, record, user->grants_length);
	return user->method == METHOD_NONE || user->secret[0] != '\0';
}
