#include "message.h"

#include <errno.h>
#include <sys/socket.h>

/* Neither process waits for anything else, so this means real trouble. */
#define PATIENCE (10 * SECOND)

static const size_t header_bytes = offsetof(struct message, bytes);

bool
message_send(int socket, const struct message *message)
{
	const millis deadline = clock_now() + PATIENCE;

	while (send(socket, message, header_bytes + message->length,
		   MSG_DONTWAIT | MSG_NOSIGNAL) == -1)
		if (errno != EAGAIN || !wait_for(socket, POLLOUT, deadline))
			return false;
	return true;
}

bool
message_receive(int socket, struct message *message)
{
	const ssize_t got = recv(socket, message, sizeof *message, 0);

	return got >= (ssize_t)header_bytes &&
	    message->length == (size_t)got - header_bytes &&
	    message->length <= sizeof message->bytes;
}
