/* A quick salted hash of bytes, for tables in memory. It is not cryptographic. */
#ifndef PCON_HASH_H
#define PCON_HASH_H

#include "base/bytes.h"

static inline uint64_t fold_product(uint64_t a, uint64_t b)
{
    unsigned __int128 product = (unsigned __int128)a * b;

    return (uint64_t)product ^ (uint64_t)(product >> 64);
}

/* The last two words may overlap, so that no byte past the end is read. Use the high bits. */
static inline uint64_t hash_of_bytes(const void *start, size_t count, uint64_t salt)
{
    const unsigned char *bytes = start;
    const unsigned char *end = bytes + count;
    uint64_t odd = UINT64_C(0x9e3779b97f4a7c15);
    uint64_t state = (salt + count) * odd;
    uint64_t first = 0;
    uint64_t second = 0;

    for (; end - bytes > 16; bytes += 16)
        state = fold_product(load_bytes(bytes, 8) ^ salt, load_bytes(bytes + 8, 8) ^ state);
    if (count >= 8) {
        first = load_bytes(end - (count < 16 ? count : 16), 8);
        second = load_bytes(end - 8, 8);
    } else if (count >= 4) {
        first = load_bytes(bytes, 4);
        second = load_bytes(end - 4, 4);
    } else if (count > 0)
        first = bytes[0] | bytes[count / 2] << 8 | end[-1] << 16;
    return fold_product(first ^ salt, second ^ state) * odd;
}

#endif
