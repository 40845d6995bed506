/* The thread pool, through run_parallel. These also run under TSan. */
#include <pthread.h>
#include <sched.h>
#include <signal.h>

#include "base/thread_pool.h"
#include "base/threads.h"
#include "harness.h"

#define TASKS 37
#define INNER_TASKS 5

static const int thread_counts[] = {1, 2, 3, 8, 1024};

typedef struct Record {
    size_t lanes;
    size_t runs[TASKS];
    uint64_t work_seen[TASKS];
    uint64_t *kept[TASKS];
    size_t lane_uses[MAX_LANES]; /* TSan reports two tasks that share a lane */
} Record;

static void work_by_index(Host *host, void *context, size_t index)
{
    CHECK(host->lane == 0);
    host_work(host, 1000 * index);
}

static void act_like_a_kernel(Host *host, void *context, size_t index)
{
    Record *record = context;
    uint64_t *scratch = NULL;
    size_t capacity = 0;

    CHECK(host->lane < record->lanes && lane_count(host, SIZE_MAX) == 1);
    record->lane_uses[host->lane]++;
    record->runs[index]++;
    host_phase(host, "inner", "steps", 0);
    FOR_RANGE (host, i, 0, 10 * index + 1) {
        HOST_RESERVE(host, scratch, capacity, i + 1);
        scratch[i] = index;
    }
    host->shrink(host, scratch, sizeof(uint64_t));
    run_parallel(host, SIZE_MAX, INNER_TASKS, work_by_index, NULL);
    host_free(host, record->kept[index]);
    record->kept[index] = scratch;
    record->work_seen[index] = host->work;
}

TEST(tasks_run_once_and_count_the_same_work_on_any_threads)
{
    for (size_t trial = 0; trial < sizeof(thread_counts) / sizeof(int); trial++) {
        host->max_threads = thread_counts[trial];
        host->progress = 7;

        Record record = {lane_count(host, PARALLEL_MIN_ITEMS)};

        CHECK(record.lanes == lesser(host->max_threads, 64));
        for (size_t round = 1; round <= 20; round++) {
            uint64_t before = host->work;
            uint64_t expected = before;

            run_parallel(host, PARALLEL_MIN_ITEMS, TASKS, act_like_a_kernel, &record);
            for (size_t i = 0; i < TASKS; i++) {
                uint64_t work = 10 * i + 2 + 1000 * INNER_TASKS * (INNER_TASKS - 1) / 2;

                CHECK(record.runs[i] == round && record.kept[i][0] == i);
                CHECK(record.work_seen[i] == before + work);
                expected += work;
            }
            CHECK(host->work == expected && host->progress == 7);
        }
        CHECK(test_host_release_all((TestHost *)host) == TASKS);
    }
}

TEST(small_or_single_tasks_start_no_thread)
{
    host->max_threads = 8;
    CHECK(lane_count(host, PARALLEL_MIN_ITEMS - 1) == 1);
    run_parallel(host, PARALLEL_MIN_ITEMS - 1, TASKS, work_by_index, NULL);
    run_parallel(host, SIZE_MAX, 1, work_by_index, NULL);
    run_parallel(host, SIZE_MAX, 0, work_by_index, NULL);
    CHECK(!host->pool && host->divisible_ms == 0);
}

#define MEETING_LANES 4

typedef struct Meeting {
    atomic_size_t arrived;
    size_t odd_lane;
    enum {
        READ_SIGNAL_MASK,
        FAIL,
        ALLOCATE,
        KEEP_WORKING
    } action;
    sigset_t masks[MEETING_LANES];
} Meeting;

/* No task goes on before all have begun, so each has a lane of its own. */
static void meet(Host *host, void *context, size_t index)
{
    Meeting *meeting = context;

    for (meeting->arrived++; meeting->arrived < MEETING_LANES;)
        sched_yield();
    if (meeting->action == READ_SIGNAL_MASK) {
        pthread_sigmask(SIG_BLOCK, NULL, &meeting->masks[host->lane]);
        return;
    }
    if (host->lane == meeting->odd_lane && meeting->action == FAIL)
        host_fail(host, HOST_TOO_MANY_ROWS);
    for (;;) {
        if (host->lane >= meeting->odd_lane && meeting->action == ALLOCATE)
            HOST_ARRAY(host, char, 1);
        host_work(host, HOST_POLL_INTERVAL);
    }
}

static void meet_in_single_task(Host *host, void *meeting, size_t index)
{
    run_parallel(host, SIZE_MAX, MEETING_LANES, meet, meeting);
}

static bool meeting_ends_all_threads(TestHost *test_host, Meeting *meeting)
{
    sigjmp_buf escape;

    *test_host = test_host_create();
    test_host->host.max_threads = MEETING_LANES;
    test_host->escape = &escape;
    test_host->refuse_at = 100;
    test_host->cancel_at = meeting->action == KEEP_WORKING ? 100 : 0;
    if (sigsetjmp(escape, 0) == 0)
        run_parallel(&test_host->host, SIZE_MAX, 1, meet_in_single_task, meeting);
    test_host->escape = NULL;
    return !test_host->host.pool;
}

TEST(a_failure_a_refusal_or_a_cancel_on_any_lane_stops_all)
{
    TestHost *test_host = (TestHost *)host;

    for (size_t lane = 0; lane < MEETING_LANES; lane++) {
        CHECK(meeting_ends_all_threads(test_host, &(Meeting){0, lane, FAIL}));
        CHECK(test_host->failure == HOST_TOO_MANY_ROWS);
        CHECK(meeting_ends_all_threads(test_host, &(Meeting){0, lane, ALLOCATE}));
        CHECK(test_host_release_all(test_host) == test_host->refuse_at - 1);
    }
    CHECK(meeting_ends_all_threads(test_host, &(Meeting){.action = KEEP_WORKING}));
}

TEST(only_the_workers_block_signals)
{
    int signals[] = {SIGHUP, SIGINT, SIGQUIT, SIGALRM, SIGTERM, SIGUSR1, SIGUSR2, SIGURG, SIGCHLD};
    Meeting meeting = {.action = READ_SIGNAL_MASK};

    sigemptyset(&meeting.masks[0]);
    pthread_sigmask(SIG_SETMASK, &meeting.masks[0], NULL);
    host->max_threads = MEETING_LANES;
    run_parallel(host, SIZE_MAX, MEETING_LANES, meet, &meeting);
    for (size_t lane = 0; lane < MEETING_LANES; lane++) {
        for (size_t i = 0; i < sizeof(signals) / sizeof(*signals); i++)
            CHECK(sigismember(&meeting.masks[lane], signals[i]) == (lane > 0));
    }
}
