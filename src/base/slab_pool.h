/* Items of one size, cut from slabs and reused once given back. A pool starts as all zeros. */
#ifndef PCON_SLAB_POOL_H
#define PCON_SLAB_POOL_H

#include "base/host.h"

typedef struct PoolLink {
    struct PoolLink *next;
} PoolLink;

typedef struct Pool {
    PoolLink *free_items;
    PoolLink *slabs;
    size_t slab_bytes; /* of all slabs */
} Pool;

/* `item_bytes` is a multiple of 8, and the same in every call. The item is not zeroed. */
void *pool_take(Host *host, Pool *pool, size_t item_bytes);

/* Overwrites the item's first word. The rest stays as it is until the next pool_take. */
void pool_give(Pool *pool, void *item);

/* Frees all items, given back or not. */
void pool_free(Host *host, Pool *pool);

#endif
