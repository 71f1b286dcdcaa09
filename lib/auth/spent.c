#include "auth/spent.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include <skalibs/djbunix.h>
#include <skalibs/uint32.h>
#include <skalibs/uint64.h>

#include "base/crc32c.h"

enum { PASSWORD_AT = 8, CHECKSUM_AT = 16 };

const struct user *
spent_decoy(void)
{
	static struct user decoy;

	/* Set here, to keep its zeros out of the program's file. */
	decoy.method = METHOD_HOTP;
	return &decoy;
}

static void
encode(char record[SPENT_RECORD_BYTES], const struct spent *spent)
{
	uint64_pack_big(record, spent->counter);
	uint64_pack_big(record + PASSWORD_AT, spent->password);
	uint32_pack_big(record + CHECKSUM_AT,
	    crc32c_update(0, record, CHECKSUM_AT));
}

static bool
decode(struct spent *spent, const char record[SPENT_RECORD_BYTES])
{
	uint32_t checksum;

	uint64_unpack_big(record, &spent->counter);
	uint64_unpack_big(record + PASSWORD_AT, &spent->password);
	uint32_unpack_big(record + CHECKSUM_AT, &checksum);
	return checksum == crc32c_update(0, record, CHECKSUM_AT);
}

bool
spent_is_kept(enum method method)
{
	return method_in(method, ANY_OTP | ANY_TOKEN);
}

void
spent_path(char out[SPENT_PATH_BYTES], const struct users *users,
    const struct user *user)
{
	char enrolment[sizeof "otp-sha1 " + USER_SECRET_MAX];

	stpcpy(stpcpy(stpcpy(enrolment, method_name(user->method)), " "),
	    user->secret);
	otp_to_hex(stpcpy(out, USERS_SPENT "/"),
	    users_hash(users, enrolment, user->name));
	explicit_bzero(enrolment, sizeof enrolment);
}

void
spent_first(char record[SPENT_RECORD_BYTES], const struct user *user)
{
	struct spent spent = {.counter = user->counter};

	if (method_in(user->method, ANY_OTP))
		otp_from_hex(user->secret, &spent.password);
	encode(record, &spent);
}

int
spent_open(const struct users *users, const struct user *user,
    struct spent *spent, struct fault *fault)
{
	char path[SPENT_PATH_BYTES], record[SPENT_RECORD_BYTES];
	ssize_t length = -1;

	spent_path(path, users, user);
	const int fd =
	    openat(users->directory, path, O_RDWR | O_NOFOLLOW | O_CLOEXEC);
	if (fd != -1 && flock(fd, LOCK_EX) == 0)
		length = pread(fd, record, sizeof record, 0);
	if (length == sizeof record && decode(spent, record)) {
		/* Adding a token again can move its counter on, never back. */
		if (user->method == METHOD_HOTP &&
		    spent->counter < user->counter)
			spent->counter = user->counter;
		return fd;
	}
	if (length == -1)
		fault_system(fault, "cannot open %s/%s", users->path, path);
	else
		fault_set(fault, EXIT_SYSTEM,
		    "%s/%s is damaged; give %s a new secret", users->path, path,
		    user->name);
	if (fd != -1)
		fd_close(fd);
	return -1;
}

bool
spent_write(int fd, const struct spent *spent)
{
	char record[SPENT_RECORD_BYTES];

	encode(record, spent);
	errno = EIO; /* for a short write */
	return pwrite(fd, record, sizeof record, 0) == sizeof record &&
	    fdatasync(fd) == 0;
}
