/* A plain bit set. */
#ifndef PCON_BITSET_H
#define PCON_BITSET_H

#include "base/host.h"

static inline size_t bitset_words(size_t bits)
{
    return (bits + 63) / 64;
}

static inline uint64_t *bitset_create(Host *host, size_t bits)
{
    return HOST_ARRAY(host, uint64_t, bitset_words(bits));
}

static inline bool bitset_has(const uint64_t *words, size_t bit)
{
    return (words[bit / 64] >> (bit % 64)) & 1;
}

static inline void bitset_add(uint64_t *words, size_t bit)
{
    words[bit / 64] |= UINT64_C(1) << (bit % 64);
}

static inline void bitset_remove(uint64_t *words, size_t bit)
{
    words[bit / 64] &= ~(UINT64_C(1) << (bit % 64));
}

/* Moves the items that are not in the set to the front, in their order, and counts them. */
static inline size_t bitset_keep_absent(const uint64_t *words, uint32_t *items, size_t count)
{
    size_t kept = 0;

    for (size_t i = 0; i < count; i++) {
        uint32_t item = items[i];

        items[kept] = item;
        kept += !bitset_has(words, item);
    }
    return kept;
}

/* Moves *bit on to the first that is not set, which must exist. */
static inline size_t bitset_next_absent(Host *host, const uint64_t *words, size_t *bit)
{
    while (bitset_has(words, *bit))
        *bit = host_loop_next(host, *bit);
    return *bit;
}

#endif
