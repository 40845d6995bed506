#include <float.h>

#include "dense.h"
#include "graph/unit_weights.h"

static Dense scaled(Dense dense, double factor, bool single_precision)
{
    FOR_MEMBERS (a, all_of(&dense)) {
        FOR_MEMBERS (b, all_of(&dense)) {
            double weight = dense.weights[a][b] * factor;

            dense.weights[a][b] = single_precision ? (float)weight : weight;
        }
    }
    dense.weighted = true;
    return dense;
}

static void check_same_view(Host *host, const Dense *a, const Dense *b)
{
    Graph graphs[] = {dense_to_graph(host, a), dense_to_graph(host, b)};
    Graph views[] = {unit_weights_create(host, &graphs[0]), unit_weights_create(host, &graphs[1])};

    CHECK(!views[0].weights == !views[1].weights);
    CHECK(graph_total_volume(&views[0]) == graph_total_volume(&views[1]));
    for (size_t arc = 0; arc < graph_arc_count(&views[0]); arc++)
        CHECK(graph_weight(&views[0], arc) == graph_weight(&views[1], arc));
    for (int i = 0; i < 2; i++) {
        unit_weights_free(host, &views[i]);
        graph_free(host, &graphs[i]);
    }
}

TEST(unit_weights_are_the_same_for_every_factor)
{
    for (int trial = 0; trial < 600; trial++) {
        Dense dense = dense_random(random, 30, trial % WEIGHT_KINDS, false);
        Dense other = scaled(dense, pow(10, 400 * random_unit(random) - 200), false);

        check_same_view(host, &dense, &other);
    }
}

TEST(unit_weights_of_simple_ratios_survive_single_precision)
{
    for (int trial = 0; trial < 600; trial++) {
        Dense dense = dense_random(random, 20, SMALL_INTEGERS, false);
        size_t least = 1 + random_below(random, 25);

        FOR_MEMBERS (a, all_of(&dense)) {
            FOR_MEMBERS (b, bit_of(a) - 1) {
                if (dense.weights[a][b] > 1)
                    dense.weights[a][b] = (double)(least + random_below(random, 1000));
                else
                    dense.weights[a][b] *= (double)least;
            }
        }
        dense.weights[1][0] = (double)least;

        Dense other = scaled(dense, pow(10, 20 * random_unit(random) - 10), true);

        check_same_view(host, &dense, &other);
    }
}

TEST(unit_weights_keep_their_relative_precision)
{
    for (int trial = 0; trial < 100; trial++) {
        Dense dense = dense_random(random, 30, trial % 2 ? WIDE_RANGE : FRACTIONS, false);
        Graph graph = dense_to_graph(host, &dense);
        Graph view = unit_weights_create(host, &graph);
        double unit = graph_total_volume(&graph) / graph_total_volume(&view);

        CHECK(graph_arc_count(&graph) < 8 || !unit_weights_are_exact(host, &graph));
        for (size_t arc = 0; arc < graph_arc_count(&graph); arc++)
            CHECK(fabs(graph_weight(&view, arc) * unit / graph.weights[arc] - 1) <
                  UNIT_WEIGHT_ERROR);
        unit_weights_free(host, &view);
        graph_free(host, &graph);
    }
}

TEST(unit_weights_keep_equal_sums_equal)
{
    Dense path = {.count = 4, .weighted = true};

    path.weights[1][0] = 0.35;
    path.weights[2][1] = 0.64;
    path.weights[3][2] = 0.99;

    Graph graph = dense_to_graph(host, &path);
    Graph view = unit_weights_create(host, &graph);

    CHECK(unit_weights_are_exact(host, &graph));
    CHECK(view.volumes[1] == view.volumes[3] && 64 * view.volumes[0] == 35 * view.weights[2]);
    unit_weights_free(host, &view);
    graph_free(host, &graph);
}

TEST(unit_weights_are_never_zero)
{
    Dense path = {.count = 3, .weighted = true};

    path.weights[1][0] = DBL_TRUE_MIN;
    path.weights[2][1] = 1e300;

    Graph graph = dense_to_graph(host, &path);
    Graph view = unit_weights_create(host, &graph);

    CHECK(view.weights[0] >= DBL_MIN && view.weights[3] >= 1 && view.weights[3] < 2);
    unit_weights_free(host, &view);
    graph_free(host, &graph);
}
