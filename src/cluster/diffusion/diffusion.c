#include "cluster/diffusion/diffusion.h"

#include "base/sort.h"
#include "cluster/sweep.h"

Diffusion diffusion_create(Host *host, Graph *graph, Cluster seeds)
{
    double mean_weight = graph_total_volume(graph) / (double)graph_arc_count(graph);
    Diffusion diffusion = {.host = host,
                           .graph = graph,
                           .touched = vertex_set_create(host, graph, NULL, 0),
                           .seed_count = seeds.measure.size,
                           .seed_degree = seeds.measure.volume / mean_weight,
                           .mean_weight = mean_weight};

    FOR_RANGE (host, i, 0, seeds.measure.size) {
        diffusion_add(&diffusion, seeds.members[i]);
        diffusion.masses[i].moving = graph_volume(graph, seeds.members[i]) / seeds.measure.volume;
    }
    return diffusion;
}

void diffusion_free(Diffusion *diffusion)
{
    vertex_set_free(&diffusion->touched);
    host_free(diffusion->host, diffusion->masses);
}

uint32_t diffusion_add(Diffusion *diffusion, Vertex v)
{
    uint32_t place = vertex_set_add(&diffusion->touched, v);

    HOST_RESERVE(diffusion->host, diffusion->masses, diffusion->capacity, diffusion->touched.count);
    diffusion->masses[place].degree = graph_volume(diffusion->graph, v) / diffusion->mean_weight;
    return place;
}

void diffusion_spread(Diffusion *diffusion, size_t place, double amount)
{
    const Graph *graph = diffusion->graph;
    Vertex v = diffusion->touched.members[place];
    double volume = graph_volume(graph, v);

    FOR_ARCS (diffusion->host, arc, graph, v) {
        uint32_t neighbor = diffusion_touch(diffusion, graph->neighbors[arc]);

        diffusion->masses[neighbor].arriving += amount * (graph_weight(graph, arc) / volume);
    }
}

Cluster diffusion_sweep(Diffusion *diffusion)
{
    Host *host = diffusion->host;
    uint64_t *keys = HOST_ARRAY(host, uint64_t, diffusion->touched.count);
    Vertex *order = HOST_ARRAY(host, Vertex, diffusion->touched.count);
    size_t count = 0;

    FOR_RANGE (host, place, 0, diffusion->touched.count) {
        Mass mass = diffusion->masses[place];
        bool is_seed = place < diffusion->seed_count;

        if (is_seed || mass.settled > 0) {
            keys[count] = is_seed ? 0 : key_of_double(-mass.settled / mass.degree);
            order[count++] = diffusion->touched.members[place];
        }
    }
    sort_by_key(host, keys, order, count);

    Sweep sweep = sweep_create(host, diffusion->graph, count);

    sweep.min_size = diffusion->seed_count;
    sweep_take_all(&sweep, order, count);

    Cluster cluster = sweep_taken_side(&sweep);

    sweep_free(&sweep);
    host_free(host, keys);
    host_free(host, order);
    return cluster;
}
