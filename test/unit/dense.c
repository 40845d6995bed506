#include "dense.h"

#include "load/build.h"
#include "load/integer_ids.h"

static void connect(Dense *dense, Random *random, WeightKind kind, int a, int b)
{
    double weights[] = {[UNWEIGHTED] = 1,
                        [SMALL_INTEGERS] = (double)(1 + random_below(random, 4)),
                        [FRACTIONS] = 0.01 + random_unit(random),
                        [WIDE_RANGE] = pow(10, 18 * random_unit(random) - 9)};

    dense->weights[a][b] = dense->weights[b][a] = weights[kind];
}

Dense dense_random(Random *random, int most, WeightKind kind, bool connected)
{
    Dense dense = {.count = 2 + (int)random_below(random, most - 1),
                   .weighted = kind != UNWEIGHTED};
    double density = pow(random_unit(random), 2);

    for (int a = 1; a < dense.count; a++) {
        for (int b = 0; b < a; b++) {
            if (random_unit(random) < density)
                connect(&dense, random, kind, a, b);
        }
        if (connected)
            connect(&dense, random, kind, a, (int)random_below(random, a));
    }
    for (int a = 0; a < dense.count; a++) {
        if (dense_degree(&dense, a, all_of(&dense)) == 0)
            connect(&dense, random, kind, a,
                    (a + 1 + (int)random_below(random, dense.count - 1)) % dense.count);
    }
    return dense;
}

Graph dense_to_graph(Host *host, const Dense *dense)
{
    EdgeBlocks rows = {.weighted = dense->weighted};

    FOR_MEMBERS (a, all_of(dense)) {
        FOR_MEMBERS (b, bit_of(a) - 1) {
            if (dense->weights[a][b] > 0)
                edge_blocks_append(host, &rows, (Vertex[]){a, b}, &dense->weights[a][b], 1);
        }
    }
    return graph_build(host, &rows, dense->count, REPEATS_MAX);
}

Graph sparse_random(Host *host, Random *random, size_t row_count, bool weighted)
{
    EdgeBlocks rows = {.weighted = weighted};
    IntegerIds ids = integer_ids_create(&rows, 0);
    size_t vertex_count;

    for (size_t i = 1; i <= row_count; i++) {
        /* Each vertex hangs on earlier ones, so the graph is connected. */
        size_t later = (i + 3) / 4;
        size_t earlier = (size_t)((double)later * pow(random_unit(random), 3));
        double weight = (double)(1 + random_below(random, 4));

        integer_ids_add_rows(host, &ids,
                             (int64_t[]){(int64_t)mix_bits(later), (int64_t)mix_bits(earlier)},
                             &weight, 1);
    }
    host_free(host, integer_ids_finish(host, &ids, &vertex_count));
    return graph_build(host, &rows, vertex_count, REPEATS_SUM);
}

double dense_degree(const Dense *dense, size_t v, Mask among)
{
    double degree = 0;

    FOR_MEMBERS (u, among)
        degree += dense->weights[v][u];
    return degree;
}

Measure dense_measure(const Dense *dense, Mask set)
{
    Measure measure = {.size = __builtin_popcountll(set)};

    FOR_MEMBERS (v, all_of(dense) & ~set) {
        measure.cut += dense_degree(dense, v, set);
        measure.rest += dense_degree(dense, v, all_of(dense));
    }
    FOR_MEMBERS (v, set)
        measure.volume += dense_degree(dense, v, all_of(dense));
    return measure;
}

double dense_conductance(const Dense *dense, Mask set)
{
    Measure measure = dense_measure(dense, set);

    return measure.cut / fmin(measure.volume, measure.rest);
}

bool dense_is_connected(const Dense *dense, Mask set)
{
    Mask reached = set & -set;

    for (Mask before = 0; before != reached;) {
        before = reached;
        FOR_MEMBERS (v, set & ~reached)
            reached |= dense_degree(dense, v, reached) > 0 ? bit_of(v) : 0;
    }
    return reached == set;
}

double dense_optimum(const Dense *dense, Limits limits)
{
    double degrees[MAX_DENSE];
    double total = 0;
    double best = INFINITY;

    FOR_MEMBERS (v, all_of(dense))
        total += degrees[v] = dense_degree(dense, v, all_of(dense));
    for (Mask set = 1; set < all_of(dense); set++) {
        size_t size = __builtin_popcountll(set);
        double volume = 0;
        double cut = 0;

        FOR_MEMBERS (v, set)
            volume += degrees[v];
        if (size < limits.min_size || size > limits.max_size || volume < limits.min_volume ||
            volume > total / 2 * (1 + 1e-15))
            continue;
        FOR_MEMBERS (v, set) {
            if ((cut += dense_degree(dense, v, all_of(dense) & ~set)) >= best * volume)
                break;
        }
        if (cut / volume < best * (1 - 1e-12) && dense_is_connected(dense, set))
            best = cut / volume;
    }
    return best;
}

Mask check_cluster(const Dense *dense, Cluster cluster)
{
    Mask set = 0;

    for (size_t i = 0; i < cluster.measure.size; i++) {
        CHECK(bit_of(cluster.members[i]) > set);
        set |= bit_of(cluster.members[i]);
    }
    CHECK(set != 0 && set != all_of(dense));
    CHECK(close_to(cluster.measure.volume, dense_measure(dense, set).volume));
    CHECK(close_to(conductance_of(cluster.measure), dense_conductance(dense, set)));
    return set;
}

Cluster cluster_of_mask(Host *host, Graph *graph, Mask set)
{
    Vertex members[MAX_DENSE];
    size_t count = 0;

    FOR_MEMBERS (v, set)
        members[count++] = v;
    return cluster_create(host, graph, members, count);
}

Limits random_limits(Random *random, const Dense *dense, bool with_share)
{
    size_t min_size = 1 + random_below(random, dense->count / 2);
    double share = with_share ? random_unit(random) / 2 : 0;

    return (Limits){min_size, min_size + random_below(random, dense->count / 2),
                    share * dense_measure(dense, all_of(dense)).volume, dense->count};
}

Mask check_within(const Dense *dense, Cluster cluster, Limits limits)
{
    Mask set = check_cluster(dense, cluster);
    Measure measure = dense_measure(dense, set);

    CHECK(dense_is_connected(dense, set));
    CHECK(measure.size >= limits.min_size && measure.size <= limits.max_size);
    CHECK(measure.volume >= limits.min_volume && measure.volume <= measure.rest * (1 + 1e-12));
    return set;
}
