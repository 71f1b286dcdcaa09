/*
 * This machine's counters. They come by netlink, which unlike /sys always
 * speaks of the caller's own network namespace.
 */
#include <errno.h>
#include <linux/if.h>
#include <linux/if_link.h>
#include <linux/rtnetlink.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

#include <skalibs/djbunix.h>

#include "base/crc32c.h"
#include "base/number.h"
#include "base/text.h"
#include "base/words.h"
#include "poller.h"

enum {
	REPLY_BYTES = 32768,
	REPLY_SECONDS = 10,
	IP_COLUMNS_MAX = 64,
	MEGA = 1000000
};

/* RFC 2863's ifOperStatus. */
enum { UP = 1, DOWN, TESTING, UNKNOWN, DORMANT, NOT_PRESENT, LOWER_LAYER_DOWN };

static const uint8_t statuses[] = {[IF_OPER_UNKNOWN] = UNKNOWN,
    [IF_OPER_NOTPRESENT] = NOT_PRESENT,
    [IF_OPER_DOWN] = DOWN,
    [IF_OPER_LOWERLAYERDOWN] = LOWER_LAYER_DOWN,
    [IF_OPER_TESTING] = TESTING,
    [IF_OPER_DORMANT] = DORMANT,
    [IF_OPER_UP] = UP};

static bool
add_record(genalloc *records, const struct poll_record *record,
    struct fault *fault)
{
	return genalloc_append(struct poll_record, records, record) ||
	    fault_system(fault, "cannot hold the interfaces");
}

/* The number in an interface's file under /sys, or 0. */
static uint64_t
read_attribute(const char *name, const char *attribute)
{
	char path[2 * SERIES_NAME_BYTES], text[32] = "";
	uint64_t number = 0;

	snprintf(path, sizeof path, "/sys/class/net/%s/%s", name, attribute);
	if (openreadnclose(path, text, sizeof text - 1) > 0)
		number_parse(words_trim(text), 0, INT32_MAX, &number);
	return number;
}

/* Linux tells multicast from unicast only in what it receives. */
static void
take_statistics(struct poll_record *record, const void *data, size_t size)
{
	struct rtnl_link_stats64 stats = {0};

	memcpy(&stats, data, size < sizeof stats ? size : sizeof stats);
	const uint64_t multicast = stats.multicast < stats.rx_packets
	    ? stats.multicast
	    : stats.rx_packets;

	poll_set(record, POLL_IN_OCTETS, stats.rx_bytes, 64);
	poll_set(record, POLL_OUT_OCTETS, stats.tx_bytes, 64);
	poll_set(record, POLL_IN_UNICAST, stats.rx_packets - multicast, 64);
	poll_set(record, POLL_OUT_UNICAST, stats.tx_packets, 64);
	poll_set(record, POLL_IN_OTHER, multicast, 64);
	poll_set(record, POLL_OUT_OTHER, 0, 64);
	poll_set(record, POLL_IN_DISCARDS,
	    stats.rx_dropped + stats.rx_missed_errors, 64);
	poll_set(record, POLL_OUT_DISCARDS, stats.tx_dropped, 64);
}

/* Loopback and tunnels never say that they are up. */
static void
take_status(struct poll_record *record, uint8_t state, unsigned flags)
{
	uint8_t status = state < COUNT_OF(statuses) ? statuses[state] : UNKNOWN;

	if (status == UNKNOWN && (flags & IFF_RUNNING))
		status = UP;
	poll_set(record, POLL_STATUS, status, 32);
}

static struct poll_record
read_link(struct nlmsghdr *message)
{
	struct ifinfomsg *link = NLMSG_DATA(message);
	struct poll_record record = {.index = (uint64_t)link->ifi_index};
	long left = (long)IFLA_PAYLOAD(message);

	for (struct rtattr *item = IFLA_RTA(link); RTA_OK(item, left);
	     item = RTA_NEXT(item, left))
		if (item->rta_type == IFLA_IFNAME)
			poll_set_name(&record, RTA_DATA(item),
			    RTA_PAYLOAD(item));
		else if (item->rta_type == IFLA_STATS64)
			take_statistics(&record, RTA_DATA(item),
			    RTA_PAYLOAD(item));
		else if (item->rta_type == IFLA_OPERSTATE)
			take_status(&record, *(uint8_t *)RTA_DATA(item),
			    link->ifi_flags);
	if (read_attribute(record.name, "ifindex") == record.index)
		record.speed = read_attribute(record.name, "speed") * MEGA;
	return record;
}

