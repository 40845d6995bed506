#include "cluster/peel/ratio_table.h"

#include "base/sort.h"

#define ARCS_PER_RATIO 64
#define MIN_RATIOS 256
#define MAX_RATIOS ((size_t)1 << 20)

/* Past this size the table and its buckets leave the cache, which pays only if hubs are busy. */
#define CACHED_RATIOS 16384
#define BUSY_HUB_SHARE 3

/* Sets the bases of the degrees that occur and fit, and returns the number of their ratios. */
static size_t place_degrees(Host *host, const Graph *graph, RatioTable *table, uint32_t *occurs)
{
    size_t budget = lesser(MIN_RATIOS + graph_arc_count(graph) / ARCS_PER_RATIO, MAX_RATIOS);
    size_t hub_arcs = graph_arc_count(graph);
    size_t count = 0;

    FOR_VERTICES (host, v, graph) {
        if (graph_neighbor_count(graph, v) <= table->max_degree)
            occurs[graph_neighbor_count(graph, v)]++;
    }
    FOR_RANGE (host, degree, 1, table->max_degree + 1) {
        bool hubs_are_busy = hub_arcs > graph_arc_count(graph) / BUSY_HUB_SHARE;

        if (count + degree > (hubs_are_busy ? budget : lesser(budget, CACHED_RATIOS))) {
            table->max_degree = degree - 1;
            break;
        }
        table->bases[degree] = (uint32_t)count;
        count += occurs[degree] ? degree : 0;
        hub_arcs -= occurs[degree] * degree;
    }
    return count;
}

RatioTable ratio_table_create(Host *host, const Graph *graph, size_t largest_degree)
{
    RatioTable table = {.max_degree = lesser(largest_degree, MAX_RATIOS)};
    uint32_t *occurs = HOST_ARRAY(host, uint32_t, table.max_degree + 1);

    table.bases = HOST_ARRAY(host, uint32_t, table.max_degree + 1);

    size_t count = place_degrees(host, graph, &table, occurs);
    uint32_t *places = HOST_ARRAY(host, uint32_t, count);

    table.keys = HOST_ARRAY(host, uint64_t, count);
    table.ranks = HOST_ARRAY(host, uint32_t, count);
    for (uint32_t degree = 1; degree <= table.max_degree; degree++) {
        FOR_RANGE (host, k, 0, occurs[degree] ? degree : 0) {
            uint32_t place = table.bases[degree] + (uint32_t)k;

            table.keys[place] = ratio_key((uint32_t)k, degree);
            places[place] = place;
        }
    }
    sort_by_key(host, table.keys, places, count);
    FOR_RANGE (host, i, 0, count) {
        if (i == 0 || table.keys[i] != table.keys[table.rank_count - 1])
            table.keys[table.rank_count++] = table.keys[i];
        table.ranks[places[i]] = (uint32_t)table.rank_count - 1;
    }
    host_free(host, places);
    host_free(host, occurs);
    return table;
}

void ratio_table_free(Host *host, RatioTable *table)
{
    host_free(host, table->bases);
    host_free(host, table->ranks);
    host_free(host, table->keys);
}
