/*
 * Any thread may allocate and free, so arrays lie outside the memory context, whose callback frees
 * them. Small ones come from malloc. Large ones are mapped, so that freeing them lowers the
 * backend's size at once and so that they can use huge pages.
 */
#include "pg/server.h"

#include <pthread.h>
#include <sys/mman.h>
#include <unistd.h>

#include "miscadmin.h"
#include "port/pg_bitutils.h"
#include "utils/memutils.h"

#include "base/threads.h"
#include "load/edge_blocks.h"
#include "pg/host/memory_account.h"
#include "pg/host/server_host.h"
#include "pg/host/settings.h"

#define MAP_FROM_BYTES ((size_t)1 << 20)
#define UNMAP_SLICE_BYTES (16 * HUGE_PAGE_BYTES)

/* Starts a mapped array on a cache line of its own. */
#define MAPPING_LEAD_BYTES 64

/* What malloc adds to a request, at most. */
#define MALLOC_OVERHEAD_BYTES 24

#define LEAST_SPARE_BYTES 64
#define MAX_SPARE_BYTES ((size_t)128 << 10)

/* Lies just before every array. */
typedef struct Header {
    dlist_node node;
    size_t bytes; /* as counted against the limit */
    bool mapped;
    uint8 spare_class; /* 0 unless it may become a spare */
} Header;

/* Guards each host's arrays and counts. No error is raised while it is held. */
static pthread_mutex_t memory_lock = PTHREAD_MUTEX_INITIALIZER;

void server_host_foresee(ServerHost *server, size_t bytes)
{
    memory_require_room(bytes, &server->progress, server->host.progress);
}

/* From here to `release`, all runs on any thread and so calls nothing of the server. */
static bool try_count_more(ServerHost *server, size_t bytes)
{
    if (!memory_try_take(bytes))
        return false;
    pthread_mutex_lock(&memory_lock);
    server->bytes += bytes;
    server->peak_bytes = Max(server->peak_bytes, server->bytes);
    pthread_mutex_unlock(&memory_lock);
    return true;
}

static void count_less(ServerHost *server, size_t bytes)
{
    pthread_mutex_lock(&memory_lock);
    server->bytes -= bytes;
    pthread_mutex_unlock(&memory_lock);
    memory_give_back(bytes);
}

static char *mapping_start(Header *header)
{
    return (char *)(header + 1) - MAPPING_LEAD_BYTES;
}

static Header *map_array(size_t bytes)
{
    char *loose = mmap(NULL, bytes + HUGE_PAGE_BYTES, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

    if (loose == MAP_FAILED)
        return NULL;

    size_t lead = TYPEALIGN(HUGE_PAGE_BYTES, loose) - (uintptr_t)loose;

    if (lead > 0)
        munmap(loose, lead);
    munmap(loose + lead + bytes, HUGE_PAGE_BYTES - lead);
#ifdef MADV_HUGEPAGE
    madvise(loose + lead, bytes, MADV_HUGEPAGE);
#endif
    return (Header *)(loose + lead + MAPPING_LEAD_BYTES) - 1;
}

static Header header_for(size_t wanted)
{
    if (wanted < MAP_FROM_BYTES)
        return (Header){.bytes = sizeof(Header) + wanted + MALLOC_OVERHEAD_BYTES};

    size_t bytes = TYPEALIGN(sysconf(_SC_PAGESIZE), Min(wanted, SIZE_MAX / 4) + MAPPING_LEAD_BYTES);

    if (bytes % HUGE_PAGE_BYTES >= HUGE_PAGE_BYTES / 2)
        bytes = TYPEALIGN(HUGE_PAGE_BYTES, bytes);
    return (Header){.bytes = bytes, .mapped = true};
}

/* The bytes are counted already. If the system refuses them, they no longer are. */
static void *add_array(ServerHost *server, Header plan)
{
    Header *header =
        plan.mapped ? map_array(plan.bytes) : calloc(1, plan.bytes - MALLOC_OVERHEAD_BYTES);

    if (!header) {
        count_less(server, plan.bytes);
        return NULL;
    }
    *header = plan;
    pthread_mutex_lock(&memory_lock);
    dlist_push_head(&server->arrays, &header->node);
    pthread_mutex_unlock(&memory_lock);
    return header + 1;
}

static void remove_array(ServerHost *server, Header *header)
{
    size_t bytes = header->bytes;

    pthread_mutex_lock(&memory_lock);
    dlist_delete(&header->node);
    pthread_mutex_unlock(&memory_lock);
    if (header->mapped)
        munmap(mapping_start(header), bytes);
    else
        free(header);
    count_less(server, bytes);
}

static void *try_add_array(ServerHost *server, Header plan)
{
    return try_count_more(server, plan.bytes) ? add_array(server, plan) : NULL;
}

/* Tasks that run whole kernels on tiny graphs would spend most of their time on the lock. */
static void *try_allocate(Host *host, size_t bytes)
{
    ServerHost *server = (ServerHost *)host_owner(host);
    Spares **spares = &server->spares[host->worker];
    int size_class = pg_leftmost_one_pos64(Max(bytes, LEAST_SPARE_BYTES) - 1) + 1;

    if (!host->is_nested || size_class >= SPARE_CLASSES)
        return try_add_array(server, header_for(bytes));
    if (!*spares && !(*spares = try_add_array(server, header_for(sizeof(Spares)))))
        return NULL;

    void **memory = (*spares)->firsts[size_class];
    Header plan = header_for((size_t)1 << size_class);

    plan.spare_class = (uint8)size_class;
    if (!memory)
        return try_add_array(server, plan);
    (*spares)->firsts[size_class] = *memory;
    (*spares)->bytes -= plan.bytes;
    return memset(memory, 0, bytes);
}

static bool keep_as_spare(Host *host, void *memory)
{
    const Header *header = (Header *)memory - 1;
    Spares *spares = ((ServerHost *)host_owner(host))->spares[host->worker];

    if (!header->spare_class || !host->is_nested || !spares ||
        spares->bytes + header->bytes > MAX_SPARE_BYTES)
        return false;
    *(void **)memory = spares->firsts[header->spare_class];
    spares->firsts[header->spare_class] = memory;
    spares->bytes += header->bytes;
    return true;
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
        count_less((ServerHost *)host_owner(host), header->bytes - end);
        header->bytes = end;
        host->poll(host);
    }
}

