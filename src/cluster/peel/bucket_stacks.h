/*
 * A bucket queue whose buckets are stacks. Nothing is ever taken out of the middle, so a push
 * touches no other vertex, and the caller skips the entries that are out of date.
 *
 * In a dense graph most changes leave a score far from the least. So the caller pushes only below a
 * limit, which follows the least bucket down. Should the least reach it, the caller refills the
 * queue. That doubles the limit's margin, so it happens only a few times.
 */
#ifndef PCON_BUCKET_STACKS_H
#define PCON_BUCKET_STACKS_H

#include "base/bitset.h"
#include "base/slab_pool.h"
#include "graph/graph.h"

#define CHUNK_VERTICES 30

/* Aligned to its size, so that a pointer into one tells how full it is. */
typedef struct StackChunk {
    Vertex *below; /* the end of the full chunk under this one, or NULL */
    Vertex vertices[CHUNK_VERTICES];
} StackChunk;

_Static_assert(sizeof(StackChunk) == MAX_ITEM_ALIGNMENT, "the pool aligns a chunk to its size");

typedef struct BucketStacks {
    Host *host;
    Vertex **tops; /* past each last entry; an emptied stack keeps its chunk, since most refill */
    size_t count;
    size_t least; /* all buckets below it are empty */
    size_t limit;
    size_t margin;
    size_t highest_least; /* since the limit was last lowered */
    size_t steps_to_go;   /* until the next time */
    size_t steps_between;
    uint64_t *used;       /* a bit for each bucket with entries, and one for `count` */
    uint64_t *used_words; /* a bit for each word of `used` that may not be zero */
    SlabPool chunks;
    size_t chunk_count;
    size_t chunk_limit;
} BucketStacks;

/* For a peel of this graph. With a margin of `count` there is never a limit. */
BucketStacks bucket_stacks_create(Host *host, const Graph *graph, size_t count, size_t margin);
void bucket_stacks_free(BucketStacks *queue);

/* Vertices that wait to be pushed in the order of their last changes. Starts as zeros. */
typedef struct Refill {
    uint64_t *keys;
    Vertex *vertices;
    size_t count;
    size_t capacity;
} Refill;

/* Also raises a limit that was reached. */
void bucket_stacks_clear(BucketStacks *queue);

/* Of two that changed in one step, the later to be added ends on top. */
void refill_add(Host *host, Refill *refill, Vertex v, size_t bucket, uint32_t changed_at);

/* Pushes the vertices, and frees `refill`. */
void bucket_stacks_refill(BucketStacks *queue, Refill refill);

void bucket_stacks_lower_limit(BucketStacks *queue);

/* After a step of the peel that took its vertex from this bucket. */
static inline void bucket_stacks_follow(BucketStacks *queue, size_t bucket)
{
    queue->highest_least = greater(queue->highest_least, bucket);
    if (--queue->steps_to_go == 0)
        bucket_stacks_lower_limit(queue);
}

static inline bool bucket_stacks_are_bloated(const BucketStacks *queue)
{
    return queue->chunk_count > queue->chunk_limit;
}

/* The rare steps of the functions below. Each returns the new top. */
__attribute__((cold)) Vertex *bucket_stacks_add_chunk(BucketStacks *queue, Vertex *top);
__attribute__((cold)) Vertex *bucket_stacks_drop_chunk(BucketStacks *queue, StackChunk *chunk);

static inline StackChunk *chunk_below(const Vertex *top)
{
    return (StackChunk *)(((uintptr_t)top - 1) & -sizeof(StackChunk));
}

static inline void bucket_stacks_push(BucketStacks *queue, size_t bucket, Vertex v)
{
    Vertex *top = queue->tops[bucket];

    if ((uintptr_t)top % sizeof(StackChunk) == 0)
        top = bucket_stacks_add_chunk(queue, top);
    *top = v;
    queue->tops[bucket] = top + 1;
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

/* More than one chunk's worth. Not for an empty bucket. */
static inline bool bucket_stacks_has_many(const BucketStacks *queue, size_t bucket)
{
    return chunk_below(queue->tops[bucket])->below != NULL;
}

/* Drops the entries of a stack's top chunk from `top` on. */
static inline void bucket_stacks_cut(BucketStacks *queue, size_t bucket, StackChunk *chunk,
                                     Vertex *top)
{
    bool is_empty = top == chunk->vertices;

    /* One branch that is rarely taken, in place of two that are coin tosses. */
    if ((-(uintptr_t)is_empty & (uintptr_t)chunk->below) != 0)
        top = bucket_stacks_drop_chunk(queue, chunk);
    else
        queue->used[bucket / 64] ^= (uint64_t)is_empty << bucket % 64;
    queue->tops[bucket] = top;
}

static inline Vertex bucket_stacks_pop(BucketStacks *queue, size_t bucket)
{
    Vertex *top = queue->tops[bucket];
    Vertex v = top[-1];

    bucket_stacks_cut(queue, bucket, chunk_below(top), top - 1);
    return v;
}

/* Pops until a vertex is not in the set, which it returns, or a chunk is used up: NO_VERTEX. */
static inline Vertex bucket_stacks_pop_absent(BucketStacks *queue, size_t bucket,
                                              const uint64_t *set)
{
    Vertex *top = queue->tops[bucket];
    StackChunk *chunk = chunk_below(top);
    Vertex v;

    while (bitset_has(set, v = *--top)) {
        if (top == chunk->vertices) {
            v = NO_VERTEX;
            break;
        }
    }
    bucket_stacks_cut(queue, bucket, chunk, top);
    return v;
}

/* For prefetching, after a pop: the entry so far below the top, or one that is nearer or gone. */
static inline Vertex bucket_stacks_guess(const BucketStacks *queue, size_t bucket, size_t depth)
{
    const Vertex *top = queue->tops[bucket];
    const StackChunk *chunk = chunk_below(top);

    return chunk->vertices[greater((size_t)(top - chunk->vertices), depth + 1) - depth - 1];
}

#endif
