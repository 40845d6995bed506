#include "base/slab_pool.h"

static void push(SlabLink **list, SlabLink *link)
{
    link->next = *list;
    *list = link;
}

void slab_pool_add(Host *host, SlabPool *pool, size_t count, size_t item_bytes)
{
    size_t alignment = lesser(item_bytes & -item_bytes, MAX_ITEM_ALIGNMENT);
    SlabLink *slab = host_array(host, alignment + count * item_bytes, 1);
    char *items = (char *)slab + alignment - (uintptr_t)slab % alignment;

    push(&pool->slabs, slab);
    pool->slab_bytes += count * item_bytes;
    do
        slab_pool_give(pool, items + --count * item_bytes);
    while (count > 0);
}

void *slab_pool_take(Host *host, SlabPool *pool, size_t item_bytes)
{
    if (!pool->free_items)
        slab_pool_add(host, pool, host_slab_bytes(pool->slab_bytes, item_bytes) / item_bytes,
                      item_bytes);

    SlabLink *item = pool->free_items;

    pool->free_items = item->next;
    prefetch_for_writing(item->next);
    return item;
}

void slab_pool_give(SlabPool *pool, void *item)
{
    push(&pool->free_items, item);
}

void slab_pool_free(Host *host, SlabPool *pool)
{
    while (pool->slabs) {
        SlabLink *slab = pool->slabs;

        pool->slabs = slab->next;
        host_free(host, slab);
        host_poll(host);
    }
    *pool = (SlabPool){0};
}
