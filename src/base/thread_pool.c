/*
 * Tasks are tickets, numbered on from job to job. A job cannot end while a thread holds one of its
 * tickets, and it waits for no thread that holds none, such as one that has lost its core.
 */
#include "base/thread_pool.h"

#include <sched.h>
#include <setjmp.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#define STACK_BYTES ((size_t)1 << 20)
#define WAIT_NANOSECONDS 1000000
#define NANOSECONDS_PER_SECOND 1000000000

/* About 0.1 ms: a few times the cost of being woken, and more than most gaps between jobs. */
#define SPINS 4096

/* Workers wake each other, so a short job disturbs few of them and a long one soon has all. */
#define WAKE_FAN_OUT 2

#if _POSIX_CLOCK_SELECTION > 0
#define WAIT_CLOCK CLOCK_MONOTONIC
#else
#define WAIT_CLOCK CLOCK_REALTIME
#endif

typedef struct Worker {
    ThreadPool *pool;
    pthread_t thread;
    sigjmp_buf stop;
} Worker;

typedef struct OwnerCall {
    void (*function)(void *argument);
    void *argument;
} OwnerCall;

struct ThreadPool {
    PoolTask task;
    void *job;
    size_t first_ticket; /* of the job */
    atomic_size_t posted;
    atomic_size_t taken;
    atomic_size_t finished;
    atomic_size_t sleeping_workers;
    atomic_bool owner_sleeps;

    pthread_mutex_t lock;
    pthread_cond_t has_tasks;
    pthread_cond_t needs_owner;
    pthread_cond_t call_served;

    OwnerCall *_Atomic call;
    atomic_bool must_stop;
    atomic_int spins; /* none where a spinning thread would keep a working one from its core */
    bool was_refused;
    size_t lane_count;
    Worker workers[MAX_LANES]; /* by lane */
};

static atomic_size_t pool_count;

void lock_against_workers(pthread_mutex_t *lock)
{
    if (pool_count > 0)
        pthread_mutex_lock(lock);
}

void unlock_against_workers(pthread_mutex_t *lock)
{
    if (pool_count > 0)
        pthread_mutex_unlock(lock);
}

static inline void relax_core(void)
{
#if defined(__x86_64__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    __asm__ volatile("isb");
#endif
}

/* A thread that has just decided to sleep still holds the lock. */
static void wake_one(ThreadPool *pool, pthread_cond_t *condition)
{
    pthread_mutex_lock(&pool->lock);
    pthread_mutex_unlock(&pool->lock);
    pthread_cond_signal(condition);
}

static bool has_tasks(ThreadPool *pool)
{
    return pool->taken < pool->posted;
}

static void wake_workers(ThreadPool *pool)
{
    for (size_t i = 0; i < WAKE_FAN_OUT && i < pool->sleeping_workers && has_tasks(pool); i++)
        wake_one(pool, &pool->has_tasks);
}

static bool take_ticket(ThreadPool *pool, size_t *ticket)
{
    *ticket = pool->taken;
    while (*ticket < pool->posted && !pool->must_stop) {
        if (atomic_compare_exchange_weak(&pool->taken, ticket, *ticket + 1))
            return true;
    }
    return false;
}

static void run_tasks(ThreadPool *pool, size_t lane, bool wakes_others)
{
    for (size_t ticket; take_ticket(pool, &ticket); wakes_others = false) {
        if (wakes_others)
            wake_workers(pool);
        pool->task(pool->job, lane, ticket - pool->first_ticket);
        if (++pool->finished == pool->posted && pool->owner_sleeps)
            wake_one(pool, &pool->needs_owner);
    }
}

static void await_tasks(ThreadPool *pool)
{
    for (int spins = pool->spins; spins > 0; spins--) {
        if (has_tasks(pool) || pool->must_stop)
            return;
        relax_core();
    }
    pthread_mutex_lock(&pool->lock);
    pool->sleeping_workers++;
    while (!has_tasks(pool) && !pool->must_stop)
        pthread_cond_wait(&pool->has_tasks, &pool->lock);
    pool->sleeping_workers--;
    pthread_mutex_unlock(&pool->lock);
}

static void *run_worker(void *argument)
{
    Worker *worker = argument;

    if (sigsetjmp(worker->stop, 0) != 0)
        return NULL;
    while (!worker->pool->must_stop) {
        run_tasks(worker->pool, (size_t)(worker - worker->pool->workers), true);
        await_tasks(worker->pool);
    }
    return NULL;
}

static bool create_timed_condition(pthread_cond_t *condition)
{
    pthread_condattr_t attributes;

    if (pthread_condattr_init(&attributes) != 0)
        return false;
#if _POSIX_CLOCK_SELECTION > 0
    pthread_condattr_setclock(&attributes, WAIT_CLOCK);
#endif

    bool created = pthread_cond_init(condition, &attributes) == 0;

    pthread_condattr_destroy(&attributes);
    return created;
}

