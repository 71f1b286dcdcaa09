#include <errno.h>
#include <fcntl.h>
#include <linux/landlock.h>
#include <stdint.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <skalibs/djbunix.h>

#include "base/confine.h"
#include "base/seccomp.h"

enum {
	FS_FIRST_ABI = (1 << 13) - 1,
	FS_TRUNCATE = 1 << 14, /* ABI 3, newer than some kernel headers */
	FS_READ = LANDLOCK_ACCESS_FS_READ_FILE | LANDLOCK_ACCESS_FS_READ_DIR,
	FS_OF_A_FILE = LANDLOCK_ACCESS_FS_READ_FILE |
	    LANDLOCK_ACCESS_FS_WRITE_FILE | LANDLOCK_ACCESS_FS_EXECUTE |
	    FS_TRUNCATE,
};

static const uint64_t rights[] = {
    [PATH_READ] = FS_READ,
    [PATH_WRITE] = FS_READ | LANDLOCK_ACCESS_FS_WRITE_FILE | FS_TRUNCATE |
	LANDLOCK_ACCESS_FS_MAKE_REG | LANDLOCK_ACCESS_FS_MAKE_DIR |
	LANDLOCK_ACCESS_FS_MAKE_FIFO | LANDLOCK_ACCESS_FS_REMOVE_FILE |
	LANDLOCK_ACCESS_FS_REMOVE_DIR,
    [PATH_RUN] = FS_READ | LANDLOCK_ACCESS_FS_EXECUTE,
};

static struct landlock_ruleset_attr handled;
static int rules = -1; /* those so far; it stays -1 without Landlock */

static bool
open_rules(struct fault *fault)
{
	if (rules != -1)
		return true;
	const long abi = syscall(SYS_landlock_create_ruleset, NULL, 0,
	    LANDLOCK_CREATE_RULESET_VERSION);
	if (abi < 1)
		return true;
	handled.handled_access_fs = FS_FIRST_ABI | (abi >= 3 ? FS_TRUNCATE : 0);
	rules = (int)syscall(SYS_landlock_create_ruleset, &handled,
	    sizeof handled, 0);
	return rules != -1 || fault_system(fault, "cannot give up other files");
}

bool
confine_path(const char *path, enum path_access access, struct fault *fault)
{
	struct stat file;

	if (!open_rules(fault))
		return false;
	if (rules == -1)
		return true;
	struct landlock_path_beneath_attr rule = {
	    .allowed_access = rights[access] & handled.handled_access_fs,
	    .parent_fd = open(path, O_PATH | O_CLOEXEC),
	};
	if (rule.parent_fd == -1)
		return errno == ENOENT ||
		    fault_system(fault, "cannot open %s", path);
	if (fstat(rule.parent_fd, &file) == 0 && !S_ISDIR(file.st_mode))
		rule.allowed_access &= FS_OF_A_FILE;
	const bool added = syscall(SYS_landlock_add_rule, rules,
			       LANDLOCK_RULE_PATH_BENEATH, &rule, 0) == 0;
	fd_close(rule.parent_fd);
	return added ||
	    fault_system(fault, "cannot keep %s within reach", path);
}

void
confine_memory(void)
{
	setrlimit(RLIMIT_CORE, &(struct rlimit){0});
}

bool
confine(unsigned calls, struct fault *fault)
{
	confine_memory();
	if (!open_rules(fault))
		return false;
	if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == -1)
		return errno == EINVAL ||
		    fault_system(fault, "cannot give up new privileges");
	if (rules != -1) {
		if (syscall(SYS_landlock_restrict_self, rules, 0) == -1)
			return fault_system(fault,
			    "cannot give up other files");
		close(rules);
		rules = -1;
	}
	return (calls & CALLS_ANY) != 0 || seccomp_allow_only(calls) ||
	    fault_system(fault, "cannot give up other system calls");
}
