/* The loader against a plain one that sorts both directions of every row with qsort. */
#include <stdlib.h>

#include "dense.h"
#include "load/build.h"
#include "load/integer_ids.h"

typedef struct Row {
    int64_t ends[2];
    double weight;
} Row;

static int compare_rows(const void *first, const void *second)
{
    const int64_t *a = ((const Row *)first)->ends;
    const int64_t *b = ((const Row *)second)->ends;
    int end = a[0] == b[0];

    return (a[end] > b[end]) - (a[end] < b[end]);
}

static int64_t random_id(Random *random, int style, uint64_t range)
{
    int64_t small = (int64_t)random_below(random, range);

    switch (style) {
    case 0:
        return small - 5;
    case 1:
        return small * 9973;
    case 2:
        return small << 32;
    case 3:
        return INT64_MAX - small;
    case 4:
        return INT64_MIN + small;
    default: /* leaves the window only now and then */
        return small == 7 ? INT64_MIN : small;
    }
}

static void check_against_sorted(const Graph *graph, const int64_t *ids, Row *arcs, size_t count,
                                 Repeats repeats)
{
    size_t row = 0;

    qsort(arcs, count, sizeof(Row), compare_rows);
    for (Vertex v = 0; v < graph->vertex_count; v++) {
        CHECK(graph_neighbor_count(graph, v) > 0);
        for (size_t arc = graph->offsets[v]; arc < graph->offsets[v + 1]; arc++) {
            Row expected = {{ids[v], ids[graph->neighbors[arc]]}, 0};

            for (; row < count && compare_rows(&arcs[row], &expected) == 0; row++)
                expected.weight = repeats == REPEATS_SUM ? expected.weight + arcs[row].weight
                                                         : fmax(expected.weight, arcs[row].weight);
            CHECK(expected.weight > 0);
            CHECK(!graph->weights || close_to(graph->weights[arc], expected.weight));
            CHECK(graph_find_arc(graph, v, graph->neighbors[arc]) == arc);
        }
    }
    CHECK(row == count);
}

static void check_build(Host *host, Random *random, size_t count, uint64_t range, int variant)
{
    Repeats repeats = variant / 6 % 3 == 2 ? REPEATS_SUM : REPEATS_MAX;
    EdgeBlocks rows = {.weighted = variant / 6 % 3 != 0};
    IntegerIds numbering = integer_ids_create(&rows, random_next(random));
    Row *arcs = HOST_ARRAY(host, Row, 2 * count);
    size_t vertex_count;

    for (size_t i = 0; i < count; i++) {
        Row row = {{0, 0}, 0.5 + random_unit(random)};

        while (row.ends[0] == row.ends[1]) {
            row.ends[0] = random_id(random, variant % 6, range);
            row.ends[1] = random_id(random, variant % 6, range);
        }
        integer_ids_add_rows(host, &numbering, row.ends, &row.weight, 1);
        arcs[2 * i] = row;
        arcs[2 * i + 1] = (Row){{row.ends[1], row.ends[0]}, row.weight};
    }

    int64_t *ids = integer_ids_finish(host, &numbering, &vertex_count);
    Graph graph = graph_build(host, &rows, vertex_count, repeats);

    check_against_sorted(&graph, ids, arcs, 2 * count, repeats);
    graph_free(host, &graph);
    host_free(host, ids);
    host_free(host, arcs);
}

TEST(build_matches_a_plain_sort_on_small_tables)
{
    check_build(host, random, 0, 2, 0);
    for (int trial = 0; trial < 360; trial++)
        check_build(host, random, 1 + random_below(random, 1500), 2 + random_below(random, 400),
                    trial);
}

/* Enough vertices for several parts, and for several segments in each. */
TEST(build_matches_a_plain_sort_on_large_tables)
{
    check_build(host, random, 200000, 400000, 0);
    check_build(host, random, 150000, 400000, 14);
    check_build(host, random, 100000, 5, 12);
    check_build(host, random, 60000, 700000, 6);
    check_build(host, random, 120000, 700, 0);
}

