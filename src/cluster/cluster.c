#include "cluster/cluster.h"

#include "base/bitset.h"
#include "base/sort.h"
#include "graph/vertex_set.h"

static void sort_by_bitmap(Host *host, const Graph *graph, const Vertex *members, size_t count,
                           Vertex *sorted)
{
    uint64_t *present = bitset_create(host, graph->vertex_count);

    FOR_RANGE (host, i, 0, count)
        bitset_add(present, members[i]);
    FOR_RANGE (host, word, 0, bitset_words(graph->vertex_count)) {
        for (uint64_t bits = present[word]; bits != 0; bits &= bits - 1)
            *sorted++ = (Vertex)(64 * word + __builtin_ctzll(bits));
    }
    host_free(host, present);
}

Cluster cluster_of_measure(Host *host, const Graph *graph, const Vertex *members, Measure measure)
{
    Cluster cluster = {HOST_ARRAY(host, Vertex, measure.size), measure};

    if (bitset_words(graph->vertex_count) <= 8 * measure.size) {
        sort_by_bitmap(host, graph, members, measure.size, cluster.members);
        return cluster;
    }

    uint64_t *keys = HOST_ARRAY(host, uint64_t, measure.size);

    FOR_RANGE (host, i, 0, measure.size)
        keys[i] = members[i];
    sort_by_key(host, keys, NULL, measure.size);
    FOR_RANGE (host, i, 0, measure.size)
        cluster.members[i] = (Vertex)keys[i];
    host_free(host, keys);
    return cluster;
}

/* A subtraction, unless the rest is so small a share that it would be mostly rounding. */
static double volume_outside(Host *host, const VertexSet *set, Sum volume)
{
    const Graph *graph = set->graph;
    double difference = sum_difference(graph->total_volume, volume);
    Sum rest = {0};

    if (difference > 1e-9 * graph_total_volume(graph))
        return difference;
    FOR_VERTICES (host, v, graph) {
        if (!vertex_set_has(set, v))
            sum_add(&rest, graph_volume(graph, v));
    }
    return sum_value(rest);
}

Cluster cluster_create(Host *host, Graph *graph, const Vertex *members, size_t count)
{
    VertexSet set = vertex_set_create(host, graph, members, count);
    Cluster cluster = cluster_of_measure(host, graph, set.members, (Measure){.size = set.count});
    Sum volume = {0};
    Sum cut = {0};
    size_t crossing = 0;

    /* In vertex order, so that one set always gets the same bits. */
    FOR_RANGE (host, i, 0, set.count) {
        sum_add(&volume, graph_volume(graph, cluster.members[i]));
        FOR_ARCS (host, arc, graph, cluster.members[i]) {
            bool crosses = !vertex_set_has(&set, graph->neighbors[arc]);

            crossing += crosses;
            if (graph->weights && crosses)
                sum_add(&cut, graph->weights[arc]);
        }
    }
    cluster.measure.volume = sum_value(volume);
    cluster.measure.rest = volume_outside(host, &set, volume);
    cluster.measure.cut = graph->weights ? sum_value(cut) : (double)crossing;
    vertex_set_free(&set);
    return cluster;
}

Cluster cluster_copy(Host *host, Cluster cluster)
{
    Cluster copy = {HOST_ARRAY(host, Vertex, cluster.measure.size), cluster.measure};

    host_copy(host, copy.members, cluster.members, cluster.measure.size * sizeof(Vertex));
    return copy;
}

void cluster_take_smaller_side(Host *host, const Graph *graph, Cluster *cluster)
{
    Measure given = cluster->measure;

    if (given.volume <= given.rest)
        return;

    Measure measure = other_side(given, graph->vertex_count);
    Vertex *others = HOST_ARRAY(host, Vertex, measure.size);
    size_t passed = 0;

    FOR_VERTICES (host, v, graph) {
        if (passed < given.size && cluster->members[passed] == v)
            passed++;
        else
            others[v - passed] = (Vertex)v;
    }
    cluster_free(host, cluster);
    *cluster = (Cluster){others, measure};
}

void cluster_keep_better(Host *host, Cluster *best, Cluster *candidate)
{
    bool better = candidate->measure.size > 0 &&
                  (best->measure.size == 0 ||
                   conductance_of(candidate->measure) < conductance_of(best->measure));

    cluster_free(host, better ? best : candidate);
    if (better)
        *best = *candidate;
    *candidate = (Cluster){0};
}

void cluster_free(Host *host, Cluster *cluster)
{
    host_free(host, cluster->members);
    *cluster = (Cluster){0};
}