ThreadPool *thread_pool_create(void)
{
    ThreadPool *pool = malloc(sizeof(ThreadPool));

    if (!pool)
        return NULL;
    *pool = (ThreadPool){.lock = PTHREAD_MUTEX_INITIALIZER,
                         .has_tasks = PTHREAD_COND_INITIALIZER,
                         .call_served = PTHREAD_COND_INITIALIZER,
                         .lane_count = 1};
    if (!create_timed_condition(&pool->needs_owner)) {
        free(pool);
        return NULL;
    }
    pool_count++;
    return pool;
}

/* The thread inherits a full signal mask, so that the owner's handlers never run on it. */
static bool start_worker(Worker *worker)
{
    pthread_attr_t attributes;
    sigset_t all_signals;
    sigset_t owner_signals;

    if (pthread_attr_init(&attributes) != 0)
        return false;
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    sigfillset(&all_signals);
    pthread_sigmask(SIG_SETMASK, &all_signals, &owner_signals);

    bool created = pthread_create(&worker->thread, &attributes, run_worker, worker) == 0;

    pthread_sigmask(SIG_SETMASK, &owner_signals, NULL);
    pthread_attr_destroy(&attributes);
    return created;
}

static long usable_cores(void)
{
#ifdef CPU_COUNT
    cpu_set_t cores;

    if (sched_getaffinity(0, sizeof(cores), &cores) == 0)
        return CPU_COUNT(&cores);
#endif
    return sysconf(_SC_NPROCESSORS_ONLN);
}

bool thread_pool_grow(ThreadPool *pool, size_t lanes)
{
    if (pool->lane_count < lanes && !pool->was_refused)
        pool->spins = (long)lanes <= usable_cores() ? SPINS : 0;
    while (pool->lane_count < lanes && !pool->was_refused) {
        pool->workers[pool->lane_count].pool = pool;
        pool->was_refused = !start_worker(&pool->workers[pool->lane_count]);
        pool->lane_count += !pool->was_refused;
    }
    return pool->lane_count > 1;
}

void thread_pool_post(ThreadPool *pool, size_t task_count, PoolTask task, void *job)
{
    pool->task = task;
    pool->job = job;
    pool->first_ticket = pool->posted;
    pool->posted += task_count;
    wake_workers(pool);
}

bool thread_pool_is_idle(ThreadPool *pool)
{
    return pool->finished == pool->posted;
}

void thread_pool_take_part(ThreadPool *pool)
{
    run_tasks(pool, 0, false);
}

bool thread_pool_wait_briefly(ThreadPool *pool)
{
    struct timespec until;

    for (int spins = pool->spins; spins > 0 && !thread_pool_is_idle(pool); spins--)
        relax_core();
    if (thread_pool_is_idle(pool))
        return true;
    clock_gettime(WAIT_CLOCK, &until);
    until.tv_nsec += WAIT_NANOSECONDS;
    until.tv_sec += until.tv_nsec / NANOSECONDS_PER_SECOND;
    until.tv_nsec %= NANOSECONDS_PER_SECOND;
    pthread_mutex_lock(&pool->lock);
    pool->owner_sleeps = true;
    if (!thread_pool_is_idle(pool) && !pool->call)
        pthread_cond_timedwait(&pool->needs_owner, &pool->lock, &until);
    pool->owner_sleeps = false;
    pthread_mutex_unlock(&pool->lock);
    return thread_pool_is_idle(pool);
}

void thread_pool_serve(ThreadPool *pool)
{
    OwnerCall *call = pool->call;

    if (!call)
        return;
    call->function(call->argument);
    pthread_mutex_lock(&pool->lock);
    pool->call = NULL;
    pthread_cond_broadcast(&pool->call_served);
    pthread_mutex_unlock(&pool->lock);
}

void thread_pool_destroy(ThreadPool *pool)
{
    pthread_mutex_lock(&pool->lock);
    pool->must_stop = true;
    pthread_mutex_unlock(&pool->lock);
    pthread_cond_broadcast(&pool->has_tasks);
    pthread_cond_broadcast(&pool->call_served);
    for (size_t lane = 1; lane < pool->lane_count; lane++)
        pthread_join(pool->workers[lane].thread, NULL);
    pthread_cond_destroy(&pool->has_tasks);
    pthread_cond_destroy(&pool->needs_owner);
    pthread_cond_destroy(&pool->call_served);
    pthread_mutex_destroy(&pool->lock);
    free(pool);
    pool_count--;
}

void thread_pool_poll(ThreadPool *pool, size_t lane)
{
    if (pool->must_stop)
        siglongjmp(pool->workers[lane].stop, 1);
}

void thread_pool_call_owner(ThreadPool *pool, size_t lane, void (*function)(void *), void *argument)
{
    OwnerCall call = {function, argument};

    pthread_mutex_lock(&pool->lock);
    while (pool->call && !pool->must_stop)
        pthread_cond_wait(&pool->call_served, &pool->lock);
    pool->call = &call;
    pthread_cond_signal(&pool->needs_owner);
    while (pool->call == &call && !pool->must_stop)
        pthread_cond_wait(&pool->call_served, &pool->lock);
    pthread_mutex_unlock(&pool->lock);
    thread_pool_poll(pool, lane);
}
