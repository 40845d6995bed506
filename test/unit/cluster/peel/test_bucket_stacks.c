/* The bucket stacks against one plain list in the order of pushes. */
#include "cluster/peel/bucket_stacks.h"
#include "harness.h"

#define PUSHES 6000
#define GONE SIZE_MAX

static bool is_dropped(size_t entry, size_t step)
{
    return mix_bits(entry + step) % 3 == 0;
}

static size_t drop_some(const void *step, size_t bucket, Vertex *entries, size_t count)
{
    size_t kept = 0;

    for (size_t i = 0; i < count; i++) {
        if (!is_dropped(entries[i], *(const size_t *)step))
            entries[kept++] = entries[i];
    }
    return kept;
}

static void check_pop(BucketStacks *queue, size_t *buckets, size_t count)
{
    size_t least = 0;

    for (size_t i = 0; i < count; i++)
        least = buckets[i] <= buckets[least] ? i : least;
    CHECK(bucket_stacks_least(queue) == lesser(buckets[least], queue->count));
    if (buckets[least] != GONE)
        CHECK(bucket_stacks_pop(queue, buckets[least]) == least);
    buckets[least] = GONE;
}

TEST(stacks_give_the_latest_of_the_least_bucket_also_after_filtering)
{
    static size_t buckets[PUSHES];

    for (size_t count = 1; count < 100000; count *= 8) {
        BucketStacks queue = bucket_stacks_create(host, &(Graph){0, (uint64_t[]){0}}, count);

        for (size_t step = 0; step < PUSHES; step++) {
            buckets[step] = random_below(random, count);
            bucket_stacks_push(&queue, buckets[step], (Vertex)step);
            for (size_t pops = random_below(random, step < PUSHES / 2 ? 2 : 5); pops > 0; pops--)
                check_pop(&queue, buckets, step + 1);
            if (step % 1000 != 999)
                continue;
            bucket_stacks_filter(&queue, drop_some, &step);
            CHECK(!bucket_stacks_are_bloated(&queue));
            for (size_t i = 0; i <= step; i++)
                buckets[i] = is_dropped(i, step) ? GONE : buckets[i];
        }
        bucket_stacks_free(&queue);
    }
}
