/* Reading and copying a few bytes without a call. */
#ifndef PCON_BYTES_H
#define PCON_BYTES_H

#include <stdint.h>
#include <string.h>

static inline uint64_t load_bytes(const unsigned char *bytes, size_t count)
{
    uint64_t word = 0;

    memcpy(&word, bytes, count);
    return word;
}

static inline void copy_both_ends(char *to, const char *from, size_t count, size_t width)
{
    memcpy(to, from, width);
    memcpy(to + count - width, from + count - width, width);
}

/* memcpy, for a count that is mostly small but not a constant. */
static inline void copy_bytes(void *to, const void *from, size_t count)
{
    if (count < 4 || count > 32)
        memcpy(to, from, count);
    else if (count >= 16)
        copy_both_ends(to, from, count, 16);
    else if (count >= 8)
        copy_both_ends(to, from, count, 8);
    else
        copy_both_ends(to, from, count, 4);
}

#endif
