/*
 * A bucket queue whose buckets are stacks. Nothing is ever taken out of the middle, so a push
 * touches no other vertex. The caller skips the entries that are out of date, or has them dropped.
 */
#ifndef PCON_BUCKET_STACKS_H
#define PCON_BUCKET_STACKS_H

#include "base/bitset.h"
#include "base/slab_pool.h"
#include "graph/graph.h"

#define CHUNK_VERTICES 30

typedef struct StackChunk {
    struct StackChunk *below;
    Vertex vertices[CHUNK_VERTICES];
} StackChunk;

/* All chunks but the top one are full. An emptied stack keeps that, since most refill at once. */
typedef struct BucketStack {
    StackChunk *top;
    size_t room; /* in the top chunk, which fills from its end */
} BucketStack;

typedef struct BucketStacks {
    Host *host;
    BucketStack *stacks;
    size_t count;
    size_t least;         /* all buckets below it are empty */
    uint64_t *used;       /* a bit for each bucket with entries, and one for `count` */
    uint64_t *used_words; /* a bit for each word of `used` that may not be zero */
    SlabPool chunks;
    size_t chunk_count;
    size_t chunk_limit;
} BucketStacks;

/* For a peel of this graph. */
BucketStacks bucket_stacks_create(Host *host, const Graph *graph, size_t count);
void bucket_stacks_free(BucketStacks *queue);

/* Moves the entries that are up to date to the front, in their order, and counts them. */
typedef size_t (*EntryFilter)(const void *context, size_t bucket, Vertex *entries, size_t count);
void bucket_stacks_filter(BucketStacks *queue, EntryFilter filter, const void *context);

static inline bool bucket_stacks_are_bloated(const BucketStacks *queue)
{
    return queue->chunk_count > queue->chunk_limit;
}

/* The rare steps of the functions below. */
void bucket_stacks_add_chunk(BucketStacks *queue, BucketStack *stack);
void bucket_stacks_drop_chunk(BucketStacks *queue, BucketStack *stack);

static inline void bucket_stacks_push(BucketStacks *queue, size_t bucket, Vertex v)
{
    BucketStack *stack = &queue->stacks[bucket];

    if (__builtin_expect(stack->room == 0, 0))
        bucket_stacks_add_chunk(queue, stack);
    stack->top->vertices[--stack->room] = v;
    bitset_add(queue->used, bucket);
    bitset_add(queue->used_words, bucket / 64);
    queue->least = lesser(queue->least, bucket);
}

/* The least bucket with entries, or `count`. */
static inline size_t bucket_stacks_least(BucketStacks *queue)
{
    size_t word = queue->least / 64;

    for (size_t group = word / 64; queue->used[word] == 0;) {
        bitset_remove(queue->used_words, word);
        while (queue->used_words[group] == 0)
            group++;
        word = 64 * group + __builtin_ctzll(queue->used_words[group]);
    }
    return queue->least = 64 * word + __builtin_ctzll(queue->used[word]);
}

static inline bool bucket_stacks_has(const BucketStacks *queue, size_t bucket)
{
    return bitset_has(queue->used, bucket);
}

static inline Vertex bucket_stacks_pop(BucketStacks *queue, size_t bucket)
{
    BucketStack *stack = &queue->stacks[bucket];
    Vertex v = stack->top->vertices[stack->room++];
    bool chunk_is_empty = stack->room == CHUNK_VERTICES;

    /* One branch that is rarely taken, in place of two that are coin tosses. */
    if (__builtin_expect((-(uintptr_t)chunk_is_empty & (uintptr_t)stack->top->below) != 0, 0))
        bucket_stacks_drop_chunk(queue, stack);
    else
        queue->used[bucket / 64] &= ~((uint64_t)chunk_is_empty << bucket % 64);
    return v;
}

/* For prefetching, after a pop: the entry so far below the top if that is at hand, or `otherwise`.
 */
static inline Vertex bucket_stacks_guess(const BucketStacks *queue, size_t bucket, size_t depth,
                                         Vertex otherwise)
{
    const BucketStack *stack = &queue->stacks[bucket];
    size_t place = stack->room + depth;

    return choose_vertex(place < CHUNK_VERTICES,
                         stack->top->vertices[lesser(place, CHUNK_VERTICES - 1)], otherwise);
}

#endif
