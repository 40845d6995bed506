/*
 * All that a kernel may ask of its surroundings: memory, a chance to be cancelled, and a place to
 * report progress. Any of these calls may leave by longjmp. The host owns every allocation, so a
 * kernel cleans up only on its normal path.
 */
#ifndef PCON_HOST_H
#define PCON_HOST_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

_Static_assert(sizeof(size_t) == 8, "pcon needs a 64-bit platform");

/* Operations between two polls: a few milliseconds even if each one misses the cache. */
#define HOST_POLL_INTERVAL 4096

#define CACHE_LINE_BYTES 64
#define HUGE_PAGE_BYTES ((size_t)2 << 20)

typedef enum HostFailure {
    HOST_TOO_MANY_VERTICES,
    HOST_TOO_MANY_ROWS,
    HOST_WEIGHT_OVERFLOW
} HostFailure;

typedef struct Host Host;
struct Host {
    void *(*allocate)(Host *host, size_t bytes); /* zeroed, never NULL; may be untouched */
    void (*poll)(Host *host);
    void (*begin_phase)(Host *host, const char *name, const char *unit, uint64_t total);
    void (*fail)(Host *host, HostFailure failure); /* does not return */

    /* Any thread may call these three, with its task's host. */
    void *(*try_allocate)(Host *host, size_t bytes); /* NULL where `allocate` must decide */
    void (*release)(Host *host, void *memory);
    void (*shrink)(Host *host, void *memory, size_t bytes); /* in place; may keep the tail */

    /* Runs `body`. If that leaves by longjmp, calls threads_stop before the caller unwinds. */
    void (*guard)(Host *host, void (*body)(void *context), void *context);
    int max_threads;

    /* Set by threads.h. */
    Host *owner; /* of a task's host */
    struct ThreadPool *pool;
    void (*serve_workers)(Host *host);
    size_t worker;       /* 0 on the owner's thread */
    size_t lane;         /* in the innermost run_parallel */
    bool is_nested;      /* in a task that may run beside others */
    double divisible_ms; /* spent in parallel regions, less the share of each one's longest task */

    uint64_t work; /* operations so far; effort is counted in these, never by the clock */
    uint64_t next_poll;
    uint64_t progress; /* units of the current phase that are done */
};

/* For a function that only prefetches: GCC sees no effect in a call to one, and drops it. */
#define PREFETCHER static inline __attribute__((always_inline)) void

/* Also takes the line from other cores' caches. For x86-64 the builtin does not, by default. */
PREFETCHER prefetch_for_writing(const void *address)
{
#ifdef __x86_64__
    __asm__ volatile("prefetchw (%0)" : : "r"(address));
#else
    __builtin_prefetch(address, 1);
#endif
}

/* For a function that is compiled anew for each caller's constant arguments. */
#define SPECIALIZED static inline __attribute__((always_inline))

#define HOST_ARRAY(host, type, count) ((type *)host_array(host, count, sizeof(type)))

/* Makes room for `needed` items in an array that grows by doubling; new items are zero. */
#define HOST_RESERVE(host, array, capacity, needed)                                                \
    do {                                                                                           \
        if (!(array) || (needed) > (capacity))                                                     \
            (array) = host_grow(host, array, &(capacity), needed, sizeof(*(array)));               \
    } while (0)

void *host_array(Host *host, size_t count, size_t item_size);

/* The two steps of host_array. The second maps the pages beforehand. */
void *host_untouched_array(Host *host, size_t count, size_t item_size);
void host_touch(Host *host, void *memory, size_t bytes);

void *host_grow(Host *host, void *array, size_t *capacity, size_t needed, size_t item_size);
void host_free(Host *host, void *memory);

/* The size of a pool's next slab, which holds at least one item. */
size_t host_slab_bytes(size_t bytes_so_far, size_t item_bytes);

/* memmove and memset that can be cancelled. Overlapping bytes may only move downwards. */
void host_copy(Host *host, void *to, const void *from, size_t bytes);
void host_fill(Host *host, void *memory, int byte, size_t bytes);

/* `total` is 0 where it is not known beforehand. */
void host_phase(Host *host, const char *name, const char *unit, uint64_t total);
_Noreturn void host_fail(Host *host, HostFailure failure);
__attribute__((cold)) void host_poll(Host *host);

static inline Host *host_owner(Host *host)
{
    return host->owner ? host->owner : host;
}

static inline void host_work(Host *host, uint64_t operations)
{
    host->work += operations;
    if (host->work >= host->next_poll)
        host_poll(host);
}

static inline size_t host_loop_begin(Host *host, size_t begin, size_t end)
{
    host_work(host, end - begin + 1);
    return end;
}

static inline size_t host_loop_next(Host *host, size_t index)
{
    if (++index % HOST_POLL_INTERVAL == 0)
        host_poll(host);
    return index;
}

/* A loop over [begin, end) that counts as work and can be cancelled. `end` is read once. */
#define FOR_RANGE(host, i, begin, end)                                                             \
    for (size_t i = (begin), i##_end = host_loop_begin(host, i, end); (i) < i##_end;               \
         (i) = host_loop_next(host, i))

typedef struct Stretch {
    size_t begin;
    size_t end;
    size_t limit;
} Stretch;

static inline bool host_next_stretch(Host *host, Stretch *stretch)
{
    size_t left = stretch->limit - stretch->end;

    stretch->begin = stretch->end;
    stretch->end += left < HOST_POLL_INTERVAL ? left : HOST_POLL_INTERVAL;
    host_work(host, stretch->end - stretch->begin);
    return left > 0;
}

/* The same in pieces, for a loop so tight that it should hold no check of its own. */
#define FOR_STRETCHES(host, stretch, begin, end)                                                   \
    for (Stretch stretch = {0, begin, end}; host_next_stretch(host, &(stretch));)

static inline size_t lesser(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline size_t greater(size_t a, size_t b)
{
    return a > b ? a : b;
}

#endif
