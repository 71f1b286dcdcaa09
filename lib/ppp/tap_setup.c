#include <errno.h>
#include <fcntl.h>
#include <linux/if_tun.h>
#include <linux/sockios.h>
#include <net/if_arp.h>
#include <netinet/in.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>

#include <skalibs/djbunix.h>

#include "ppp/folder.h"
#include "ppp/tap.h"

#define TUN_DEVICE "/dev/net/tun"

static struct ifreq
about(const char *name)
{
	struct ifreq request = {0};

	snprintf(request.ifr_name, sizeof request.ifr_name, "%s", name);
	return request;
}

/* Any socket will carry a request about an interface. */
static bool
ask(unsigned request, struct ifreq *argument)
{
	const int fd = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);

	if (fd == -1)
		return false;
	const bool done = ioctl(fd, (uint16_t)request, argument) == 0;
	fd_close(fd);
	return done;
}

static bool
explain(enum tap_kind kind, const char *name, struct fault *fault)
{
	const char *mode = kind == TAP_ETHERNET ? "tap" : "tun";

	if (errno == EPERM)
		return fault_input(fault,
		    "no privilege for the device %s: run as root, or have root "
		    "do `ip tuntap add %s mode %s user USER` and set it up",
		    name, name, mode);
	if (errno == EINVAL)
		return fault_input(fault,
		    "%s exists, and is not a single-queue %s device", name,
		    mode);
	if (errno == EBUSY)
		return fault_set(fault, EXIT_SYSTEM,
		    "the device %s is in use by another process", name);
	return fault_system(fault, "cannot make the device %s", name);
}

static bool
attach(struct tap *tap, enum tap_kind kind, struct fault *fault)
{
	const unsigned long offloads = TUN_F_CSUM | TUN_F_TSO4 | TUN_F_TSO6;
	struct ifreq request = about(tap->name);

	request.ifr_flags = IFF_NO_PI | IFF_VNET_HDR |
	    (kind == TAP_ETHERNET ? IFF_TAP : IFF_TUN);
	if (ioctl(tap->fd, TUNSETIFF, &request) == -1)
		return explain(kind, tap->name, fault);
	/* A device that lasts keeps what its last user set. */
	if (ioctl(tap->fd, TUNSETVNETHDRSZ,
		&(int){sizeof(struct virtio_net_hdr)}) == -1 ||
	    ioctl(tap->fd, TUNSETOFFLOAD, offloads) == -1 ||
	    !tap_set_carrier(tap, false))
		return fault_system(fault, "cannot prepare %s", tap->name);
	return true;
}

static bool
identify(struct tap *tap, struct fault *fault)
{
	struct ifreq index = about(tap->name), address = index;

	if (!ask(SIOCGIFINDEX, &index) || !ask(SIOCGIFHWADDR, &address))
		return fault_system(fault, "cannot look up %s", tap->name);
	tap->index = (uint32_t)index.ifr_ifindex;
	memcpy(tap->address, address.ifr_hwaddr.sa_data, sizeof tap->address);
	return true;
}

static bool
bring_up(const char *name, struct fault *fault)
{
	struct ifreq request = about(name);

	if (!ask(SIOCGIFFLAGS, &request))
		return fault_system(fault, "cannot look up %s", name);
	if (request.ifr_flags & IFF_UP)
		return true;
	request.ifr_flags |= IFF_UP;
	return ask(SIOCSIFFLAGS, &request) ||
	    fault_system(fault, "cannot set %s up", name);
}

bool
tap_open(struct tap *tap, enum tap_kind kind, const char *name,
    struct fault *fault)
{
	if (!link_name_check(name, fault))
		return false;
	snprintf(tap->name, sizeof tap->name, "%s", name);
	tap->in.ethernet = tap->out.ethernet = kind == TAP_ETHERNET;
	tap->fd = open(TUN_DEVICE, O_RDWR | O_NONBLOCK | O_CLOEXEC);
	if (tap->fd == -1)
		return fault_system(fault, "cannot open %s, for the device %s",
		    TUN_DEVICE, name);
	if (attach(tap, kind, fault) && identify(tap, fault) &&
	    bring_up(name, fault))
		return true;
	fd_close(tap->fd);
	tap->fd = -1;
	return false;
}

bool
tap_set_mtu(const char *name, size_t mtu, struct fault *fault)
{
	struct ifreq request = about(name);

	if (ask(SIOCGIFMTU, &request) && (size_t)request.ifr_mtu == mtu)
		return true;
	request.ifr_mtu = (int)mtu;
	return ask(SIOCSIFMTU, &request) ||
	    fault_system(fault, "cannot set the MTU of %s to %zu", name, mtu);
}

bool
tap_set_mac(const char *name, const uint8_t address[6], struct fault *fault)
{
	struct ifreq request = about(name);

	request.ifr_hwaddr.sa_family = ARPHRD_ETHER;
	memcpy(request.ifr_hwaddr.sa_data, address, 6);
	return ask(SIOCSIFHWADDR, &request) ||
	    fault_system(fault, "cannot set the MAC address of %s", name);
}

bool
tap_join_bridge(const char *name, const char *bridge, struct fault *fault)
{
	struct ifreq request = about(bridge);

	if (if_nametoindex(bridge) == 0)
		return fault_input(fault,
		    "there is no bridge %s: make it with "
		    "`ip link add %s up type bridge`",
		    bridge, bridge);
	request.ifr_ifindex = (int)if_nametoindex(name);
	if (ask(SIOCBRADDIF, &request))
		return true;
	/* A device that lasts may be in it from the last time. */
	if (errno == EBUSY && ask(SIOCBRDELIF, &request) &&
	    ask(SIOCBRADDIF, &request))
		return true;
	if (errno == EINVAL)
		return fault_input(fault, "%s is in a bridge other than %s",
		    name, bridge);
	if (errno == EOPNOTSUPP)
		return fault_input(fault, "%s is not a bridge", bridge);
	return fault_system(fault, "cannot add %s to the bridge %s", name,
	    bridge);
}

static bool
set_address(const char *name, unsigned which, uint32_t address)
{
	const struct sockaddr_in given = {.sin_family = AF_INET,
	    .sin_addr = {htonl(address)}};
	struct ifreq request = about(name);

	memcpy(&request.ifr_addr, &given, sizeof given);
	return ask(which, &request);
}

bool
tap_set_addresses(const char *name, uint32_t local, uint32_t remote,
    struct fault *fault)
{
	if (set_address(name, SIOCSIFADDR, local) &&
	    (local == 0 || remote == 0 ||
		set_address(name, SIOCSIFDSTADDR, remote)))
		return true;
	return fault_system(fault, "cannot set the addresses of %s", name);
}
