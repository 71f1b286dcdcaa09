#include "base/net.h"

#include <errno.h>
#include <netdb.h>
#include <string.h>
#include <sys/socket.h>

#include <skalibs/djbunix.h>

#include "base/number.h"

static bool
copy_part(char *out, size_t size, const char *part, size_t length)
{
	if (length == 0 || length >= size)
		return false;
	memcpy(out, part, length);
	out[length] = '\0';
	return true;
}

bool
endpoint_parse(struct endpoint *endpoint, const char *text, const char *port,
    struct fault *fault)
{
	const char *host = text, *rest = strchr(text, ':');
	size_t length;
	uint64_t number;

	if (text[0] == '[' && strchr(text, ']') != NULL) {
		length = strcspn(++host, "]");
		rest = host + length + 1;
	} else {
		if (rest == NULL || strchr(rest + 1, ':') != NULL)
			rest = text + strlen(text);
		length = (size_t)(rest - host);
	}
	if (*rest != '\0')
		port = *rest == ':' ? rest + 1 : NULL;
	if (port == NULL ||
	    !copy_part(endpoint->host, sizeof endpoint->host, host, length) ||
	    !copy_part(endpoint->port, sizeof endpoint->port, port,
		strlen(port)))
		return fault_input(fault, "%s: not host:port or [address]:port",
		    text);
	if (port[strspn(port, "0123456789")] == '\0' &&
	    !number_parse(port, 1, UINT16_MAX, &number))
		return fault_input(fault, "%s: a port is from 1 to 65535",
		    text);
	return true;
}

static bool
finish_connecting(int fd, millis deadline)
{
	int error = 0;
	socklen_t size = sizeof error;

	if (!wait_for(fd, POLLOUT, deadline) ||
	    getsockopt(fd, SOL_SOCKET, SO_ERROR, &error, &size) == -1)
		return false;
	errno = error;
	return error == 0;
}

static int
connect_one(const struct addrinfo *to, millis deadline)
{
	const int fd = socket(to->ai_family,
	    to->ai_socktype | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);

	if (fd == -1 || connect(fd, to->ai_addr, to->ai_addrlen) == 0 ||
	    (errno == EINPROGRESS && finish_connecting(fd, deadline)))
		return fd;
	fd_close(fd);
	return -1;
}

static struct addrinfo *
look_up(const struct endpoint *endpoint, int type, struct fault *fault)
{
	const struct addrinfo wanted = {.ai_socktype = type};
	struct addrinfo *found;
	const int error =
	    getaddrinfo(endpoint->host, endpoint->port, &wanted, &found);

	if (error == 0)
		return found;
	fault_set(fault, error == EAI_SERVICE ? EXIT_USAGE : EXIT_SYSTEM,
	    "cannot find %s port %s: %s", endpoint->host, endpoint->port,
	    gai_strerror(error));
	return NULL;
}

static void
cannot_connect(const struct endpoint *endpoint, struct fault *fault)
{
	fault_system(fault, "cannot connect to %s port %s", endpoint->host,
	    endpoint->port);
}

int
net_connect(const struct endpoint *endpoint, int type, millis deadline,
    struct fault *fault)
{
	struct addrinfo *found = look_up(endpoint, type, fault);
	int fd = -1;

	if (found == NULL)
		return -1;
	for (const struct addrinfo *to = found; to && fd == -1;
	     to = to->ai_next) {
		const millis half_left = (deadline - clock_now()) / 2;

		fd = connect_one(to, deadline - (to->ai_next ? half_left : 0));
	}
	if (fd == -1)
		cannot_connect(endpoint, fault);
	freeaddrinfo(found);
	return fd;
}

size_t
net_datagram_sockets(const struct endpoint *endpoint, int *fds, size_t most,
    struct fault *fault)
{
	struct addrinfo *found = look_up(endpoint, SOCK_DGRAM, fault);
	size_t count = 0;

	if (found == NULL)
		return 0;
	for (const struct addrinfo *to = found; to && count < most;
	     to = to->ai_next)
		if ((fds[count] = connect_one(to, NEVER)) != -1)
			count++;
	if (count == 0)
		cannot_connect(endpoint, fault);
	freeaddrinfo(found);
	return count;
}
