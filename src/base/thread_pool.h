/*
 * Worker threads that take numbered tasks from one job at a time, together with the thread that
 * owns them. The owner is lane 0. Workers take no signals. Kernels use threads.h instead.
 */
#ifndef PCON_THREAD_POOL_H
#define PCON_THREAD_POOL_H

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>

#define MAX_LANES 64

typedef struct ThreadPool ThreadPool;
typedef void (*PoolTask)(void *job, size_t lane, size_t index);

/* NULL if the system refuses. */
ThreadPool *thread_pool_create(void);

/* Starts workers until there are so many lanes, or the system refuses. Says whether any runs. */
bool thread_pool_grow(ThreadPool *pool, size_t lanes);

/* Only while the pool is idle. */
void thread_pool_post(ThreadPool *pool, size_t task_count, PoolTask task, void *job);
bool thread_pool_is_idle(ThreadPool *pool);

/* The owner runs the tasks that no worker has taken. */
void thread_pool_take_part(ThreadPool *pool);

/* Waits until the pool is idle, which it reports, or a worker calls, or a millisecond is over. */
bool thread_pool_wait_briefly(ThreadPool *pool);

/* Runs a worker's call, if one waits. The call may leave by longjmp; then destroy the pool. */
void thread_pool_serve(ThreadPool *pool);

/* Ends each worker at its next poll or call, and joins them all. */
void thread_pool_destroy(ThreadPool *pool);

/*
 * For a process whose pools all have one owner: while it has none, these skip the lock. No pool may
 * be created or destroyed between the two.
 */
void lock_against_workers(pthread_mutex_t *lock);
void unlock_against_workers(pthread_mutex_t *lock);

/* These two are for workers. They do not return once the pool is being destroyed. */
void thread_pool_poll(ThreadPool *pool, size_t lane);
void thread_pool_call_owner(ThreadPool *pool, size_t lane, void (*function)(void *),
                            void *argument);

#endif
