#include "base/helper.h"

#include <setjmp.h>
#include <signal.h>
#include <time.h>
#include <unistd.h>

#define STACK_BYTES ((size_t)256 << 10)
#define WAIT_NANOSECONDS 1000000
#define NANOSECONDS_PER_SECOND 1000000000

#if _POSIX_CLOCK_SELECTION > 0
#define WAIT_CLOCK CLOCK_MONOTONIC
#else
#define WAIT_CLOCK CLOCK_REALTIME
#endif

/* It lies on the thread's own stack, far from all that the owner writes. */
typedef struct TaskHost {
    Host host;
    Helper *helper;
    jmp_buf stop;
} TaskHost;

static void stop_if_told(Host *host)
{
    TaskHost *task_host = (TaskHost *)host;

    if (task_host->helper->must_stop)
        longjmp(task_host->stop, 1);
}

static void *ask_owner(Host *host, HelperRequest request)
{
    Helper *helper = ((TaskHost *)host)->helper;

    pthread_mutex_lock(&helper->lock);
    helper->request = request;
    helper->has_request = true;
    pthread_cond_signal(&helper->changed);
    while (helper->has_request && !helper->must_stop)
        pthread_cond_wait(&helper->changed, &helper->lock);
    pthread_mutex_unlock(&helper->lock);
    stop_if_told(host);
    return helper->request.memory;
}

static void *ask_to_allocate(Host *host, size_t bytes)
{
    return ask_owner(host, (HelperRequest){REQUEST_ALLOCATE, .bytes = bytes});
}

static void ask_to_release(Host *host, void *memory)
{
    ask_owner(host, (HelperRequest){REQUEST_RELEASE, .memory = memory});
}

static void ask_to_fail(Host *host, HostFailure failure)
{
    ask_owner(host, (HelperRequest){REQUEST_FAIL, .failure = failure});
}

static void run_next_task(TaskHost *task_host)
{
    Helper *helper = task_host->helper;

    pthread_mutex_lock(&helper->lock);
    while (helper->finished == helper->posted && !helper->must_stop)
        pthread_cond_wait(&helper->changed, &helper->lock);
    pthread_mutex_unlock(&helper->lock);
    stop_if_told(&task_host->host);

    helper->task(&task_host->host, helper->context, helper->finished);

    pthread_mutex_lock(&helper->lock);
    helper->work = task_host->host.work;
    if (++helper->finished == helper->awaited)
        pthread_cond_signal(&helper->changed);
    pthread_mutex_unlock(&helper->lock);
}

static void *run_thread(void *helper)
{
    TaskHost task_host = {.host = {.allocate = ask_to_allocate,
                                   .release = ask_to_release,
                                   .poll = stop_if_told,
                                   .fail = ask_to_fail},
                          .helper = helper};

    if (setjmp(task_host.stop) != 0)
        return NULL;
    for (;;)
        run_next_task(&task_host);
}

static bool create_condition(pthread_cond_t *condition)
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

/* The thread inherits a full signal mask, so that the owner's handlers never run on it. */
static bool create_thread(Helper *helper)
{
    pthread_attr_t attributes;
    sigset_t all_signals;
    sigset_t owner_signals;

    if (pthread_attr_init(&attributes) != 0)
        return false;
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    sigfillset(&all_signals);
    pthread_sigmask(SIG_SETMASK, &all_signals, &owner_signals);

    bool created = pthread_create(&helper->thread, &attributes, run_thread, helper) == 0;

    pthread_sigmask(SIG_SETMASK, &owner_signals, NULL);
    pthread_attr_destroy(&attributes);
    return created;
}

/* The lock is not held meanwhile, since the owner may leave by longjmp. */
static void answer_request(Host *owner)
{
    Helper *helper = owner->helper;

    if (!helper || !helper->has_request)
        return;

    HelperRequest *request = &helper->request;

    if (request->kind == REQUEST_ALLOCATE)
        request->memory = owner->allocate(owner, request->bytes);
    else if (request->kind == REQUEST_RELEASE)
        owner->release(owner, request->memory);
    else
        host_fail(owner, request->failure);
    pthread_mutex_lock(&helper->lock);
    helper->has_request = false;
    pthread_cond_signal(&helper->changed);
    pthread_mutex_unlock(&helper->lock);
}

bool helper_start(Helper *helper)
{
    Host *owner = helper->owner;

    if (owner->max_threads < 2 || owner->helper || !create_condition(&helper->changed))
        return false;
    owner->serve_helper = answer_request;
    helper->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    if (create_thread(helper))
        owner->helper = helper;
    else
        pthread_cond_destroy(&helper->changed);
    return owner->helper != NULL;
}

void helper_post(Helper *helper, size_t backlog)
{
    if (helper->owner->helper != helper) {
        helper->task(helper->owner, helper->context, helper->posted);
        helper->finished = ++helper->posted;
        return;
    }
    pthread_mutex_lock(&helper->lock);
    if (++helper->posted - helper->finished >= backlog)
        pthread_cond_signal(&helper->changed);
    pthread_mutex_unlock(&helper->lock);
}

static void sleep_briefly(Helper *helper)
{
    struct timespec until;

    clock_gettime(WAIT_CLOCK, &until);
    until.tv_nsec += WAIT_NANOSECONDS;
    until.tv_sec += until.tv_nsec / NANOSECONDS_PER_SECOND;
    until.tv_nsec %= NANOSECONDS_PER_SECOND;
    pthread_cond_timedwait(&helper->changed, &helper->lock, &until);
}

void helper_wait(Helper *helper, size_t backlog)
{
    while (helper->owner->helper == helper) {
        pthread_mutex_lock(&helper->lock);

        bool caught_up = helper->posted - helper->finished <= backlog;

        if (!caught_up && !helper->has_request) {
            helper->awaited = helper->posted - backlog;
            pthread_cond_signal(&helper->changed);
            sleep_briefly(helper);
        }
        pthread_mutex_unlock(&helper->lock);
        if (caught_up)
            return;
        host_poll(helper->owner);
    }
}

void helper_stop(Host *owner)
{
    Helper *helper = owner->helper;

    if (!helper)
        return;
    pthread_mutex_lock(&helper->lock);
    helper->must_stop = true;
    pthread_cond_signal(&helper->changed);
    pthread_mutex_unlock(&helper->lock);
    pthread_join(helper->thread, NULL);
    pthread_cond_destroy(&helper->changed);
    pthread_mutex_destroy(&helper->lock);
    owner->helper = NULL;

    /* Effort is counted in work, so the count may not depend on who did it. */
    owner->work += helper->work;
}

static void run_both_halves(void *argument)
{
    Helper *helper = argument;

    helper_start(helper);
    helper_post(helper, 1);
    helper->task(helper->owner, helper->context, 1);
    helper_wait(helper, 0);
}

void run_halves(Host *host, size_t item_count, HelperTask task, void *context)
{
    if (item_count >= HELPER_MIN_ITEMS && host->max_threads > 1 && !host->helper)
        host->guard(host, run_both_halves, &(Helper){host, task, context});
    else {
        task(host, context, 0);
        task(host, context, 1);
    }
}
