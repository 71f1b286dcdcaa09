/*
 * Ethernet frames in hexadecimal, on an interface.
 * usage: frames interface send frame ...
 *        frames interface watch	prints `ready`, then each that arrives
 */
#include <arpa/inet.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <net/if.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>

#include <skalibs/fmtscan.h>

#include "base/program.h"
#include "ppp/wire.h"

enum { FRAME_MAX = 1 << 16 };

static char frame[FRAME_MAX];

static void
send_frame(int fd, const char *hex)
{
	const size_t length = strlen(hex) / 2;

	if (length > sizeof frame ||
	    ucharn_scan(hex, frame, length) != strlen(hex))
		die(EXIT_USAGE, "not a frame: %s", hex);
	if (send(fd, frame, length, 0) == -1)
		die_system("cannot send");
}

/* The kernel takes a VLAN tag out of a frame, and tells of it on the side. */
static void
print_frame(size_t length, const struct tpacket_auxdata *side)
{
	for (size_t i = 0; i < length; i++) {
		if (i == ETHERNET_TYPE &&
		    side->tp_status & TP_STATUS_VLAN_VALID)
			printf("%04x%04x", side->tp_vlan_tpid,
			    side->tp_vlan_tci);
		printf("%02x", (uint8_t)frame[i]);
	}
	putchar('\n');
}

static void
watch(int fd)
{
	const int on = 1, room = 1 << 24;

	if (setsockopt(fd, SOL_PACKET, PACKET_AUXDATA, &on, sizeof on) == -1 ||
	    setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &room, sizeof room) ==
		-1 ||
	    setsockopt(fd, SOL_PACKET, PACKET_IGNORE_OUTGOING, &on,
		sizeof on) == -1)
		die_system("cannot set the socket up");
	puts("ready");
	while (fflush(stdout) == 0) {
		struct tpacket_auxdata side;
		char control[CMSG_SPACE(sizeof side)] = {0};
		struct msghdr message = {
		    .msg_iov = &(struct iovec){frame, sizeof frame},
		    .msg_iovlen = 1,
		    .msg_control = control,
		    .msg_controllen = sizeof control,
		};
		const ssize_t length = recvmsg(fd, &message, 0);

		if (length == -1)
			die_system("cannot receive");
		memcpy(&side, control + CMSG_LEN(0), sizeof side);
		print_frame((size_t)length, &side);
	}
}

int
main(int argc, char **argv)
{
	if (argc < 3)
		return EXIT_USAGE;

	const struct sockaddr_ll interface = {.sll_family = AF_PACKET,
	    .sll_protocol = htons(ETH_P_ALL),
	    .sll_ifindex = (int)if_nametoindex(argv[1])};
	const int fd = socket(AF_PACKET, SOCK_RAW, 0);

	if (interface.sll_ifindex == 0 || fd == -1 ||
	    bind(fd, (const struct sockaddr *)&interface, sizeof interface) ==
		-1)
		die_system("cannot use %s", argv[1]);
	if (strcmp(argv[2], "watch") == 0)
		watch(fd);
	for (int i = 3; i < argc; i++)
		send_frame(fd, argv[i]);
	return EXIT_DONE;
}
