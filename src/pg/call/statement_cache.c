/*
 * A statement is known by its executor's memory context, which all of its call sites share. A kept
 * graph is a child of that context, so it cannot outlive the statement. A graph in use is not in
 * the cache: it belongs to its call, and an error frees it.
 */
#include "pg/server.h"

#include "miscadmin.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "pg/call/graph_cache.h"

/* A statement that reads a graph for each tenant must not pile them up. */
#define MAX_KEPT_GRAPHS 16
#define MAX_KEPT_BYTES ((size_t)256 << 20)

/* Who sees which rows. */
typedef struct Viewpoint {
    MemoryContext statement;
    Snapshot snapshot;
    TransactionId xmin;
    TransactionId xmax;
    CommandId command;
    Oid role;
    int security_context;
} Viewpoint;

typedef struct KeptGraph {
    dlist_node node;
    MemoryContext context; /* holds this entry; a child of the graph's own */
    MemoryContextCallback on_delete;
    Viewpoint viewpoint;
    GraphArguments arguments;
    LoadedGraph *loaded;
} KeptGraph;

/* The most recently used first. */
static dlist_head kept_graphs = DLIST_STATIC_INIT(kept_graphs);

/*
 * PL/pgSQL runs simple expressions without a statement of their own, from a state that it reuses.
 * That state hangs from the transaction or, in a DO block, runs under an unregistered snapshot.
 */
static bool find_viewpoint(const FmgrInfo *call_site, Viewpoint *viewpoint)
{
    MemoryContext statement = call_site->fn_mcxt;

    if (!ActiveSnapshotSet() || strcmp(statement->name, "ExecutorState") != 0 ||
        MemoryContextGetParent(statement) == TopTransactionContext)
        return false;

    Snapshot snapshot = GetActiveSnapshot();

    *viewpoint = (Viewpoint){.statement = statement,
                             .snapshot = snapshot,
                             .xmin = snapshot->xmin,
                             .xmax = snapshot->xmax,
                             .command = snapshot->curcid};
    GetUserIdAndSecContext(&viewpoint->role, &viewpoint->security_context);
    return snapshot->regd_count > 0;
}

static bool same_viewpoint(const Viewpoint *a, const Viewpoint *b)
{
    return a->statement == b->statement && a->snapshot == b->snapshot && a->xmin == b->xmin &&
           a->xmax == b->xmax && a->command == b->command && a->role == b->role &&
           a->security_context == b->security_context;
}

static void unlist(void *kept)
{
    dlist_delete(&((KeptGraph *)kept)->node);
}

static bool drop_oldest(void)
{
    if (dlist_is_empty(&kept_graphs))
        return false;
    MemoryContextDelete(dlist_tail_element(KeptGraph, node, &kept_graphs)->loaded->server->context);
    return true;
}

/* The latest graph stays whatever its size, so that calls may alternate between two. */
static bool holds_too_much(void)
{
    dlist_iter iterator;
    size_t count = 0;
    size_t bytes = 0;

    dlist_foreach (iterator, &kept_graphs) {
        count++;
        bytes += dlist_container(KeptGraph, node, iterator.cur)->loaded->server->bytes;
    }
    return count >= MAX_KEPT_GRAPHS || (count > 1 && bytes > MAX_KEPT_BYTES);
}

LoadedGraph *graph_cache_take(const FmgrInfo *call_site, const GraphArguments *arguments)
{
    Viewpoint viewpoint;
    dlist_iter iterator;

    if (!find_viewpoint(call_site, &viewpoint))
        return NULL;
    dlist_foreach (iterator, &kept_graphs) {
        KeptGraph *kept = dlist_container(KeptGraph, node, iterator.cur);
        LoadedGraph *loaded = kept->loaded;

        if (same_viewpoint(&kept->viewpoint, &viewpoint) &&
            graph_arguments_equal(&kept->arguments, arguments)) {
            MemoryContextDelete(kept->context);
            return loaded;
        }
    }
    while (holds_too_much())
        drop_oldest();
    return NULL;
}

void graph_cache_put(const FmgrInfo *call_site, const GraphArguments *arguments,
                     LoadedGraph *loaded)
{
    MemoryContext graph_context = loaded->server->context;
    Viewpoint viewpoint;

    if (!find_viewpoint(call_site, &viewpoint)) {
        MemoryContextDelete(graph_context);
        return;
    }

    MemoryContext context = AllocSetContextCreate(graph_context, "pcon kept", ALLOCSET_SMALL_SIZES);
    KeptGraph *kept = MemoryContextAlloc(context, sizeof(KeptGraph));

    *kept = (KeptGraph){.context = context,
                        .on_delete = {.func = unlist, .arg = kept},
                        .viewpoint = viewpoint,
                        .arguments = graph_arguments_copy(arguments, context),
                        .loaded = loaded};
    dlist_push_head(&kept_graphs, &kept->node);
    MemoryContextRegisterResetCallback(context, &kept->on_delete);
    MemoryContextSetParent(graph_context, viewpoint.statement);
    server_host_reclaim = drop_oldest;
}
