#include <errno.h>
#include <grp.h>
#include <linux/capability.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "base/confine.h"
#include "base/number.h"

enum { NOBODY = 65534 };

static bool
choose(const char *path, uid_t *uid, gid_t *gid, struct fault *fault)
{
	const char *given_uid = getenv("UID"), *given_gid = getenv("GID");
	uint64_t user = NOBODY, group = NOBODY;
	struct stat owned;

	if (given_uid != NULL && given_gid != NULL) {
		if (!number_parse(given_uid, 0, UINT32_MAX - 1, &user) ||
		    !number_parse(given_gid, 0, UINT32_MAX - 1, &group))
			return fault_input(fault,
			    "UID and GID must be numbers");
	} else if (path != NULL) {
		if (stat(path, &owned) == -1)
			return fault_system(fault,
			    "cannot find the owner of %s", path);
		user = owned.st_uid;
		/* `chown user folder` leaves it in root's group. */
		group = owned.st_gid != 0 ? owned.st_gid : NOBODY;
	}
	*uid = (uid_t)user;
	*gid = (gid_t)group;
	return true;
}

static bool
become(uid_t uid, gid_t gid)
{
	if (setgroups(1, &gid) == 0 && setgid(gid) == 0 && setuid(uid) == 0)
		return true;
	/* Root in name only: in a user namespace, or without capabilities. */
	return errno == EPERM || errno == EINVAL;
}

static bool
drop_capabilities(void)
{
	struct __user_cap_header_struct self = {
	    .version = _LINUX_CAPABILITY_VERSION_3};
	struct __user_cap_data_struct none[_LINUX_CAPABILITY_U32S_3] = {{0}};

	return syscall(SYS_capset, &self, none) == 0;
}

bool
confine_user(const char *path, struct fault *fault)
{
	uid_t uid = 0;
	gid_t gid = 0;

	if (geteuid() == 0 && !choose(path, &uid, &gid, fault))
		return false;
	if ((uid != 0 && !become(uid, gid)) || !drop_capabilities())
		return fault_system(fault, "cannot give up root");
	return true;
}
