/* Numbers in network order, at any alignment, and Ethernet's header. */
#ifndef PPP_WIRE_H
#define PPP_WIRE_H

#include <stdbool.h>
#include <stdint.h>

enum {
	ETHERNET_SOURCE = 6,
	ETHERNET_TYPE = 12,
	ETHERNET_HEADER = 14,
	ETHERNET_TAG = 4
};

static inline uint16_t
wire_get16(const uint8_t *at)
{
	return (uint16_t)(at[0] << 8 | at[1]);
}

static inline uint32_t
wire_get32(const uint8_t *at)
{
	return (uint32_t)wire_get16(at) << 16 | wire_get16(at + 2);
}

static inline void
wire_put16(uint8_t *at, uint16_t value)
{
	at[0] = (uint8_t)(value >> 8);
	at[1] = (uint8_t)value;
}

static inline void
wire_put32(uint8_t *at, uint32_t value)
{
	wire_put16(at, (uint16_t)(value >> 16));
	wire_put16(at + 2, (uint16_t)value);
}

/* Whether a type field starts an 802.1Q or an 802.1ad tag. */
static inline bool
wire_is_tag(const uint8_t *type)
{
	return wire_get16(type) == 0x8100 || wire_get16(type) == 0x88a8;
}

#endif
