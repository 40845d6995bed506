#include "cluster/peel/arc_range.h"
#include "cluster/peel/peel.h"
#include "cluster/peel/score_queue.h"

typedef struct Peeler {
    ScoreQueue queue;
    uint32_t *staying; /* those of one vertex's arcs whose ends remain */
    size_t staying_capacity;
} Peeler;

/* Changes the cut by a vertex's arcs, and lists and counts those whose ends remain. */
static inline size_t list_staying(Peeler *peeler, Sweep *sweep, ArcRange arcs)
{
    static const double signs[] = {-1, 1};

    HOST_RESERVE(sweep->host, peeler->staying, peeler->staying_capacity, arcs.count);

    const Vertex *neighbors = &sweep->graph->neighbors[arcs.begin];
    const double *weights = &sweep->graph->weights[arcs.begin];
    const ScoreState *states = peeler->queue.states;
    const uint64_t *removed = peeler->queue.removed;
    uint32_t *staying = peeler->staying;
    Sum cut = sweep->cut;
    size_t count = 0;

    FOR_RANGE (sweep->host, arc, 0, arcs.count) {
        size_t stays = !bitset_has(removed, neighbors[arc]);

        prefetch_for_writing(&states[neighbors[arc] & -stays]);
        sum_add(&cut, signs[stays] * weights[arc]);
        staying[count] = (uint32_t)arc;
        count += stays;
    }
    sweep->cut = cut;
    sweep->crossing += 2 * (int64_t)count - (int64_t)arcs.count;
    return count;
}

static inline void remove_vertex(Peeler *peeler, Sweep *sweep, Vertex u, uint32_t step)
{
    ScoreQueue *queue = &peeler->queue;
    const ScoreState *state = &queue->states[u];
    ArcRange arcs = ARCS_OF(sweep->graph, queue->states, u);
    size_t count = list_staying(peeler, sweep, arcs);

    bitset_add(queue->removed, u);
    for (size_t i = 0; i < count; i = host_loop_next(sweep->host, i)) {
        size_t arc = arcs.begin + peeler->staying[count - 1 - i];

        score_queue_lower(queue, sweep->graph->neighbors[arc], sweep->graph->weights[arc], step);
    }
    sweep_take(sweep, u, state->volume,
               count > 0 ? score_of_state(queue, state, sum_nonnegative(state->remaining)) : 0);
}

void peel_weighted(Sweep *sweep, PeelMethod method, Vertex start)
{
    bool by_ratio = method == PEEL_DEGREE_RATIO;
    Peeler peeler = {score_queue_create(sweep->host, sweep->graph, by_ratio)};

    for (uint32_t step = 1; step <= sweep->graph->vertex_count; step++)
        remove_vertex(&peeler, sweep,
                      by_ratio && step == 1 ? start : score_queue_pop(&peeler.queue), step);
    score_queue_free(&peeler.queue);
    host_free(sweep->host, peeler.staying);
}
