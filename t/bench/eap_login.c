/* Calls a server again and again, and prints the calls a second. */
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

#include <skalibs/allreadwrite.h>
#include <skalibs/djbunix.h>

#include "base/net.h"
#include "base/program.h"
#include "eap/peer.h"

static const struct program program = {"eap_login",
    "[-u users] [-n calls] host:port",
    "Logs in by MD5-Challenge as user1 to userN, whose secrets are secret1 and so on,\n"
    "and waits for the server to hang up. Without -u, it only waits.\n"};

static void
receive(int fd, struct eap_packet *packet)
{
	const ssize_t n =
	    fd_read(fd, (char *)packet->bytes, sizeof packet->bytes);

	if (n < EAP_HEADER_BYTES ||
	    eap_claimed_length(packet->bytes) != (size_t)n)
		die(EXIT_NO, "the server did not send one packet");
	packet->length = (size_t)n;
}

static void
log_in(int fd, unsigned user)
{
	char name[32], secret[32];
	struct eap_packet packet;
	struct eap_peer peer;

	snprintf(name, sizeof name, "user%u", user);
	snprintf(secret, sizeof secret, "secret%u", user);
	eap_peer_start(&peer, name, EAP_MD5);
	for (;;) {
		receive(fd, &packet);
		enum eap_peer_step step = eap_peer_receive(&peer, &packet);

		if (step == EAP_PEER_ANSWER)
			step = eap_peer_answer(&peer, secret);
		if (step == EAP_PEER_SUCCESS)
			return;
		if (step != EAP_PEER_SEND)
			die(EXIT_NO, "%s was not let in", name);
		allwrite(fd, (char *)peer.response.bytes, peer.response.length);
	}
}

int
main(int argc, char **argv)
{
	unsigned users = 0, calls = 500;
	struct arguments arguments;
	struct fault fault = {0};
	struct endpoint server;
	char byte;

	program_start(&program, &arguments, argc, argv);
	for (int letter; (letter = option_next(&arguments, "u:n:")) != 0;)
		*(letter == 'u' ? &users : &calls) =
		    (unsigned)option_number(&arguments, 1, 1000000);
	if (!endpoint_parse(&server, operand_required(&arguments, "server"),
		NULL, &fault))
		die_fault(&fault);

	const millis start = clock_now();
	for (unsigned i = 0; i < calls; i++) {
		const int fd = net_connect(&server, SOCK_STREAM, NEVER, &fault);

		if (fd == -1)
			die_fault(&fault);
		ndelay_off(fd);
		if (users > 0)
			log_in(fd,
			    1 + i * 7919 % users); /* all over the store */
		while (fd_read(fd, &byte, 1) > 0)
			continue;
		close(fd);
	}
	printf("%.0f\n", calls * 1000.0 / (double)(clock_now() - start));
	return program_finish(EXIT_DONE);
}
