#include "search/around/exploration.h"

#define BATCH_VERTICES 256

void explore_frontier(GrowingSet *set, size_t wanted, size_t budget)
{
    VertexList *frontier = &set->frontier;
    size_t count = lesser(wanted, frontier->count);
    size_t done = 0;

    growing_set_sort_by_links(set, frontier);
    while (done < count && set->known->cost < budget) {
        size_t batch = lesser(count - done, BATCH_VERTICES);

        growing_set_read(set, &frontier->items[done], batch, MOST_NEIGHBORS);
        done += batch;
    }
    frontier->count -= done;
    if (done > 0)
        host_copy(set->known->host, frontier->items, &frontier->items[done],
                  frontier->count * sizeof(Vertex));
}

bool explore_hub(GrowingSet *set)
{
    const Surroundings *known = set->known;
    Vertex hub = NO_VERTEX;
    double most_links = 0;

    FOR_RANGE (known->host, v, 0, known->count) {
        if (known->vertices[v].knowledge == HUB && set->ties[v].links > most_links) {
            most_links = set->ties[v].links;
            hub = (Vertex)v;
        }
    }
    if (hub == NO_VERTEX)
        return false;
    growing_set_read(set, &hub, 1, NO_NEIGHBOR_LIMIT);
    return known->vertices[hub].knowledge == LISTED;
}
