/*
 * Small arrays are chunks of the context. Large ones are mapped, so that freeing them lowers the
 * backend's size at once and so that they can use huge pages; the context's callback unmaps them.
 */
#include "pg/server.h"

#include <sys/mman.h>
#include <unistd.h>

#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

#include "base/helper.h"
#include "load/edge_blocks.h"
#include "pg/host/server_host.h"
#include "pg/host/settings.h"

#define MAP_FROM_BYTES ((size_t)1 << 20)
#define UNMAP_SLICE_BYTES (16 * HUGE_PAGE_BYTES)

/* Starts a mapped array on a cache line of its own. */
#define MAPPING_LEAD_BYTES 64

/* Lies just before every array. */
typedef struct Header {
    dlist_node node;
    size_t bytes; /* as counted against the limit */
    bool mapped;
} Header;

bool (*server_host_reclaim)(void);

static size_t backend_bytes;

static char *pretty_size(size_t bytes)
{
    Datum size = Int64GetDatum((int64)Min(bytes, (size_t)PG_INT64_MAX));

    return TextDatumGetCString(DirectFunctionCall1(pg_size_pretty, size));
}

void server_host_foresee(ServerHost *server, size_t bytes)
{
    size_t limit = (size_t)setting_memory_limit_kb * 1024;

    while (backend_bytes + bytes > limit) {
        if (server_host_reclaim && server_host_reclaim())
            continue;
        ereport(ERROR, errcode(ERRCODE_CONFIGURATION_LIMIT_EXCEEDED),
                errmsg("pcon needs at least %s, more than pcon.memory_limit (%s)",
                       pretty_size(backend_bytes + bytes), pretty_size(limit)),
                server->progress.phase
                    ? errdetail("It had reached: %s.",
                                progress_describe(&server->progress, server->host.progress))
                    : 0,
                errhint("A superuser can raise the limit with SET pcon.memory_limit or ALTER ROLE "
                        "... SET pcon.memory_limit."));
    }
}

static void count_more(ServerHost *server, size_t bytes)
{
    backend_bytes += bytes;
    server->bytes += bytes;
    server->peak_bytes = Max(server->peak_bytes, server->bytes);
}

static void count_less(ServerHost *server, size_t bytes)
{
    backend_bytes -= bytes;
    server->bytes -= bytes;
}

static char *mapping_start(Header *header)
{
    return (char *)(header + 1) - MAPPING_LEAD_BYTES;
}

