/*
 * A second thread for a host. Its tasks get a host of their own, which hands every allocation and
 * failure to the owner's thread, so they never run the owner's code; it has no phases and cannot
 * shrink. Where the owner allows no thread, or the system refuses one, the same tasks run on the
 * owner's thread.
 */
#ifndef PCON_HELPER_H
#define PCON_HELPER_H

#include <pthread.h>
#include <stdatomic.h>

#include "base/host.h"

/* A thread pays for its start from about this many rows or arcs. */
#define HELPER_MIN_ITEMS 32768

typedef void (*HelperTask)(Host *host, void *context, size_t index);

typedef struct HelperRequest {
    enum {
        REQUEST_ALLOCATE,
        REQUEST_RELEASE,
        REQUEST_FAIL
    } kind;
    void *memory;
    size_t bytes;
    HostFailure failure;
} HelperRequest;

/* Set the first three members, and zero the rest. */
typedef struct Helper {
    Host *owner;
    HelperTask task;
    void *context;

    size_t posted;
    size_t finished;
    size_t awaited; /* the owner sleeps until so many have finished */
    uint64_t work;  /* done on the thread */
    HelperRequest request;
    atomic_bool has_request;
    atomic_bool must_stop;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t changed;
} Helper;

/*
 * Only inside host->guard, which ends the thread. Whatever the tasks use must lie outside the
 * stack frames of the guarded call. Says whether a thread has started.
 */
bool helper_start(Helper *helper);

/*
 * Runs the task for the next index, from 0, after all before it. A sleeping thread is woken only
 * once `backlog` tasks are waiting.
 */
void helper_post(Helper *helper, size_t backlog);

/* Polls the owner until at most `backlog` tasks are unfinished. */
void helper_wait(Helper *helper, size_t backlog);

/* Ends the host's thread, if it has one, at its next poll. Never leaves by longjmp. */
void helper_stop(Host *owner);

/* Runs the task for the indexes 0 and 1, side by side if there are enough items. */
void run_halves(Host *host, size_t item_count, HelperTask task, void *context);

#endif
