#include "base/host.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define BYTES_PER_OPERATION 64
#define SLICE_BYTES ((size_t)HOST_POLL_INTERVAL * BYTES_PER_OPERATION)
#define TOUCH_FROM_BYTES ((size_t)128 << 10)
#define SMALL_POOL_BYTES ((size_t)128 << 10)
#define BOOKKEEPING_BYTES 256

/* Left to a kernel's scattered writes, hundreds of faults could fall between two polls. */
void host_touch(Host *host, void *start, size_t bytes)
{
    char *memory = start;
    size_t page_bytes = (size_t)sysconf(_SC_PAGESIZE);
    size_t first_page = -(uintptr_t)memory % page_bytes;
    size_t whole_bytes = bytes > first_page ? (bytes - first_page) / page_bytes * page_bytes : 0;

    for (size_t done = first_page; done < first_page + whole_bytes; done += HUGE_PAGE_BYTES) {
        size_t slice = lesser(HUGE_PAGE_BYTES, first_page + whole_bytes - done);

        host->poll(host);
#ifdef MADV_POPULATE_WRITE
        if (madvise(memory + done, slice, MADV_POPULATE_WRITE) == 0)
            continue;
#endif
        for (size_t at = 0; at < slice; at += page_bytes)
            memory[done + at] = 0;
    }
}

void *host_untouched_array(Host *host, size_t count, size_t item_size)
{
    size_t bytes;

    /* No limit admits SIZE_MAX, so an overflow is refused like any other large request. */
    if (__builtin_mul_overflow(count, item_size, &bytes))
        bytes = SIZE_MAX;
    return host->allocate(host, bytes);
}

void *host_array(Host *host, size_t count, size_t item_size)
{
    void *memory = host_untouched_array(host, count, item_size);

    if (count * item_size >= TOUCH_FROM_BYTES)
        host_touch(host, memory, count * item_size);
    return memory;
}

void *host_grow(Host *host, void *array, size_t *capacity, size_t needed, size_t item_size)
{
    size_t grown_capacity = greater(greater(needed, 2 * *capacity), 16);
    void *grown = host_array(host, grown_capacity, item_size);

    /* Not counted as work, since what a lane's scratch has held before is a matter of chance. */
    for (size_t done = 0, bytes = *capacity * item_size; done < bytes; done += SLICE_BYTES) {
        if (done > 0)
            host->poll(host);
        memcpy((char *)grown + done, (char *)array + done, lesser(SLICE_BYTES, bytes - done));
    }
    host_free(host, array);
    *capacity = grown_capacity;
    return grown;
}

void host_free(Host *host, void *memory)
{
    if (memory)
        host->release(host, memory);
}

/* A small pool doubles. A large one takes huge pages, which are far quicker to get. */
size_t host_slab_bytes(size_t bytes_so_far, size_t item_bytes)
{
    size_t large = (bytes_so_far < 4 * HUGE_PAGE_BYTES ? 1 : 2) * HUGE_PAGE_BYTES;

    if (bytes_so_far < SMALL_POOL_BYTES)
        return bytes_so_far + item_bytes;
    return greater(large - BOOKKEEPING_BYTES, item_bytes);
}

void host_copy(Host *host, void *to, const void *from, size_t bytes)
{
    for (size_t done = 0; done < bytes; done += SLICE_BYTES) {
        size_t slice = lesser(SLICE_BYTES, bytes - done);

        memmove((char *)to + done, (const char *)from + done, slice);
        host_work(host, 1 + slice / BYTES_PER_OPERATION);
    }
}

void host_fill(Host *host, void *memory, int byte, size_t bytes)
{
    for (size_t done = 0; done < bytes; done += SLICE_BYTES) {
        size_t slice = lesser(SLICE_BYTES, bytes - done);

        memset((char *)memory + done, byte, slice);
        host_work(host, 1 + slice / BYTES_PER_OPERATION);
    }
}

void host_phase(Host *host, const char *name, const char *unit, uint64_t total)
{
    host->progress = 0;
    host->begin_phase(host, name, unit, total);
}

void host_fail(Host *host, HostFailure failure)
{
    host->fail(host, failure);
    abort();
}

void host_poll(Host *host)
{
    host->next_poll = host->work + HOST_POLL_INTERVAL;
    host->poll(host);
    if (host->serve_workers)
        host->serve_workers(host);
}
