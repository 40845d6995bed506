#include "base/sort.h"

#include "base/threads.h"

#define INSERTION_SORT_LIMIT 48
#define NARROW_DIGIT_BITS 8
#define WIDE_DIGIT_BITS 11
#define WIDE_DIGITS_FROM 4096
#define LEADING_DIGITS 3

/* Enough for a task to fill whole cache lines for each digit. */
#define ITEMS_PER_TASK 65536
#define MAX_SORT_TASKS 32

typedef struct Items {
    uint64_t *keys;
    uint32_t *values;
} Items;

/* A stable move of the items into the order of one digit. */
typedef struct Pass {
    Items from;
    Items to;
    size_t count;
    int shift;
    size_t mask;
    size_t task_count;
    size_t *places; /* [task][digit] */
} Pass;

static int digit_bits_for(size_t count)
{
    return count < WIDE_DIGITS_FROM ? NARROW_DIGIT_BITS : WIDE_DIGIT_BITS;
}

static void insertion_sort(Host *host, Items items, size_t count)
{
    for (size_t next = 1; next < count; next++) {
        uint64_t key = items.keys[next];
        uint32_t value = items.values ? items.values[next] : 0;
        size_t place = next;

        for (; place > 0 && items.keys[place - 1] > key; place--) {
            items.keys[place] = items.keys[place - 1];
            if (items.values)
                items.values[place] = items.values[place - 1];
        }
        items.keys[place] = key;
        if (items.values)
            items.values[place] = value;
    }
    host_work(host, 4 * count);
}

static void count_digits(Host *host, void *context, size_t task)
{
    Pass pass = *(const Pass *)context;
    size_t *counts = &pass.places[task * (pass.mask + 1)];

    memset(counts, 0, (pass.mask + 1) * sizeof(size_t));
    FOR_STRETCHES (host, items, share_begin(pass.count, pass.task_count, task),
                   share_begin(pass.count, pass.task_count, task + 1)) {
        for (size_t i = items.begin; i < items.end; i++)
            counts[(pass.from.keys[i] >> pass.shift) & pass.mask]++;
    }
}

static void place_items(Host *host, void *context, size_t task)
{
    Pass pass = *(const Pass *)context;
    size_t *places = &pass.places[task * (pass.mask + 1)];

    FOR_STRETCHES (host, items, share_begin(pass.count, pass.task_count, task),
                   share_begin(pass.count, pass.task_count, task + 1)) {
        for (size_t i = items.begin; i < items.end; i++) {
            uint64_t key = pass.from.keys[i];
            size_t place = places[(key >> pass.shift) & pass.mask]++;

            pass.to.keys[place] = key;
            if (pass.from.values)
                pass.to.values[place] = pass.from.values[i];
        }
    }
}

static void run_step(Host *host, Pass *pass, Task step)
{
    if (pass->task_count > 1)
        run_parallel(host, pass->count, pass->task_count, step, pass);
    else
        step(host, pass, 0);
}

static void distribute(Host *host, Items from, Items to, size_t count, int shift, int digit_bits)
{
    size_t own_places[1 << WIDE_DIGIT_BITS];
    size_t digits = (size_t)1 << digit_bits;
    size_t task_count = lesser(count / ITEMS_PER_TASK + 1, MAX_SORT_TASKS);
    size_t *places = task_count > 1 ? HOST_ARRAY(host, size_t, task_count * digits) : own_places;
    Pass pass = {from, to, count, shift, digits - 1, task_count, places};
    size_t total = 0;

    run_step(host, &pass, count_digits);
    for (size_t digit = 0; digit < digits; digit++) {
        for (size_t i = digit; i < task_count * digits; i += digits) {
            size_t digit_count = places[i];

            places[i] = total;
            total += digit_count;
        }
    }
    run_step(host, &pass, place_items);
    if (places != own_places)
        host_free(host, places);
}

static uint64_t varying_bits(Host *host, const uint64_t *keys, size_t count)
{
    uint64_t bits = 0;

    FOR_RANGE (host, i, 0, count)
        bits |= keys[i] ^ keys[0];
    return bits;
}

static void sort_by_bits(Host *host, Items items, Items spare, size_t count, uint64_t bits)
{
    int digit_bits = digit_bits_for(count);
    Items from = items;
    Items to = spare;

    while (bits != 0) {
        int shift = __builtin_ctzll(bits);
        Items emptied = from;

        distribute(host, from, to, count, shift, digit_bits);
        bits &= ~(((UINT64_C(1) << digit_bits) - 1) << shift);
        from = to;
        to = emptied;
    }
    if (from.keys != items.keys) {
        host_copy(host, items.keys, from.keys, count * sizeof(uint64_t));
        if (items.values)
            host_copy(host, items.values, from.values, count * sizeof(uint32_t));
    }
}

static void sort_ties(Host *host, Items items, Items spare, size_t count, uint64_t sorted_bits)
{
    size_t begin = 0;

    FOR_RANGE (host, end, 1, count + 1) {
        if (end < count && ((items.keys[end] ^ items.keys[begin]) & sorted_bits) == 0)
            continue;

        Items tied = {items.keys + begin, items.values ? items.values + begin : NULL};

        if (end - begin > INSERTION_SORT_LIMIT)
            sort_by_bits(host, tied, spare, end - begin,
                         varying_bits(host, tied.keys, end - begin));
        else if (end - begin > 1)
            insertion_sort(host, tied, end - begin);
        begin = end;
    }
}

/* The leading digits settle most keys, so only the ties that they leave are sorted further. */
void sort_by_key(Host *host, uint64_t *keys, uint32_t *values, size_t count)
{
    Items items = {keys, values};

    if (count <= INSERTION_SORT_LIMIT) {
        insertion_sort(host, items, count);
        return;
    }

    uint64_t bits = varying_bits(host, keys, count);

    if (bits == 0)
        return;

    int trailing = 64 - __builtin_clzll(bits) - LEADING_DIGITS * digit_bits_for(count);
    uint64_t leading_bits = trailing > 0 ? bits >> trailing << trailing : bits;
    Items spare = {LARGE_ARRAY(host, uint64_t, count),
                   values ? LARGE_ARRAY(host, uint32_t, count) : NULL};

    sort_by_bits(host, items, spare, count, leading_bits);
    if (leading_bits != bits)
        sort_ties(host, items, spare, count, leading_bits);
    host_free(host, spare.keys);
    host_free(host, spare.values);
}

size_t sorted_run_end(Host *host, const uint64_t *keys, size_t begin, size_t count)
{
    size_t end = begin + 1;

    while (end < count && keys[end] == keys[begin])
        end = host_loop_next(host, end);
    host_work(host, end - begin);
    return end;
}
