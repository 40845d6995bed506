/*
 * Tasks on up to host->max_threads threads, which start when first needed and stay until
 * threads_stop. Each task gets a host of its own, valid until it returns, through which it may
 * allocate, free, poll, fail and run whole kernels. It may use no other host, nothing of the
 * server, and no memory but a host's and its callers' stacks. Its phases and progress are dropped.
 *
 * A task's work count starts at its caller's, and the caller's grows by what all tasks did. So
 * neither results nor counts depend on the threads, as long as the data alone cuts the tasks.
 */
#ifndef PCON_THREADS_H
#define PCON_THREADS_H

#include <stdatomic.h>

#include "base/host.h"

/* Other threads pay from about this many rows or arcs. */
#define PARALLEL_MIN_ITEMS 32768

/* Enough tasks to keep any pool evenly busy. */
#define MAX_TASK_COUNT 128

typedef void (*Task)(Host *host, void *context, size_t index);

/*
 * Runs the task for each index below `task_count`. `item_count` is the size of all together. They
 * run one by one if that is small, or inside a parallel task. Otherwise each lane begins with its
 * own even share of the indexes, in order.
 */
void run_parallel(Host *host, size_t item_count, size_t task_count, Task task, void *context);

/*
 * In the tasks of run_parallel(host, item_count, ...), host->lane is below this, and no two that
 * run at once share a lane. Scratch by lane must change no result and no work count. HOST_ARRAY,
 * HOST_RESERVE and host_free count no work, so a lane's first task may allocate it.
 */
size_t lane_count(const Host *host, size_t item_count);

/* Into how many tasks to cut so many rows or arcs. */
static inline size_t task_count_for(size_t item_count)
{
    return lesser(2 * item_count / PARALLEL_MIN_ITEMS + 1, MAX_TASK_COUNT);
}

/* Where the index-th of `task_count` even shares of `count` items begins. */
static inline size_t share_begin(size_t count, size_t task_count, size_t index)
{
    return count / task_count * index + lesser(index, count % task_count);
}

typedef struct Share {
    size_t begin;
    size_t end;
} Share;

/* One task's even part of the numbers below `count`. */
static inline Share share_of(size_t count, size_t task_count, size_t task)
{
    return (Share){share_begin(count, task_count, task), share_begin(count, task_count, task + 1)};
}

#define FOR_SHARE(host, i, count, task_count, index)                                               \
    FOR_RANGE (host, i, share_begin(count, task_count, index),                                     \
               share_begin(count, task_count, (index) + 1))

/* HOST_ARRAY, with all threads mapping the pages. That counts as work. */
#define LARGE_ARRAY(host, type, count) ((type *)large_array(host, count, sizeof(type)))
void *large_array(Host *host, size_t count, size_t item_size);

/* Private to threads.c. */
typedef struct Job {
    Host model; /* of its tasks' hosts */
    Task task;
    void *context;
    size_t task_count;
    size_t lane_count;
    struct LaneTasks *lanes; /* NULL while one thread runs all */
    _Atomic uint64_t work;
    _Atomic uint64_t most_work; /* of one task */
} Job;

/* Starts a thread for background_begin, and says whether there is one. */
bool background_prepare(Host *host);

/*
 * Runs one task on that thread while the caller goes on. Until background_end the caller must stay
 * inside host->guard, and `job` and all that the task uses must lie outside the guarded frames.
 */
void background_begin(Host *host, Job *job, Task task, void *context);
bool background_is_done(Host *host);
void background_end(Host *host, Job *job);

/* Ends the host's threads at their next poll, and joins them. Never leaves by longjmp. */
void threads_stop(Host *host);

#endif
