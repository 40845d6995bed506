#include "harness.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/threads.h"

#ifdef __SANITIZE_ADDRESS__
#include <malloc.h>
#include <sanitizer/asan_interface.h>
#endif

#define MAX_TESTS 1024

typedef struct Allocation {
    struct Allocation *next;
    struct Allocation **link; /* what points at this one */
} Allocation;

static struct {
    const char *name;
    TestFunction function;
} tests[MAX_TESTS];
static int test_count;
static sigjmp_buf test_failed;
static pthread_t main_thread;
static pthread_mutex_t allocations_lock = PTHREAD_MUTEX_INITIALIZER;

void register_test(const char *name, TestFunction function)
{
    if (test_count == MAX_TESTS)
        abort();
    tests[test_count].name = name;
    tests[test_count++].function = function;
}

void fail_test(const char *file, int line, const char *condition)
{
    printf("%s:%d: failed: %s\n", file, line, condition);
    if (!pthread_equal(pthread_self(), main_thread)) {
        (void)fflush(stdout);
        abort();
    }
    siglongjmp(test_failed, 1);
}

static void *try_allocate(Host *host, size_t bytes)
{
    TestHost *test_host = (TestHost *)host_owner(host);
    Allocation *allocation = calloc(1, sizeof(Allocation) + bytes);

    CHECK(allocation);
    pthread_mutex_lock(&allocations_lock);

    bool refused = ++test_host->allocation_count >= test_host->refuse_at && test_host->refuse_at;

    if (refused)
        free(allocation);
    else {
        *allocation = (Allocation){test_host->allocations, &test_host->allocations};
        if (allocation->next)
            allocation->next->link = &allocation->next;
        test_host->allocations = allocation;
    }
    pthread_mutex_unlock(&allocations_lock);
    return refused ? NULL : allocation + 1;
}

static void *allocate(Host *host, size_t bytes)
{
    void *memory = try_allocate(host, bytes);

    if (!memory)
        siglongjmp(*((TestHost *)host)->escape, 1);
    return memory;
}

static void release(Host *host, void *memory)
{
    Allocation *allocation = (Allocation *)memory - 1;

    pthread_mutex_lock(&allocations_lock);
    *allocation->link = allocation->next;
    if (allocation->next)
        allocation->next->link = allocation->link;
    pthread_mutex_unlock(&allocations_lock);
    free(allocation);
}

static void shrink(Host *host, void *memory, size_t bytes)
{
    /* As if the tail had been unmapped: ASan now reports any use of it. */
#ifdef __SANITIZE_ADDRESS__
    char *start = (char *)memory - sizeof(Allocation);
    size_t kept = sizeof(Allocation) + bytes;

    if (malloc_usable_size(start) > kept)
        ASAN_POISON_MEMORY_REGION(start + kept, malloc_usable_size(start) - kept);
#endif
}

static void poll(Host *host)
{
    TestHost *test_host = (TestHost *)host;

    if (++test_host->polls == test_host->cancel_at)
        siglongjmp(*test_host->escape, 1);
}

static void begin_phase(Host *host, const char *name, const char *unit, uint64_t total)
{
}

static void fail(Host *host, HostFailure failure)
{
    TestHost *test_host = (TestHost *)host;

    test_host->failure = failure;
    CHECK(test_host->escape);
    siglongjmp(*test_host->escape, 1);
}

static void guard(Host *host, void (*body)(void *context), void *context)
{
    TestHost *test_host = (TestHost *)host;
    sigjmp_buf *outer = test_host->escape;
    sigjmp_buf escape;

    test_host->escape = &escape;
    if (sigsetjmp(escape, 0) != 0) {
        threads_stop(host);
        test_host->escape = outer;
        CHECK(outer);
        siglongjmp(*outer, 1);
    }
    body(context);
    test_host->escape = outer;
}

TestHost test_host_create(void)
{
    return (TestHost){.host = {allocate, poll, begin_phase, fail, try_allocate, release, shrink,
                               guard, .max_threads = 2}};
}

size_t test_host_release_all(TestHost *test_host)
{
    size_t count = 0;

    threads_stop(&test_host->host);
    for (Allocation *next; test_host->allocations; count++) {
        next = test_host->allocations->next;
        free(test_host->allocations);
        test_host->allocations = next;
    }
    return count;
}

static bool run_test(TestFunction function)
{
    static TestHost test_host;

    test_host = test_host_create();
    if (sigsetjmp(test_failed, 0) != 0) {
        test_host_release_all(&test_host);
        return false;
    }
    function(&test_host.host, &(Random){1});
    CHECK(test_host_release_all(&test_host) == 0);
    return true;
}

/* Runs the tests whose names hold the argument, or all. */
int main(int argc, char **argv)
{
    int passed = 0;
    int failed = 0;

    main_thread = pthread_self();
    for (int i = 0; i < test_count; i++) {
        if (argc > 1 && !strstr(tests[i].name, argv[1]))
            continue;

        bool ok = run_test(tests[i].function);

        printf("%s %s\n", ok ? "ok" : "FAILED", tests[i].name);
        (void)fflush(stdout);
        passed += ok;
        failed += !ok;
    }
    printf("unit: %d passed, %d failed\n", passed, failed);
    return failed > 0 || passed == 0;
}