static char *map_aligned(size_t bytes)
{
    char *loose = mmap(NULL, bytes + HUGE_PAGE_BYTES, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

    if (loose == MAP_FAILED)
        ereport(ERROR, errcode(ERRCODE_OUT_OF_MEMORY), errmsg("out of memory"),
                errdetail("The operating system refused pcon %s.", pretty_size(bytes)));

    size_t lead = TYPEALIGN(HUGE_PAGE_BYTES, loose) - (uintptr_t)loose;

    if (lead > 0)
        munmap(loose, lead);
    munmap(loose + lead + bytes, HUGE_PAGE_BYTES - lead);
#ifdef MADV_HUGEPAGE
    madvise(loose + lead, bytes, MADV_HUGEPAGE);
#endif
    return loose + lead;
}

static Header *allocate_mapped(ServerHost *server, size_t wanted)
{
    size_t bytes = TYPEALIGN(sysconf(_SC_PAGESIZE), wanted + MAPPING_LEAD_BYTES);

    if (bytes % HUGE_PAGE_BYTES >= HUGE_PAGE_BYTES / 2)
        bytes = TYPEALIGN(HUGE_PAGE_BYTES, bytes);
    server_host_foresee(server, bytes);

    char *start = map_aligned(bytes);
    Header *header = (Header *)(start + MAPPING_LEAD_BYTES) - 1;

    *header = (Header){.bytes = bytes, .mapped = true};
    dlist_push_head(&server->mappings, &header->node);
    count_more(server, bytes);
    return header;
}

static void *allocate(Host *host, size_t bytes)
{
    ServerHost *server = (ServerHost *)host;

    if (bytes >= MAP_FROM_BYTES)
        return allocate_mapped(server, Min(bytes, SIZE_MAX / 4)) + 1;
    server_host_foresee(server, sizeof(Header) + bytes);

    Header *header = MemoryContextAllocZero(server->context, sizeof(Header) + bytes);

    header->bytes = GetMemoryChunkSpace(header);
    count_more(server, header->bytes);
    return header + 1;
}

static void shrink(Host *host, void *memory, size_t bytes)
{
    Header *header = (Header *)memory - 1;

    if (!header->mapped)
        return;

    size_t kept = TYPEALIGN(HUGE_PAGE_BYTES, bytes + MAPPING_LEAD_BYTES);

    while (header->bytes > kept) {
        size_t end = Max(kept, TYPEALIGN_DOWN(UNMAP_SLICE_BYTES, header->bytes - 1));

        munmap(mapping_start(header) + end, header->bytes - end);
        count_less((ServerHost *)host, header->bytes - end);
        header->bytes = end;
        host->poll(host);
    }
}

static void release(Host *host, void *memory)
{
    Header *header = (Header *)memory - 1;

    shrink(host, memory, 0);
    count_less((ServerHost *)host, header->bytes);
    if (header->mapped) {
        dlist_delete(&header->node);
        munmap(mapping_start(header), header->bytes);
    } else
        pfree(header);
}

static void release_all(void *argument)
{
    ServerHost *server = argument;

    /* A FATAL error passes the guard by. It unwinds no stack, so the thread is safe until here. */
    helper_stop(&server->host);
    while (!dlist_is_empty(&server->mappings)) {
        Header *header = dlist_container(Header, node, dlist_pop_head_node(&server->mappings));

        munmap(mapping_start(header), header->bytes);
    }
    count_less(server, server->bytes);
}

static void poll_server(Host *host)
{
    CHECK_FOR_INTERRUPTS();
    progress_poll(&((ServerHost *)host)->progress, host->progress);
}

static void begin_phase(Host *host, const char *name, const char *unit, uint64_t total)
{
    CHECK_FOR_INTERRUPTS();
    progress_begin_phase(&((ServerHost *)host)->progress, name, unit, total);
}

static void fail(Host *host, HostFailure failure)
{
    bool vertices = failure == HOST_TOO_MANY_VERTICES;

    if (failure == HOST_WEIGHT_OVERFLOW)
        ereport(ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
                errmsg("the total weight of the edges is too large for double precision"),
                errhint("Divide all weights by one constant; conductance does not change."));
    ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
            errmsg("pcon takes at most %zu %s in one graph",
                   vertices ? MAX_VERTICES : (size_t)MAX_ROWS, vertices ? "vertices" : "rows"),
            errhint("Cluster a part of the graph, chosen with the query argument."));
}

static void guard(Host *host, void (*body)(void *context), void *context)
{
    PG_TRY();
    {
        body(context);
    }
    PG_FINALLY();
    {
        helper_stop(host);
    }
    PG_END_TRY();
}

ServerHost *server_host_create(MemoryContext parent)
{
    /* With no least size the server may recycle a context that rounds chunks in another way. */
    MemoryContext context = AllocSetContextCreate(
        parent, "pcon", ALLOCSET_SMALL_INITSIZE, ALLOCSET_SMALL_INITSIZE, ALLOCSET_DEFAULT_MAXSIZE);
    ServerHost *server = MemoryContextAllocZero(context, sizeof(ServerHost));

    server->host = (Host){.allocate = allocate,
                          .release = release,
                          .shrink = shrink,
                          .poll = poll_server,
                          .begin_phase = begin_phase,
                          .fail = fail,
                          .guard = guard,
                          .max_threads = setting_max_threads};
    server->context = context;
    server->on_delete = (MemoryContextCallback){.func = release_all, .arg = server};
    dlist_init(&server->mappings);
    MemoryContextRegisterResetCallback(context, &server->on_delete);
    count_more(server, MemoryContextMemAllocated(context, false));
    return server;
}
