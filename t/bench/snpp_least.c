/*
 * The least that an honest gateway must do: five replies, and one synced write
 * into the file `least`, which exists. It checks and confines nothing.
 */
#include <fcntl.h>
#include <unistd.h>

enum { SEND = 2, QUIT = 3 }; /* of the commands, counted from 0 */

int
main(void)
{
	static const char reply[] = "250 OK\r\n";
	const int spool = open("least", O_WRONLY);
	char line[1024] = "";

	for (int command = 0;; command++) {
		if (write(STDOUT_FILENO, reply, sizeof reply - 1) == -1)
			return 1;
		if (command > QUIT)
			return 0;
		if (read(STDIN_FILENO, line, sizeof line) <= 0)
			return 1;
		if (command == SEND &&
		    (write(spool, line, sizeof line) == -1 ||
			fdatasync(spool) == -1))
			return 1;
	}
}
