#include "base/tty.h"

#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#include <skalibs/allreadwrite.h>

#include "base/borrow.h"

static const struct {
	uint32_t baud;
	speed_t code;
} speeds[] = {{110, B110}, {300, B300}, {600, B600}, {1200, B1200},
    {2400, B2400}, {4800, B4800}, {9600, B9600}, {19200, B19200},
    {38400, B38400}, {57600, B57600}, {115200, B115200}, {230400, B230400},
    {460800, B460800}, {500000, B500000}, {921600, B921600},
    {1000000, B1000000}, {1500000, B1500000}, {2000000, B2000000},
    {3000000, B3000000}, {4000000, B4000000}};

static bool
set_speed(struct termios *modes, uint32_t baud)
{
	for (size_t i = 0; i < COUNT_OF(speeds); i++)
		if (speeds[i].baud == baud)
			return cfsetispeed(modes, speeds[i].code) == 0 &&
			    cfsetospeed(modes, speeds[i].code) == 0;
	return false;
}

bool
tty_raw(int fd, uint32_t baud, struct fault *fault)
{
	struct termios modes;

	if (!borrow_terminal(fd, &modes))
		return fault_system(fault, "cannot read the line's modes");
	cfmakeraw(&modes);
	modes.c_iflag &= ~(tcflag_t)(IXOFF | IXANY);
	modes.c_cflag |= CREAD;
	if (baud != 0 && !set_speed(&modes, baud))
		return fault_input(fault,
		    "%" PRIu32 " is not a standard speed, such as 9600", baud);
	if (tcsetattr(fd, TCSANOW, &modes) == -1)
		return fault_system(fault, "cannot set the line's modes");
	return true;
}

int
tty_open(const char *path, uint32_t baud, struct fault *fault)
{
	const int fd = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);

	if (fd == -1) {
		fault_system(fault, "cannot open %s", path);
		return -1;
	}
	if (!isatty(fd))
		fault_input(fault, "%s is not a terminal", path);
	else if (tty_raw(fd, baud, fault))
		return fd;
	close(fd);
	return -1;
}

static bool
read_answer(int fd, char *answer, size_t size, struct fault *fault)
{
	size_t length = 0;
	char c = 0;

	/* Take the whole line, lest the rest of a secret reach the shell. */
	for (; fd_read(fd, &c, 1) == 1 && c != '\n'; length++)
		if (length < size)
			answer[length] = c;
	if (c != '\n')
		return fault_input(fault, "no answer on the terminal");
	if (length >= size)
		return fault_input(fault, "the answer is over %zu bytes",
		    size - 1);
	answer[length] = '\0';
	return true;
}

/* A terminal in canonical mode is ready only once it has a whole line. */
static bool
await_answer(int fd, int watched, millis deadline, struct fault *fault)
{
	struct pollfd fds[] = {{.fd = fd, .events = POLLIN}, {.fd = watched}};

	if (wait_until(fds, COUNT_OF(fds), deadline) > 0 && fds[0].revents != 0)
		return true;
	allwrite(fd, "\n", 1);
	return fault_set(fault, EXIT_NO, "the answer came too late");
}

bool
tty_ask(const char *prompt, bool echo, char *answer, size_t size,
    struct fault *fault)
{
	return tty_ask_until(prompt, echo, answer, size, -1, NEVER, fault);
}

bool
tty_ask_until(const char *prompt, bool echo, char *answer, size_t size,
    int watched, millis deadline, struct fault *fault)
{
	static int fd = -1; /* stays open, since it is borrowed */
	struct termios before, asking;

	if (fd == -1)
		fd = open("/dev/tty", O_RDWR | O_CLOEXEC);
	if (fd == -1 || !borrow_terminal(fd, &before))
		return fault_input(fault, "there is no terminal to ask on");
	asking = before;
	asking.c_iflag |= ICRNL;
	/* After ^Z and fg, the shell would have left echo on. */
	asking.c_cc[VSUSP] = _POSIX_VDISABLE;
	asking.c_lflag &= ~(tcflag_t)ECHO;
	asking.c_lflag |= ICANON | ISIG | (echo ? ECHO : ECHONL);
	if (tcsetattr(fd, TCSANOW, &asking) == -1)
		return fault_system(fault, "cannot set the terminal's modes");
	allwrite(fd, prompt, strlen(prompt));
	const bool answered = await_answer(fd, watched, deadline, fault) &&
	    read_answer(fd, answer, size, fault);
	/* Half a secret must not be left for the shell. */
	tcsetattr(fd, answered ? TCSANOW : TCSAFLUSH, &before);
	return answered;
}
