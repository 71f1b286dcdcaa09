#include "eap/door.h"

#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <skalibs/allreadwrite.h>
#include <skalibs/djbunix.h>
#include <skalibs/exec.h>

#include "auth/user.h"
#include "base/confine.h"
#include "base/number.h"

static bool
find_caller(struct eap_door *door, struct fault *fault)
{
	const char *text = getenv("EAP_IDENTITY_FD");
	uint64_t fd;

	if (text == NULL)
		return true;
	if (!number_parse(text, STDERR_FILENO, INT_MAX, &fd) ||
	    fcntl((int)fd, F_GETFD) == -1)
		return fault_input(fault,
		    "EAP_IDENTITY_FD=%s: not an open descriptor above 1", text);
	door->to_caller = (int)fd;
	return true;
}

/* Returns only on failure. */
static bool
run_once_open(pid_t child, int from_child, const char *const *argv,
    struct fault *fault)
{
	char identity[USER_NAME_MAX + 2] = "";
	int status;

	allread(from_child, identity, sizeof identity - 1);
	if (wait_pid(child, &status) == -1 || !WIFEXITED(status))
		return fault_set(fault, EXIT_SYSTEM,
		    "the conversation was killed");
	if (WEXITSTATUS(status) != EXIT_DONE)
		_exit(WEXITSTATUS(status)); /* the child has said why */
	identity[strcspn(identity, "\n")] = '\0';
	if (user_name_problem(identity) != NULL)
		return fault_set(fault, EXIT_SYSTEM,
		    "the conversation named no one");
	if (env_mexec("EAP_IDENTITY", identity) &&
	    env_mexec("EAP_IDENTITY_FD", NULL))
		mexec(argv);
	return fault_system(fault, "cannot run %s", argv[0]);
}

bool
eap_door_close(struct eap_door *door, const char *const *argv,
    struct fault *fault)
{
	int ends[2];

	*door = (struct eap_door){-1, -1};
	if (!find_caller(door, fault))
		return false;
	if (argv[0] == NULL)
		return true;
	signal(SIGCHLD, SIG_DFL); /* if ignored, the verdict would be lost */
	const pid_t child = pipecoe(ends) == -1 ? -1 : fork();
	if (child == -1)
		return fault_system(fault, "cannot start the conversation");
	fd_close(ends[child == 0 ? 0 : 1]);
	if (child != 0)
		return run_once_open(child, ends[0], argv, fault);
	door->to_parent = ends[1];
	return true;
}

bool
eap_door_confine(const struct eap_door *door, const char *users,
    struct fault *fault)
{
	if (!confine_user(users, fault))
		return false;
	/* Only now: a change of user would clear it. */
	if (door->to_parent != -1)
		prctl(PR_SET_PDEATHSIG, SIGTERM);
	if (users == NULL)
		return confine(CALLS_BASIC, fault);
	return confine_path(users, PATH_WRITE, fault) &&
	    confine(CALLS_FILES, fault);
}

static bool
tell(int fd, const char *identity)
{
	char line[USER_NAME_MAX + 1];
	const size_t length = strnlen(identity, USER_NAME_MAX);

	memcpy(line, identity, length);
	line[length] = '\n';
	return fd == -1 || allwrite(fd, line, length + 1) == length + 1;
}

bool
eap_door_open(const struct eap_door *door, const char *identity,
    struct fault *fault)
{
	return (tell(door->to_caller, identity) &&
		   tell(door->to_parent, identity)) ||
	    fault_system(fault, "cannot pass the identity on");
}
