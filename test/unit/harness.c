#include "harness.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/helper.h"

#ifdef __SANITIZE_ADDRESS__
#include <malloc.h>
#include <sanitizer/asan_interface.h>
#endif

#define MAX_TESTS 256

typedef struct Allocation {
    struct Allocation *next;
    struct Allocation **link; /* what points at this one */
} Allocation;

static struct {
    const char *name;
    TestFunction function;
} tests[MAX_TESTS];
static int test_count;
static jmp_buf test_failed;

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
    longjmp(test_failed, 1);
}

static void *allocate(Host *host, size_t bytes)
{
    TestHost *test_host = (TestHost *)host;

    if (++test_host->allocation_count == test_host->refuse_at)
        longjmp(*test_host->escape, 1);

    Allocation *allocation = calloc(1, sizeof(Allocation) + bytes);

    CHECK(allocation);
    *allocation = (Allocation){test_host->allocations, &test_host->allocations};
    if (allocation->next)
        allocation->next->link = &allocation->next;
    test_host->allocations = allocation;
    return allocation + 1;
}

static void release(Host *host, void *memory)
{
    Allocation *allocation = (Allocation *)memory - 1;

    *allocation->link = allocation->next;
    if (allocation->next)
        allocation->next->link = allocation->link;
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
        longjmp(*test_host->escape, 1);
}

static void begin_phase(Host *host, const char *name, const char *unit, uint64_t total)
{
}

static void fail(Host *host, HostFailure failure)
{
    TestHost *test_host = (TestHost *)host;

    test_host->failure = failure;
    CHECK(test_host->escape);
    longjmp(*test_host->escape, 1);
}

static void guard(Host *host, void (*body)(void *context), void *context)
{
    TestHost *test_host = (TestHost *)host;
    jmp_buf *outer = test_host->escape;
    jmp_buf escape;

    test_host->escape = &escape;
    if (setjmp(escape) != 0) {
        helper_stop(host);
        test_host->escape = outer;
        CHECK(outer);
        longjmp(*outer, 1);
    }
    body(context);
    helper_stop(host);
    test_host->escape = outer;
}

TestHost test_host_create(void)
{
    return (TestHost){
        .host = {allocate, release, shrink, poll, begin_phase, fail, guard, .max_threads = 2}};
}

size_t test_host_release_all(TestHost *test_host)
{
    size_t count = 0;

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
    if (setjmp(test_failed) != 0) {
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
