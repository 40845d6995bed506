#include "base/threads.h"

#include <string.h>
#include <time.h>

#include "base/thread_pool.h"

/* What only the owner's thread can do: make room, or raise an error. */
typedef struct Request {
    Host *owner;
    size_t bytes;
    void *memory;
    HostFailure failure;
} Request;

static void ask_owner(Host *host, void (*answer)(void *request), Request *request)
{
    if (host->worker == 0)
        answer(request);
    else
        thread_pool_call_owner(host->pool, host->worker, answer, request);
}

static void answer_allocation(void *argument)
{
    Request *request = argument;

    request->memory = request->owner->allocate(request->owner, request->bytes);
}

static void answer_failure(void *argument)
{
    Request *request = argument;

    host_fail(request->owner, request->failure);
}

static void *allocate_in_task(Host *host, size_t bytes)
{
    Request request = {host->owner, bytes, host->try_allocate(host, bytes)};

    if (!request.memory)
        ask_owner(host, answer_allocation, &request);
    return request.memory;
}

static void fail_in_task(Host *host, HostFailure failure)
{
    ask_owner(host, answer_failure, &(Request){host->owner, .failure = failure});
}

static void poll_in_task(Host *host)
{
    if (host->worker == 0)
        host_poll(host->owner);
    else
        thread_pool_poll(host->pool, host->worker);
}

static void ignore_phase(Host *host, const char *name, const char *unit, uint64_t total)
{
}

static void job_create(Job *job, Host *host, size_t task_count, Task task, void *context)
{
    *job = (Job){*host, task, context, task_count};
    job->model.owner = host_owner(host);
    job->model.allocate = allocate_in_task;
    job->model.poll = poll_in_task;
    job->model.begin_phase = ignore_phase;
    job->model.fail = fail_in_task;
    job->model.serve_workers = NULL;
    job->model.progress = 0;
}

/* One lane's share of a job's tasks. */
typedef struct LaneTasks {
    _Alignas(CACHE_LINE_BYTES) atomic_size_t taken;
} LaneTasks;

/*
 * A lane works through its own share first, so that job after job it meets the data that its cache
 * holds. There is one task for each call.
 */
static size_t claim_task(const Job *job, size_t lane)
{
    for (lane %= job->lane_count;; lane = (lane + 1) % job->lane_count) {
        Share share = share_of(job->task_count, job->lane_count, lane);
        size_t index = share.begin + job->lanes[lane].taken++;

        if (index < share.end)
            return index;
    }
}

static void run_task(void *argument, size_t lane, size_t index)
{
    Job *job = argument;
    Host host = job->model;

    host.lane = lane;
    if (lane > 0)
        host.worker = lane;
    job->task(&host, job->context, job->lanes ? claim_task(job, lane) : index);

    uint64_t work = host.work - job->model.work;
    uint64_t most = job->most_work;

    while (most < work && !atomic_compare_exchange_weak(&job->most_work, &most, work))
        continue;

    /* Tasks that are too short to poll may be many. */
    uint64_t before = atomic_fetch_add(&job->work, work);

    if (before / HOST_POLL_INTERVAL != (before + work) / HOST_POLL_INTERVAL)
        poll_in_task(&host);
}

static void serve_workers(Host *owner)
{
    thread_pool_serve(owner->pool);
}

static bool start_threads(Host *owner, size_t lanes)
{
    if (lanes < 2 || (!owner->pool && !(owner->pool = thread_pool_create())))
        return false;
    owner->serve_workers = serve_workers;
    return thread_pool_is_idle(owner->pool) && thread_pool_grow(owner->pool, lanes);
}

static void post_job(Job *job)
{
    job->model.pool = job->model.owner->pool;
    thread_pool_post(job->model.pool, job->task_count, run_task, job);
}

static void complete_job(Job *job)
{
    thread_pool_take_part(job->model.pool);
    while (!thread_pool_wait_briefly(job->model.pool))
        host_poll(job->model.owner);
}

static void run_on_pool(void *job)
{
    post_job(job);
    complete_job(job);
}

static void run_one_by_one(Job *job)
{
    for (size_t index = 0; index < job->task_count; index++)
        run_task(job, 0, index);
}

static double now_ms(void)
{
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

static void run_divisible(Job *job, size_t lanes)
{
    Host *owner = job->model.owner;
    double start_ms = now_ms();
    LaneTasks shares[MAX_LANES];

    job->model.is_nested = true;
    job->lane_count = lesser(lanes, job->task_count);
    if (start_threads(owner, job->lane_count)) {
        memset(shares, 0, job->lane_count * sizeof(LaneTasks));
        job->lanes = shares;
        owner->guard(owner, run_on_pool, job);
    } else
        run_one_by_one(job);
    if (job->work > 0)
        owner->divisible_ms +=
            (now_ms() - start_ms) * (1 - (double)job->most_work / (double)job->work);
}

static bool is_divisible(const Host *host, size_t item_count)
{
    return item_count >= PARALLEL_MIN_ITEMS && !host->is_nested;
}

size_t lane_count(const Host *host, size_t item_count)
{
    return is_divisible(host, item_count) ? lesser(greater(host->max_threads, 1), MAX_LANES) : 1;
}

/* Kernels on tiny graphs post millions of these, and the host is a task's already. */
static void run_only_task(Host *host, Task task, void *context)
{
    size_t lane = host->lane;

    host->lane = 0;
    task(host, context, 0);
    host->lane = lane;
}

void run_parallel(Host *host, size_t item_count, size_t task_count, Task task, void *context)
{
    Job job;

    if (task_count == 1 && host->is_nested) {
        run_only_task(host, task, context);
        return;
    }
    job_create(&job, host, task_count, task, context);
    if (task_count > 1 && is_divisible(host, item_count))
        run_divisible(&job, lane_count(host, item_count));
    else
        run_one_by_one(&job);
    host_work(host, job.work);
}

typedef struct Pages {
    char *memory;
    size_t bytes;
} Pages;

static void touch_huge_page(Host *host, void *context, size_t index)
{
    const Pages *pages = context;
    size_t begin = index * HUGE_PAGE_BYTES;

    host_touch(host, pages->memory + begin, lesser(HUGE_PAGE_BYTES, pages->bytes - begin));
    host_work(host, 1);
}

void *large_array(Host *host, size_t count, size_t item_size)
{
    if (count < HUGE_PAGE_BYTES / item_size)
        return host_array(host, count, item_size);

    Pages pages = {host_untouched_array(host, count, item_size), count * item_size};

    run_parallel(host, count, (pages.bytes - 1) / HUGE_PAGE_BYTES + 1, touch_huge_page, &pages);
    return pages.memory;
}

bool background_prepare(Host *host)
{
    return start_threads(host_owner(host), lesser(lane_count(host, SIZE_MAX), 2));
}

void background_begin(Host *host, Job *job, Task task, void *context)
{
    job_create(job, host, 1, task, context);
    job->model.is_nested = true;
    post_job(job);
}

bool background_is_done(Host *host)
{
    return thread_pool_is_idle(host_owner(host)->pool);
}

void background_end(Host *host, Job *job)
{
    complete_job(job);
    host_work(host, job->work);
}

void threads_stop(Host *host)
{
    if (host->pool)
        thread_pool_destroy(host->pool);
    host->pool = NULL;
    host->serve_workers = NULL;
}
