#include "cluster/peel/arc_range.h"
#include "cluster/peel/peel.h"
#include "cluster/peel/rank_queue.h"

#define STEP_BATCH 64
#define ARC_BATCH 64

/* Lowers those of so many neighbours that remain, the largest first. Their misses overlap. */
SPECIALIZED void lower_neighbors(RankQueue *queue, bool by_ratio, const Vertex *neighbors,
                                 size_t count, uint32_t step)
{
    const uint64_t *removed = queue->removed;
    const RankState *states = queue->states;
    Vertex staying[ARC_BATCH];
    size_t staying_count = 0;

    host_work(queue->host, count);
    while (count > 0) {
        size_t v = neighbors[--count];
        size_t stays = !bitset_has(removed, v);

        prefetch_for_writing(&states[v & -stays]);
        staying[staying_count] = (Vertex)v;
        staying_count += stays;
    }
    for (size_t i = 0; i < staying_count; i++)
        rank_queue_lower(queue, by_ratio, staying[i], step);
}

SPECIALIZED CountedStep remove_vertex(RankQueue *queue, bool by_ratio, Vertex u, uint32_t step)
{
    ArcRange arcs = ARCS_OF(queue->graph, queue->states, u);
    uint32_t remaining = rank_queue_remove(queue, by_ratio, u, arcs.count, step);

    for (size_t left = remaining > 0 ? arcs.count : 0; left > 0;) {
        size_t count = lesser(left, ARC_BATCH);

        left -= count;
        lower_neighbors(queue, by_ratio, &queue->graph->neighbors[arcs.begin + left], count, step);
    }
    return (CountedStep){u, (uint32_t)arcs.count, remaining};
}

SPECIALIZED void remove_all(Sweep *sweep, bool by_ratio, Vertex start)
{
    RankQueue queue = rank_queue_create(sweep->host, sweep->graph, by_ratio);

    for (uint32_t done = 0; done < sweep->graph->vertex_count;) {
        size_t count = lesser(sweep->graph->vertex_count - done, STEP_BATCH);
        CountedStep steps[STEP_BATCH];

        for (size_t i = 0; i < count; i++) {
            Vertex u = by_ratio && done == 0 ? start : rank_queue_pop(&queue, by_ratio);

            steps[i] = remove_vertex(&queue, by_ratio, u, ++done);
        }
        sweep_take_counted(sweep, steps, count, by_ratio);
        if (bucket_stacks_are_bloated(&queue.buckets))
            rank_queue_refill(&queue);
    }
    rank_queue_free(&queue);
}

void peel_unweighted(Sweep *sweep, PeelMethod method, Vertex start)
{
    if (method == PEEL_DEGREE_RATIO)
        remove_all(sweep, true, start);
    else
        remove_all(sweep, false, start);
}
