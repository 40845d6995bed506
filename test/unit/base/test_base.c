#include "base/hash.h"
#include "base/heap.h"
#include "base/machine_memory.h"
#include "base/sort.h"
#include "base/sum.h"
#include "harness.h"

TEST(sort_is_ordered_and_stable)
{
    static const size_t counts[] = {0, 1, 48, 49, 1000, 20000, 140000};

    for (int trial = 0; trial < 63; trial++) {
        size_t count = counts[trial % 7];
        uint64_t mask = random_next(random) & random_next(random) >> trial;
        uint64_t *given = HOST_ARRAY(host, uint64_t, count);
        uint64_t *keys = HOST_ARRAY(host, uint64_t, count);
        uint32_t *values = HOST_ARRAY(host, uint32_t, count);

        for (uint32_t i = 0; i < count; i++)
            given[values[i] = i] = keys[i] = random_next(random) & mask;
        sort_by_key(host, keys, values, count);
        for (size_t i = 0; i < count; i++) {
            CHECK(keys[i] == given[values[i]]);
            CHECK(i == 0 || keys[i - 1] < keys[i] ||
                  (keys[i - 1] == keys[i] && values[i - 1] < values[i]));
        }
        host_free(host, given);
        host_free(host, keys);
        host_free(host, values);
    }
}

TEST(keys_keep_the_order_of_numbers)
{
    static const double doubles[] = {-INFINITY, -1e300, -1, -5e-324, 0, 5e-324, 1, INFINITY};

    for (int i = 1; i < 8; i++)
        CHECK(key_of_double(doubles[i - 1]) < key_of_double(doubles[i]));
    CHECK(key_of_double(-0.0) == key_of_double(0));
    CHECK(key_of_integer(INT64_MIN) == 0 && key_of_integer(-1) < key_of_integer(0));
    CHECK(integer_of_key(UINT64_MAX) == INT64_MAX);
}

TEST(the_heap_gives_the_least)
{
    enum {
        ITEMS = 5000
    };
    static uint64_t keys[ITEMS]; /* 0 is absent */
    Heap heap = heap_create(host, ITEMS);

    for (int step = 0; step < 6000; step++) {
        uint32_t item = (uint32_t)random_below(random, ITEMS);

        keys[item] = 1 + random_below(random, 100);
        heap_set(&heap, (HeapEntry){keys[item], 0, item});
        if (step % 3 != 0)
            continue;
        for (uint32_t i = ITEMS; i-- > 0;)
            item = keys[i] && keys[i] <= keys[item] ? i : item;
        CHECK(heap_pop(&heap).item == item);
        keys[item] = 0;
    }
    heap_free(&heap);
}

TEST(a_hash_reads_every_byte_and_no_other)
{
    for (size_t count = 0; count < 70; count++) {
        unsigned char *bytes = HOST_ARRAY(host, unsigned char, count);
        uint64_t salt = random_next(random);
        uint64_t of_zeros = hash_of_bytes(bytes, count, salt) >> 32;

        for (size_t i = 0; i < count; i++) {
            bytes[i] = 1;
            CHECK(hash_of_bytes(bytes, count, salt) >> 32 != of_zeros);
            bytes[i] = 0;
        }
        host_free(host, bytes);
    }
}

TEST(a_sum_keeps_small_terms_beside_large_ones)
{
    Sum sum = {0};

    sum_add(&sum, 1e9);
    sum_add(&sum, 1e-9);
    sum_add(&sum, -1e9);
    CHECK(sum_value(sum) == 1e-9);
}

TEST(machine_memory_takes_the_tightest_cgroup_limit)
{
    CHECK(machine_memory(FIXTURES "/cgroup-v1") == 200000000);
    CHECK(machine_memory(FIXTURES "/cgroup-v2") == 300000000);
    CHECK(machine_memory(FIXTURES "/absent") > 300000000);
}
