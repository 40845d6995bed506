/* A four-way min-heap over the items 0 to n-1, whose keys can change. */
#ifndef PCON_HEAP_H
#define PCON_HEAP_H

#include "base/host.h"

/* Ordered by key, then by the latest stamp, then by the smallest item. */
typedef struct HeapEntry {
    uint64_t key;
    uint32_t stamp;
    uint32_t item;
} HeapEntry;

typedef struct Heap {
    Host *host;
    HeapEntry *entries; /* entries[0] is the least */
    size_t count;
    size_t capacity;
    uint32_t *places; /* each item's index plus one, or 0 */
    size_t place_stride;
    bool owns_places;
} Heap;

Heap heap_create(Host *host, size_t item_count);

/* Keeps its places in a zeroed field of the caller's own array, which spares a cache miss. */
Heap heap_create_among(Host *host, uint32_t *first_place, size_t item_bytes);
void heap_free(Heap *heap);
void heap_clear(Heap *heap);

/* Inserts the entry's item, or moves it. */
void heap_set(Heap *heap, HeapEntry entry);

/* The same, but never moves it back. */
void heap_set_if_earlier(Heap *heap, HeapEntry entry);
HeapEntry heap_pop(Heap *heap);

static inline bool heap_precedes(HeapEntry a, HeapEntry b)
{
    /* As one wide comparison, this needs no branch. */
    return ((unsigned __int128)a.key << 64 | (uint64_t)~a.stamp << 32 | a.item) <
           ((unsigned __int128)b.key << 64 | (uint64_t)~b.stamp << 32 | b.item);
}

#endif
