#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/borrow.h"
#include "base/channel.h"
#include "base/child.h"
#include "base/tty.h"
#include "unit.h"

static struct channel channel;

/* Returns the far end. */
static int
connect_channel(void)
{
	int ends[2] = {-1, -1};

	CHECK(socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0);
	CHECK(channel_open(&channel, ends[0], ends[0]));
	return ends[1];
}

static void
a_bad_line_costs_only_itself(void)
{
	static const char sent[] = "123456\r\n1234567\r\na\0b\nlf\nhalf";
	const int far = connect_channel();
	char line[8];

	CHECK_NUMBER(write(far, sent, sizeof sent - 1), sizeof sent - 1);
	CHECK_NUMBER(channel_read_line(&channel, line, 8, NEVER), CHANNEL_OK);
	CHECK_STRING(line, "123456");
	CHECK_NUMBER(channel_read_line(&channel, line, 8, NEVER),
	    CHANNEL_TOO_LONG);
	CHECK_NUMBER(channel_read_line(&channel, line, 8, NEVER),
	    CHANNEL_HAS_NUL);
	CHECK_NUMBER(channel_read_line(&channel, line, 8, NEVER), CHANNEL_OK);
	CHECK_STRING(line, "lf");
	CHECK_NUMBER(channel_read_line(&channel, line, 8, clock_now() + 20),
	    CHANNEL_TIMEOUT);
	close(far);
	CHECK_NUMBER(channel_read_line(&channel, line, 8, NEVER), CHANNEL_END);
}

static void
a_peer_that_never_reads_times_out(void)
{
	static const char block[1 << 22];

	connect_channel();
	CHECK(!channel_write(&channel, block, sizeof block, clock_now() + 20));
	CHECK_NUMBER(errno, ETIMEDOUT);
}

static pid_t
start_shell(const char *script, int out, struct fault *fault)
{
	const char *const argv[] = {"sh", "-c", script, NULL};
	const char *const environment[] = {"GIVEN=a=$(b)", "HOME", NULL};
	const struct child_setup setup = {argv, environment, CHILD_DEV_NULL,
	    out, CHILD_OWN_GROUP};

	return child_start(&setup, fault);
}

static void
a_child_gets_its_environment_and_reports_its_status(void)
{
	struct fault fault = {0};
	const pid_t pid = start_shell("echo \"$GIVEN ${HOME-unset}\"; exit 7",
	    connect_channel(), &fault);
	char line[32];
	int status = 0;

	CHECK_NUMBER(channel_read_line(&channel, line, 32, NEVER), CHANNEL_OK);
	CHECK_STRING(line, "a=$(b) unset");
	CHECK(child_wait(pid, NEVER, &status) && WEXITSTATUS(status) == 7);
}

static void
a_missing_or_hung_child_is_reported(void)
{
	const char *const argv[] = {"/no/such", NULL};
	struct fault fault = {0};
	const pid_t pid = start_shell("sleep 60", CHILD_DEV_NULL, &fault);
	int status = 0;

	if (!CHECK(pid > 0))
		return;
	CHECK(!child_wait(pid, clock_now() + 20, &status));
	CHECK(kill(-pid, SIGKILL) == 0 && child_wait(pid, NEVER, &status));
	CHECK_NUMBER(child_start(&(struct child_setup){.argv = argv}, &fault),
	    -1);
	CHECK_STRING(fault.text,
	    "cannot run /no/such: No such file or directory");
}

static void
a_status_survives_an_ignored_sigchld(void)
{
	struct fault fault = {0};
	int status = 0;

	signal(SIGCHLD, SIG_IGN);
	const pid_t pid = start_shell("exit 7", CHILD_DEV_NULL, &fault);
	CHECK(child_wait(pid, NEVER, &status) && WEXITSTATUS(status) == 7);
}

static void
a_line_gets_its_modes_back(void)
{
	const int master = posix_openpt(O_RDWR | O_NOCTTY);
	struct termios before = {0}, now = {0};
	struct fault fault = {0};

	CHECK(unlockpt(master) == 0 && tcgetattr(master, &before) == 0);
	const int fd = tty_open(ptsname(master), 300, &fault);
	CHECK(tcgetattr(fd, &now) == 0 && cfgetospeed(&now) == B300);
	CHECK_NUMBER(write(fd, "last words", 10), 10);
	borrow_give_back();
	CHECK(tcgetattr(fd, &now) == 0 && now.c_lflag == before.c_lflag);
	CHECK_NUMBER(cfgetospeed(&now), cfgetospeed(&before));
}

int
main(void)
{
	RUN(a_bad_line_costs_only_itself);
	RUN(a_peer_that_never_reads_times_out);
	RUN(a_child_gets_its_environment_and_reports_its_status);
	RUN(a_missing_or_hung_child_is_reported);
	RUN(a_status_survives_an_ignored_sigchld);
	RUN(a_line_gets_its_modes_back);
	return finish();
}
