/* NIBBLE_PPR. A vertex waits in a queue from the moment that its moving mass is large enough. */
#include "cluster/diffusion/diffusion.h"
#include "graph/vertex_list.h"

static void push(Diffusion *diffusion, uint32_t place, double alpha, double epsilon,
                 VertexList *waiting)
{
    const Graph *graph = diffusion->graph;
    Vertex v = diffusion->touched.members[place];
    double moving = diffusion->masses[place].moving;
    double per_weight = (1 - alpha) * moving / graph_volume(graph, v);

    diffusion->masses[place].settled += alpha * moving;
    diffusion->masses[place].moving = 0;
    FOR_ARCS (diffusion->host, arc, graph, v) {
        uint32_t neighbor = diffusion_touch(diffusion, graph->neighbors[arc]);
        Mass *mass = &diffusion->masses[neighbor];
        double threshold = epsilon * mass->degree;
        bool was_below = mass->moving < threshold;

        mass->moving += per_weight * graph_weight(graph, arc);
        if (was_below && mass->moving >= threshold)
            vertex_list_add(diffusion->host, waiting, neighbor);
    }
}

void diffuse_pagerank(Diffusion *diffusion, double alpha, double epsilon)
{
    Host *host = diffusion->host;
    VertexList next = {0};
    VertexList current = {0};

    host_phase(host, "diffusion", "pushes", 0);
    FOR_RANGE (host, seed, 0, diffusion->seed_count) {
        if (diffusion->masses[seed].moving >= epsilon * diffusion->masses[seed].degree)
            vertex_list_add(host, &next, (uint32_t)seed);
    }
    while (next.count > 0) {
        VertexList emptied = {current.items, 0, current.capacity};

        current = next;
        next = emptied;
        for (size_t i = 0; i < current.count; i++, host->progress++)
            push(diffusion, current.items[i], alpha, epsilon, &next);
    }
    host_free(host, current.items);
    host_free(host, next.items);
}
