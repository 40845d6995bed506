#include "base/heap.h"

#define ARITY 4

Heap heap_create(Host *host, size_t item_count)
{
    return (Heap){.host = host,
                  .places = HOST_ARRAY(host, uint32_t, item_count),
                  .place_stride = 1,
                  .owns_places = true};
}

Heap heap_create_among(Host *host, uint32_t *first_place, size_t item_bytes)
{
    return (Heap){
        .host = host, .places = first_place, .place_stride = item_bytes / sizeof(uint32_t)};
}

static inline uint32_t *place_of(const Heap *heap, uint32_t item)
{
    return &heap->places[item * heap->place_stride];
}

void heap_free(Heap *heap)
{
    host_free(heap->host, heap->entries);
    if (heap->owns_places)
        host_free(heap->host, heap->places);
}

void heap_clear(Heap *heap)
{
    FOR_RANGE (heap->host, i, 0, heap->count)
        *place_of(heap, heap->entries[i].item) = 0;
    heap->count = 0;
}

static inline void put(Heap *heap, size_t index, HeapEntry entry)
{
    heap->entries[index] = entry;
    *place_of(heap, entry.item) = (uint32_t)index + 1;
}

static void sift_up(Heap *heap, size_t index, HeapEntry entry)
{
    while (index > 0 && heap_precedes(entry, heap->entries[(index - 1) / ARITY])) {
        put(heap, index, heap->entries[(index - 1) / ARITY]);
        index = (index - 1) / ARITY;
    }
    put(heap, index, entry);
}

/* By arithmetic, since a branch here would be a coin toss. */
static inline size_t earlier_of(const HeapEntry *entries, size_t a, size_t b)
{
    return a ^ ((a ^ b) & -(size_t)heap_precedes(entries[b], entries[a]));
}

static void sift_down(Heap *heap, size_t index, HeapEntry entry)
{
    const HeapEntry *entries = heap->entries;

    while (index * ARITY + 1 < heap->count) {
        size_t first = index * ARITY + 1;
        size_t last = heap->count - 1;
        size_t least =
            earlier_of(entries, earlier_of(entries, first, lesser(first + 1, last)),
                       earlier_of(entries, lesser(first + 2, last), lesser(first + 3, last)));

        if (!heap_precedes(entries[least], entry))
            break;
        put(heap, index, entries[least]);
        index = least;
    }
    put(heap, index, entry);
}

void heap_set(Heap *heap, HeapEntry entry)
{
    size_t place = *place_of(heap, entry.item);

    if (place == 0) {
        HOST_RESERVE(heap->host, heap->entries, heap->capacity, heap->count + 1);
        sift_up(heap, heap->count++, entry);
    } else if (heap_precedes(entry, heap->entries[place - 1]))
        sift_up(heap, place - 1, entry);
    else
        sift_down(heap, place - 1, entry);
    host_work(heap->host, 2);
}

void heap_set_if_earlier(Heap *heap, HeapEntry entry)
{
    size_t place = *place_of(heap, entry.item);

    if (place == 0 || heap_precedes(entry, heap->entries[place - 1]))
        heap_set(heap, entry);
}

HeapEntry heap_pop(Heap *heap)
{
    HeapEntry least = heap->entries[0];

    *place_of(heap, least.item) = 0;
    if (--heap->count > 0)
        sift_down(heap, 0, heap->entries[heap->count]);
    host_work(heap->host, 8);
    return least;
}
