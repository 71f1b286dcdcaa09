/* The packets and options that LCP, BCP and IPCP share (RFC 1661, 5 and 6). */
#ifndef PPP_PACKET_H
#define PPP_PACKET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum ppp_protocol {
	PPP_IP = 0x0021,
	PPP_BRIDGED = 0x0031,
	PPP_BPDU = 0x0201,
	PPP_IPCP = 0x8021,
	PPP_BCP = 0x8031,
	PPP_LCP = 0xc021, /* protocols from here up belong to the link itself */
	PPP_EAP = 0xc227
};

enum ppp_code {
	CONFIGURE_REQUEST = 1,
	CONFIGURE_ACK,
	CONFIGURE_NAK,
	CONFIGURE_REJECT,
	TERMINATE_REQUEST,
	TERMINATE_ACK,
	CODE_REJECT,
	/* LCP alone has these. */
	PROTOCOL_REJECT,
	ECHO_REQUEST,
	ECHO_REPLY,
	DISCARD_REQUEST
};

enum {
	PPP_DEFAULT_MRU = 1500,
	PPP_PACKET_HEADER = 4, /* code, identifier, length */
	PPP_OPTION_HEADER = 2, /* type, length */
	/* Every peer takes a packet of the default MRU, so none is longer. */
	PPP_DATA_MAX = PPP_DEFAULT_MRU - PPP_PACKET_HEADER
};

struct ppp_packet {
	uint8_t code, id;
	const uint8_t *data; /* follows the header, in the bytes parsed */
	size_t length;       /* of data, without padding */
};

struct ppp_option {
	uint8_t type;
	const uint8_t *value;
	size_t length; /* of value */
};

/* Options on their way out. Start it with a length of 0. */
struct ppp_options {
	size_t length;
	uint8_t bytes[PPP_DATA_MAX];
};

/* False if the Length field is too small, or claims more than there is. */
bool ppp_packet_parse(struct ppp_packet *, const uint8_t *, size_t);

/* Writes the packet with its header, and returns the whole length. */
size_t ppp_packet_format(uint8_t *out, const struct ppp_packet *);

/* Takes the option at *at, which starts as 0. False at the end or a flaw. */
bool ppp_option_next(const struct ppp_packet *, size_t *at,
    struct ppp_option *);

/* Is the data a list of options, with nothing left over? */
bool ppp_options_valid(const struct ppp_packet *);

/* Gets the first option of that type. */
bool ppp_option_find(const struct ppp_packet *, uint8_t type,
    struct ppp_option *);

/* Each appends an option, unless the list is full. */
void ppp_add_bytes(struct ppp_options *, uint8_t type, const uint8_t *, size_t);
void ppp_add_number(struct ppp_options *, uint8_t type, uint32_t, size_t width);

/* Reads and writes numbers of up to four bytes, in network order. */
uint32_t ppp_number(const uint8_t *, size_t width);
void ppp_put_number(uint8_t *out, uint32_t, size_t width);

#endif
