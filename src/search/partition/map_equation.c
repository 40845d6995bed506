#include "search/partition/map_equation.h"

#include <math.h>

#include "base/random.h"
#include "graph/tally.h"

#define MAX_SWEEPS 24
#define PREFETCHED_ARCS 32

/* The sweeps end once one moves no more than one vertex in so many. */
#define VERTICES_PER_LAST_MOVE 200

/* Larger than any vertex count, so steps of it reach every vertex. */
#define SCRAMBLING_PRIME UINT64_C(18446744073709551557)

/* A move must gain this share of the vertex's own flow, so that rounding cannot cycle. */
#define LEAST_GAIN 1e-7

typedef struct Module {
    double flow;   /* p */
    double exit;   /* q */
    double length; /* f(p + q) - 2 f(q) */
    size_t size;
} Module;

typedef struct Mover {
    Host *host;
    const Graph *graph;
    size_t max_size;
    double total_volume;
    double exit_volume; /* a cut over this is an exit */
    Vertex *modules;    /* by vertex */
    Module *states;     /* by module */
    double total_exit;
    bool *waiting; /* by vertex: a neighbour has moved since it was last looked at */
    Tally tally;
} Mover;

static inline double entropy_term(double x)
{
    return x > 0 ? x * log(x) : 0;
}

static inline Module module_of(double flow, double exit, size_t size)
{
    if (size == 0)
        return (Module){0};
    return (Module){flow, exit, entropy_term(flow + exit) - 2 * entropy_term(exit), size};
}

static void measure_modules(Mover *mover)
{
    const Graph *graph = mover->graph;

    FOR_VERTICES (mover->host, v, graph) {
        Module *module = &mover->states[mover->modules[v]];
        double cut = 0;

        FOR_ARCS (mover->host, arc, graph, v)
            cut += graph_weight(graph, arc) *
                   (mover->modules[graph->neighbors[arc]] != mover->modules[v]);
        module->flow += graph_volume(graph, v) / mover->total_volume;
        module->exit += cut / mover->exit_volume;
        module->size += graph_size(graph, v);
        mover->total_exit += cut / mover->exit_volume;
        mover->waiting[v] = cut > 0;
    }
    FOR_VERTICES (mover->host, id, graph) {
        Module module = mover->states[id];

        mover->states[id] = module_of(module.flow, module.exit, module.size);
    }
}

/*
 * The tallied module that `own` would best join, and that module afterwards. To spare a logarithm
 * for each, the total exit's term is taken as linear here.
 */
static Vertex best_module(Mover *mover, Vertex home, Module own, double total_exit, Module *joined)
{
    Tally *tally = &mover->tally;
    double slope = total_exit > 0 ? log(total_exit) + 1 : 0;
    double least_change = INFINITY;
    Vertex best = NO_VERTEX;

    FOR_RANGE (mover->host, i, 0, tally->count) {
        Vertex id = tally->listed[i];
        double link = tally_take(tally, id) / mover->exit_volume;
        Module module = mover->states[id];

        if (id == home || module.size + own.size > mover->max_size)
            continue;

        Module grown = module_of(module.flow + own.flow, module.exit + own.exit - 2 * link,
                                 module.size + own.size);
        double change = grown.length - module.length - 2 * link * slope;

        if (change < least_change) {
            least_change = change;
            best = id;
            *joined = grown;
        }
    }
    tally->count = 0;
    return best;
}

static bool move_if_shorter(Mover *mover, Vertex v)
{
    const Graph *graph = mover->graph;
    Tally *tally = &mover->tally;
    Vertex home = mover->modules[v];
    Module own = {.flow = graph_volume(graph, v) / mover->total_volume,
                  .size = graph_size(graph, v)};
    Module before = mover->states[home];
    Module joined = {0};

    tally_neighbors(mover->host, tally, graph, v, mover->modules);
    FOR_RANGE (mover->host, i, 0, tally->count) {
        __builtin_prefetch(&mover->states[tally->listed[i]]);
        own.exit += tally->weights[tally->listed[i]];
    }
    own.exit /= mover->exit_volume;

    double home_link = tally->weights[home] / mover->exit_volume;
    Vertex target = best_module(mover, home, own, mover->total_exit + 2 * home_link, &joined);

    if (target == NO_VERTEX)
        return false;

    Module left = module_of(before.flow - own.flow, before.exit - own.exit + 2 * home_link,
                            before.size - own.size);
    Module *other = &mover->states[target];
    double total_exit = mover->total_exit + (left.exit - before.exit) + (joined.exit - other->exit);
    double change = (entropy_term(total_exit) - entropy_term(mover->total_exit)) +
                    (left.length - before.length) + (joined.length - other->length);

    if (!(change < -LEAST_GAIN * own.flow))
        return false;
    mover->states[home] = left;
    *other = joined;
    mover->total_exit = total_exit;
    mover->modules[v] = target;
    FOR_ARCS (mover->host, arc, graph, v)
        mover->waiting[graph->neighbors[arc]] |= mover->modules[graph->neighbors[arc]] != target;
    return true;
}

static Mover mover_create(Host *host, const Graph *graph, PartitionOptions options, Vertex *modules)
{
    Mover mover = {.host = host,
                   .graph = graph,
                   .max_size = options.max_size,
                   .total_volume = graph_total_volume(graph),
                   .exit_volume = graph_total_volume(graph) * options.resolution,
                   .modules = modules,
                   .states = HOST_ARRAY(host, Module, graph->vertex_count),
                   .waiting = HOST_ARRAY(host, bool, graph->vertex_count),
                   .tally = tally_create(host, graph->vertex_count)};

    measure_modules(&mover);
    return mover;
}

static void mover_free(Mover *mover)
{
    host_free(mover->host, mover->states);
    host_free(mover->host, mover->waiting);
    tally_free(mover->host, &mover->tally);
}

PREFETCHER prefetch_neighboring_modules(const Mover *mover, size_t v)
{
    const Graph *graph = mover->graph;
    size_t end = lesser(graph->offsets[v + 1], graph->offsets[v] + PREFETCHED_ARCS);

    for (size_t arc = graph->offsets[v]; arc < end; arc++) {
        Vertex module = mover->modules[graph->neighbors[arc]];

        __builtin_prefetch(&mover->states[module]);
        __builtin_prefetch(&mover->tally.weights[module]);
    }
}

void move_between_modules(Host *host, const Graph *graph, PartitionOptions options, size_t order,
                          Vertex *modules)
{
    Mover mover = mover_create(host, graph, options, modules);
    size_t count = graph->vertex_count;
    size_t stride = order == 0 ? 1 : SCRAMBLING_PRIME % count;
    size_t v = mix_bits(order) % count;
    size_t moves = count;

    for (int sweep = 0; sweep < MAX_SWEEPS && moves > count / VERTICES_PER_LAST_MOVE; sweep++) {
        moves = 0;
        FOR_RANGE (host, i, 0, count) {
            size_t next = v + stride < count ? v + stride : v + stride - count;

            if (mover.waiting[next])
                prefetch_neighboring_modules(&mover, next);
            if (mover.waiting[v]) {
                mover.waiting[v] = false;
                moves += move_if_shorter(&mover, (Vertex)v);
            }
            v = next;
        }
        host->progress++;
    }
    mover_free(&mover);
}

double code_length(Host *host, const Graph *graph, PartitionOptions options, Vertex *modules)
{
    Mover mover = mover_create(host, graph, options, modules);
    double length = entropy_term(mover.total_exit);

    FOR_VERTICES (host, id, graph)
        length += mover.states[id].length;
    mover_free(&mover);
    return length;
}
