#include "base/peer.h"

#include <arpa/inet.h>
#include <errno.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

enum peer_kind
peer_address(int fd, char address[PEER_BYTES])
{
	const char *given = getenv("TCPREMOTEIP");
	union {
		struct sockaddr any;
		struct sockaddr_in v4;
		struct sockaddr_in6 v6;
	} far = {0};
	socklen_t size = sizeof far;

	address[0] = '\0';
	if (given != NULL)
		strncat(address, given, PEER_BYTES - 1);
	/* A caller that has hung up already was a caller all the same. */
	if (getpeername(fd, &far.any, &size) == -1)
		return errno == ENOTCONN ? PEER_NETWORK : PEER_NO_SOCKET;
	if (far.any.sa_family == AF_UNIX)
		return PEER_LOCAL_SOCKET;
	if (given == NULL && far.any.sa_family == AF_INET)
		inet_ntop(AF_INET, &far.v4.sin_addr, address, PEER_BYTES);
	if (given == NULL && far.any.sa_family == AF_INET6)
		inet_ntop(AF_INET6, &far.v6.sin6_addr, address, PEER_BYTES);
	return PEER_NETWORK;
}
