#include "ppp/tcpip.h"

#include <arpa/inet.h>
#include <linux/if_ether.h>
#include <string.h>

/* The IP version that the link layer gives, or 0. */
static unsigned
find_ip(const uint8_t *frame, size_t length, bool ethernet, size_t *ip)
{
	size_t type = ETHERNET_TYPE;

	*ip = 0;
	if (!ethernet)
		return length > 0 ? frame[0] >> 4 : 0;
	while (type + 2 <= length && wire_is_tag(frame + type))
		type += ETHERNET_TAG;
	*ip = type + 2;
	if (*ip > length)
		return 0;
	if (wire_get16(frame + type) == ETH_P_IP)
		return 4;
	return wire_get16(frame + type) == ETH_P_IPV6 ? 6 : 0;
}

bool
tcpip_locate(struct tcpip_layout *at, const uint8_t *frame, size_t length,
    bool ethernet, size_t tcp)
{
	const unsigned version = find_ip(frame, length, ethernet, &at->ip);

	if (version != 4 && version != 6)
		return false;
	at->ip6 = version == 6;

	const size_t earliest = at->ip + (at->ip6 ? IP6_HEADER : IP4_HEADER);
	at->tcp = tcp != 0 ? tcp : earliest;
	if (at->tcp < earliest || at->tcp + TCP_HEADER > length ||
	    frame[at->ip] >> 4 != version)
		return false;
	if (!at->ip6 && at->ip + 4 * (size_t)(frame[at->ip] & 0xf) != at->tcp)
		return false;
	at->payload = at->tcp + 4 * (size_t)(frame[at->tcp + TCP_OFFSET] >> 4);
	return at->payload >= at->tcp + TCP_HEADER && at->payload <= length;
}

static uint16_t
fold(uint64_t sum)
{
	sum = (sum >> 32) + (sum & UINT32_MAX);
	sum = (sum >> 16) + (sum & UINT16_MAX);
	sum = (sum >> 16) + (sum & UINT16_MAX);
	return (uint16_t)((sum >> 16) + sum);
}

/* The sum is the same in either byte order, so this adds in the machine's. */
uint16_t
tcpip_sum(uint32_t sum, const uint8_t *bytes, size_t length)
{
	/* Separate lanes, which a compiler turns into vector additions. */
	uint64_t lanes[2] = {0}, highs[2] = {0}, words[2], rest = sum;
	size_t at = 0;

	for (; at + sizeof words <= length; at += sizeof words) {
		memcpy(words, bytes + at, sizeof words);
		for (size_t i = 0; i < 2; i++) {
			lanes[i] += words[i] & UINT32_MAX;
			highs[i] += words[i] >> 32;
		}
	}
	for (; at + 2 <= length; at += 2)
		rest += wire_get16(bytes + at);
	if (at < length)
		rest += (uint64_t)bytes[at] << 8;
	return fold(
	    rest + ntohs(fold(lanes[0] + lanes[1] + highs[0] + highs[1])));
}

void
tcpip_set_length(const struct tcpip_layout *at, uint8_t *frame, size_t length)
{
	uint8_t *ip = frame + at->ip;

	if (at->ip6) {
		wire_put16(ip + IP6_LENGTH,
		    (uint16_t)(length - at->ip - IP6_HEADER));
		return;
	}
	wire_put16(ip + IP4_LENGTH, (uint16_t)(length - at->ip));
	wire_put16(ip + IP4_CHECKSUM, 0);
	wire_put16(ip + IP4_CHECKSUM,
	    (uint16_t)~tcpip_sum(0, ip, at->tcp - at->ip));
}