static void release(Host *host, void *memory)
{
    if (keep_as_spare(host, memory))
        return;
    shrink(host, memory, 0);
    remove_array((ServerHost *)host_owner(host), (Header *)memory - 1);
}

/* Another thread or backend may take the room that was just made. */
static void count_more(ServerHost *server, size_t bytes)
{
    do
        server_host_foresee(server, bytes);
    while (!try_count_more(server, bytes));
}

static void *allocate(Host *host, size_t bytes)
{
    Header plan = header_for(bytes);

    count_more((ServerHost *)host, plan.bytes);

    void *memory = add_array((ServerHost *)host, plan);

    if (!memory)
        ereport(ERROR, errcode(ERRCODE_OUT_OF_MEMORY), errmsg("out of memory"),
                errdetail("The operating system refused pcon %s.", pretty_size(plan.bytes)));
    return memory;
}

static void *allocate_chunk(Host *host, size_t bytes)
{
    ServerHost *server = (ServerHost *)host;

    server_host_foresee(server, Min(bytes, SIZE_MAX / 4));

    void *chunk =
        MemoryContextAllocExtended(server->context, bytes, MCXT_ALLOC_HUGE | MCXT_ALLOC_ZERO);

    count_more(server, GetMemoryChunkSpace(chunk));
    return chunk;
}

static void *leave_to_backend(Host *host, size_t bytes)
{
    return NULL;
}

static void release_chunk(Host *host, void *chunk)
{
    count_less((ServerHost *)host_owner(host), GetMemoryChunkSpace(chunk));
    pfree(chunk);
}

static void keep_tail(Host *host, void *memory, size_t bytes)
{
}

static void release_all(void *argument)
{
    ServerHost *server = argument;

    /* A FATAL error passes the guard by. It unwinds no stack, so the tasks are safe until here. */
    threads_stop(&server->host);
    while (!dlist_is_empty(&server->arrays))
        remove_array(server, dlist_head_element(Header, node, &server->arrays));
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
    PG_CATCH();
    {
        threads_stop(host);
        PG_RE_THROW();
    }
    PG_END_TRY();
}

static ServerHost *create_in(MemoryContext context)
{
    ServerHost *server = MemoryContextAllocZero(context, sizeof(ServerHost));

    server->host = (Host){.allocate = allocate,
                          .try_allocate = try_allocate,
                          .release = release,
                          .shrink = shrink,
                          .poll = poll_server,
                          .begin_phase = begin_phase,
                          .fail = fail,
                          .guard = guard,
                          .max_threads = setting_max_threads};
    server->progress.divisible_ms = &server->host.divisible_ms;
    server->context = context;
    server->on_delete = (MemoryContextCallback){.func = release_all, .arg = server};
    dlist_init(&server->arrays);
    MemoryContextRegisterResetCallback(context, &server->on_delete);
    return server;
}

ServerHost *server_host_create(MemoryContext parent)
{
    /* With no least size the server may recycle a context that rounds chunks in another way. */
    ServerHost *server =
        create_in(AllocSetContextCreate(parent, "pcon", ALLOCSET_SMALL_INITSIZE,
                                        ALLOCSET_SMALL_INITSIZE, ALLOCSET_DEFAULT_MAXSIZE));

    count_more(server, MemoryContextMemAllocated(server->context, false));
    return server;
}

ServerHost *server_host_create_inside(MemoryContext context)
{
    ServerHost *server = create_in(context);

    server->host.allocate = allocate_chunk;
    server->host.try_allocate = leave_to_backend;
    server->host.release = release_chunk;
    server->host.shrink = keep_tail;
    server->host.max_threads = 1;
    count_more(server, GetMemoryChunkSpace(server));
    return server;
}
