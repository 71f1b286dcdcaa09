/* A set of BCP's MAC types. {0} is the empty one. */
#ifndef PPP_MAC_TYPES_H
#define PPP_MAC_TYPES_H

#include <stdbool.h>
#include <stdint.h>

enum {
	MAC_TYPE_NONE = 0, /* reserved, so announcing only it refuses all */
	MAC_TYPE_ETHERNET = 1,
	MAC_TYPE_IMPLIED_MAX = 4, /* 1 to this, for one who announces nothing */
	MAC_TYPE_MAX = 255
};

struct mac_types {
	uint8_t bits[(MAC_TYPE_MAX + 1) / 8];
};

static inline bool
mac_types_has(const struct mac_types *types, uint8_t type)
{
	return (types->bits[type / 8] >> type % 8 & 1) != 0;
}

static inline void
mac_types_add(struct mac_types *types, uint8_t type)
{
	types->bits[type / 8] |= (uint8_t)(1 << type % 8);
}

static inline void
mac_types_remove(struct mac_types *types, uint8_t type)
{
	types->bits[type / 8] &= (uint8_t) ~(1 << type % 8);
}

#endif