static bool
read_replies(int fd, genalloc *records, struct fault *fault)
{
	static struct nlmsghdr reply[REPLY_BYTES / sizeof(struct nlmsghdr)];
	const millis deadline = clock_now() + REPLY_SECONDS * SECOND;

	for (long left; wait_for(fd, POLLIN, deadline) &&
	     (left = recv(fd, reply, sizeof reply, 0)) > 0;)
		for (struct nlmsghdr *message = reply; NLMSG_OK(message, left);
		     message = NLMSG_NEXT(message, left)) {
			if (message->nlmsg_type == NLMSG_DONE)
				return true;
			if (message->nlmsg_type == NLMSG_ERROR) {
				const struct nlmsgerr *why = NLMSG_DATA(
				    message);

				errno = -why->error;
				return false;
			}
			const struct poll_record record = read_link(message);
			if (!add_record(records, &record, fault))
				return false;
		}
	return false;
}

static bool
read_links(genalloc *records, struct fault *fault)
{
	const struct {
		struct nlmsghdr header;
		struct ifinfomsg link;
	} request = {.header = {.nlmsg_len = sizeof request,
			 .nlmsg_type = RTM_GETLINK,
			 .nlmsg_flags = NLM_F_REQUEST | NLM_F_DUMP}};
	const int fd =
	    socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_ROUTE);
	const bool done = fd != -1 &&
	    send(fd, &request, sizeof request, 0) != -1 &&
	    read_replies(fd, records, fault);

	if (fd != -1)
		fd_close(fd);
	return done ||
	    fault_system(fault, "cannot ask the kernel for its interfaces");
}

/* Or POLL_VARIABLES, for one that is not stored. */
static enum poll_variable
ip_variable(const char *name)
{
	if (strcmp(name, "ForwDatagrams") == 0)
		return POLL_FORWARDED;
	return strcmp(name, "InDiscards") == 0 ? POLL_IP_DISCARDS
					       : POLL_VARIABLES;
}

/* The file begins with a line of names and a line of their values. */
static void
read_ip_counters(struct poll_record *node)
{
	static struct text text;
	enum poll_variable columns[IP_COLUMNS_MAX];
	struct fault fault = {0};
	char *words[IP_COLUMNS_MAX];
	uint64_t number;

	if (!text_open(&text, "/proc/net/snmp", &fault))
		return;
	const size_t count = text_words(&text, words, COUNT_OF(words));
	for (size_t i = 0; i < count; i++)
		columns[i] = ip_variable(words[i]);
	if (text_words(&text, words, COUNT_OF(words)) == count)
		for (size_t i = 0; i < count; i++)
			if (columns[i] != POLL_VARIABLES &&
			    number_parse(words[i], 0, UINT64_MAX, &number))
				poll_set(node, columns[i], number, 64);
	text_close(&text);
}

/* A number that changes at each boot. */
static uint64_t
read_era(void)
{
	char id[64];
	const ssize_t n =
	    openreadnclose("/proc/sys/kernel/random/boot_id", id, sizeof id);

	return n > 0 ? crc32c_update(0, id, (size_t)n) : 0;
}

bool
read_kernel(genalloc *records, struct fault *fault)
{
	struct poll_record node = {.name = POLL_NODE_NAME};
	const uint64_t era = read_era();
	struct timespec up;

	if (!read_links(records, fault))
		return false;
	read_ip_counters(&node);
	if (clock_gettime(CLOCK_BOOTTIME, &up) == 0)
		poll_set(&node, POLL_UPTIME,
		    (uint64_t)up.tv_sec * POLL_TICKS +
			(uint64_t)up.tv_nsec / (1000000000 / POLL_TICKS),
		    64);
	if (!add_record(records, &node, fault))
		return false;
	for (size_t i = 0; i < poll_count(records); i++)
		poll_records(records)[i].era = era;
	return true;
}
