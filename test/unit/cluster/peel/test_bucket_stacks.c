/* The bucket stacks against one plain list in the order of pushes. */
#include "cluster/peel/bucket_stacks.h"
#include "harness.h"

#define PUSHES 6000
#define GONE SIZE_MAX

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

/* Keeps two in three of the entries, each of which was pushed in the step of its own number. */
static void refill_with_some(BucketStacks *queue, Random *random, size_t *buckets, size_t count)
{
    Refill refill = {0};

    bucket_stacks_clear(queue);
    for (size_t i = count; i-- > 0;) {
        buckets[i] = random_below(random, 3) == 0 ? GONE : buckets[i];
        if (buckets[i] != GONE)
            refill_add(queue->host, &refill, (Vertex)i, buckets[i], (uint32_t)i);
    }
    bucket_stacks_refill(queue, refill);
    CHECK(!bucket_stacks_are_bloated(queue));
}

TEST(stacks_give_the_latest_of_the_least_bucket_also_after_a_refill)
{
    static size_t buckets[PUSHES];

    for (size_t count = 1; count < 100000; count *= 8) {
        BucketStacks queue = bucket_stacks_create(host, &(Graph){0, (uint64_t[]){0}}, count, count);

        for (size_t step = 0; step < PUSHES; step++) {
            buckets[step] = random_below(random, count);
            bucket_stacks_push(&queue, buckets[step], (Vertex)step);
            for (size_t pops = random_below(random, step < PUSHES / 2 ? 2 : 5); pops > 0; pops--)
                check_pop(&queue, buckets, step + 1);
            if (step % 1000 == 999)
                refill_with_some(&queue, random, buckets, step + 1);
        }
        bucket_stacks_free(&queue);
    }
}

TEST(the_limit_follows_the_least_bucket_down_and_is_raised_only_a_few_times)
{
    BucketStacks queue = bucket_stacks_create(host, &(Graph){0, (uint64_t[]){0}}, 1000, 1);
    size_t raises = 0;

    for (size_t step = 0; step < 10000; step++) {
        size_t least = step % 1000 < 500 ? 0 : 999;

        for (; least >= queue.limit; raises++)
            bucket_stacks_clear(&queue);
        bucket_stacks_follow(&queue, least);
        CHECK(step != 499 || queue.limit == 1);
    }
    CHECK(raises > 0 && raises <= 11);
    bucket_stacks_free(&queue);
}