/* The hubs have the least ids or the greatest, so all arcs wait at one end of the final array. */
static void check_hubs(Host *host, Vertex hub_count, bool hubs_come_first)
{
    Vertex leaf_count = 120000 / hub_count;
    Vertex first_hub = hubs_come_first ? 0 : leaf_count;
    Vertex first_leaf = hubs_come_first ? hub_count : 0;
    EdgeBlocks rows = {0};

    for (Vertex i = hub_count * leaf_count; i-- > 0;)
        edge_blocks_append(host, &rows,
                           (Vertex[]){first_hub + i % hub_count, first_leaf + i / hub_count}, NULL,
                           1);

    Graph graph = graph_build(host, &rows, hub_count + leaf_count, REPEATS_MAX);

    FOR_VERTICES (host, v, &graph) {
        bool is_hub = v - first_hub < hub_count;

        CHECK(graph_neighbor_count(&graph, v) == (is_hub ? leaf_count : hub_count));
        FOR_ARCS (host, arc, &graph, v)
            CHECK(graph.neighbors[arc] ==
                  (is_hub ? first_leaf : first_hub) + arc - graph.offsets[v]);
    }
    graph_free(host, &graph);
}

TEST(build_sorts_stars_and_complete_bipartite_graphs)
{
    for (Vertex hub_count = 1; hub_count < 1000; hub_count *= 20) {
        check_hubs(host, hub_count, true);
        check_hubs(host, hub_count, false);
    }
}

static double sum_of_repeats(Host *host, const double *weights, size_t count)
{
    EdgeBlocks rows = {.weighted = true};

    for (size_t i = 0; i < count; i++)
        edge_blocks_append(host, &rows, (Vertex[]){i % 2, 1 - i % 2}, &weights[i], 1);

    Graph graph = graph_build(host, &rows, 2, REPEATS_SUM);
    double sum = graph.weights[0];

    graph_free(host, &graph);
    return sum;
}

TEST(repeats_sum_to_the_same_bits_in_any_order)
{
    CHECK(sum_of_repeats(host, (double[]){0x1p53, 1, 1}, 3) == 0x1p53 + 2);
    CHECK(sum_of_repeats(host, (double[]){1, 1, 0x1p53}, 3) == 0x1p53 + 2);
    CHECK(sum_of_repeats(host, (double[]){0.1, 0.2, 0.3}, 3) ==
          sum_of_repeats(host, (double[]){0.3, 0.2, 0.1}, 3));
}

static void add_one_vertex_too_many(Host *host)
{
    IntegerMap map = {.count = MAX_VERTICES};

    integer_map_number(host, &map, (int64_t[]){1}, (Vertex[]){0}, 1);
}

static void add_one_row_too_many(Host *host)
{
    edge_blocks_append(host, &(EdgeBlocks){.count = MAX_ROWS}, (Vertex[]){0, 1}, NULL, 1);
}

static void add_too_much_weight(Host *host)
{
    sum_of_repeats(host, (double[]){1e308, 1e308, 1e308}, 3);
}

static bool fails_with(void (*action)(Host *), HostFailure expected)
{
    static TestHost test_host;
    sigjmp_buf escape;

    test_host = test_host_create();
    test_host.escape = &escape;
    if (sigsetjmp(escape, 0) == 0) {
        action(&test_host.host);
        return false;
    }
    test_host_release_all(&test_host);
    return test_host.failure == expected;
}

TEST(hard_limits_are_refused)
{
    CHECK(fails_with(add_one_vertex_too_many, HOST_TOO_MANY_VERTICES));
    CHECK(fails_with(add_one_row_too_many, HOST_TOO_MANY_ROWS));
    CHECK(fails_with(add_too_much_weight, HOST_WEIGHT_OVERFLOW));
}
