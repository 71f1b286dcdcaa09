/* The checksum of stored formats: CRC-32C (RFC 3720, appendix B.4). */
#ifndef BASE_CRC32C_H
#define BASE_CRC32C_H

#include <stddef.h>
#include <stdint.h>

/* Start with 0; pass a result back in to go on. */
uint32_t crc32c_update(uint32_t crc, const void *, size_t);

/* The versions that it chooses from. */
uint32_t crc32c_plain(uint32_t crc, const uint8_t *, size_t);
uint32_t crc32c_x86(uint32_t crc, const uint8_t *, size_t);

#endif
