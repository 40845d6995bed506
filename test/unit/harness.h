/* A test runner, and a host that counts its allocations and can cancel at a chosen poll. */
#ifndef PCON_HARNESS_H
#define PCON_HARNESS_H

#include <math.h>
#include <setjmp.h>

#include "base/host.h"
#include "base/random.h"

typedef struct TestHost {
    Host host;
    struct Allocation *allocations;
    size_t polls;
    size_t cancel_at; /* a count of polls; 0 for never */
    size_t allocation_count;
    size_t refuse_at;   /* a count of allocations; 0 for never */
    sigjmp_buf *escape; /* for a cancel or a failure; NULL makes either fail the test */
    HostFailure failure;
} TestHost;

TestHost test_host_create(void);

/* Ends the threads, frees what is left, and returns how many allocations that was. */
size_t test_host_release_all(TestHost *test_host);

typedef void (*TestFunction)(Host *host, Random *random);
void register_test(const char *name, TestFunction function);
_Noreturn void fail_test(const char *file, int line, const char *condition);

/* Each test gets a generator with a fixed seed, and fails if it leaves memory allocated. */
#define TEST(name)                                                                                 \
    static void name(Host *host, Random *random);                                                  \
    __attribute__((constructor)) static void register_##name(void)                                 \
    {                                                                                              \
        register_test(#name, name);                                                                \
    }                                                                                              \
    static void name(Host *host, Random *random)

/* On another thread than the test's own, a failed check aborts the run. */
#define CHECK(condition) ((condition) ? (void)0 : fail_test(__FILE__, __LINE__, #condition))

static inline bool close_to(double a, double b)
{
    return fabs(a - b) <= 1e-9 * fmax(fabs(a), fabs(b));
}

#endif
