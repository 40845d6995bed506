/* Items of one size, cut from slabs and reused once given back. A pool starts as all zeros. */
#ifndef PCON_SLAB_POOL_H
#define PCON_SLAB_POOL_H

#include "base/host.h"

/* Items are aligned to each power of two that divides their size, up to this. */
#define MAX_ITEM_ALIGNMENT 128

typedef struct SlabLink {
    struct SlabLink *next;
} SlabLink;

typedef struct SlabPool {
    SlabLink *free_items;
    SlabLink *slabs;
    size_t slab_bytes; /* of all slabs */
} SlabPool;

/* `item_bytes` is a multiple of 8, and the same in every call. The item is not zeroed. */
void *slab_pool_take(Host *host, SlabPool *pool, size_t item_bytes);

/* Adds a slab of just so many items, one at least, where the need is known. */
void slab_pool_add(Host *host, SlabPool *pool, size_t count, size_t item_bytes);

/* Overwrites the item's first word. The rest stays as it is until the next slab_pool_take. */
void slab_pool_give(SlabPool *pool, void *item);

/* Frees all items, given back or not. */
void slab_pool_free(Host *host, SlabPool *pool);

#endif
