/* Who is calling. */
#ifndef BASE_PEER_H
#define BASE_PEER_H

enum { PEER_BYTES = 64 };

enum peer_kind { PEER_NO_SOCKET, PEER_LOCAL_SOCKET, PEER_NETWORK };

/*
 * Tells what fd is, and stores the caller's address: $TCPREMOTEIP, else the
 * far end of fd, else "".
 */
enum peer_kind peer_address(int fd, char address[PEER_BYTES]);

#endif
