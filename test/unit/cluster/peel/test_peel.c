#include <string.h>

#include "cluster/peel/peel.h"
#include "cluster/peel/ratio_table.h"
#include "dense.h"
#include "load/build.h"

typedef struct Replay {
    const Dense *dense;
    PeelMethod method;
    Mask remaining;
    double best;
} Replay;

static double plain_score(const Replay *replay, size_t v)
{
    const Dense *dense = replay->dense;

    return dense_degree(dense, v, replay->remaining) /
           (replay->method == PEEL_CORE ? 1 : dense_degree(dense, v, all_of(dense)));
}

static void check_step(void *context, Vertex vertex, double score, Measure taken)
{
    Replay *replay = context;

    CHECK(replay->remaining & bit_of(vertex));
    CHECK(close_to(score, plain_score(replay, vertex)));
    FOR_MEMBERS (other, replay->remaining)
        CHECK(score <= plain_score(replay, other) * (1 + 1e-12));
    replay->remaining &= ~bit_of(vertex);

    Measure expected = dense_measure(replay->dense, all_of(replay->dense) & ~replay->remaining);

    CHECK(close_to(taken.volume, expected.volume) && close_to(taken.cut, expected.cut));
    if (replay->remaining)
        replay->best = fmin(replay->best, dense_conductance(replay->dense, replay->remaining));
}

TEST(each_step_removes_a_least_vertex_and_the_best_cut_wins)
{
    for (int trial = 0; trial < 2400; trial++) {
        Dense dense = dense_random(random, trial % 5 ? 11 : 48, trial % WEIGHT_KINDS, trial % 3);
        Graph graph = dense_to_graph(host, &dense);
        Replay replay = {&dense, trial / WEIGHT_KINDS % 2, all_of(&dense), INFINITY};
        Cluster cluster =
            peel_cluster(host, &graph, replay.method, &(SweepObserver){check_step, &replay});
        Measure measure = dense_measure(&dense, check_cluster(&dense, cluster));

        CHECK(replay.remaining == 0);
        CHECK(measure.volume <= measure.rest * (1 + 1e-12));
        CHECK(close_to(conductance_of(cluster.measure), replay.best));
        if (dense.count <= 11)
            CHECK(replay.best >= dense_optimum(&dense, no_limits(dense.count)) * (1 - 1e-9));
        cluster_free(host, &cluster);
        graph_free(host, &graph);
    }
}

/* Copies of one graph side by side tie in volume, or nearly so. */
static Dense side_by_side(const Dense *a, const Dense *b)
{
    Dense both = *a;

    both.count += b->count;
    for (int v = 0; v < b->count; v++)
        memcpy(&both.weights[a->count + v][a->count], b->weights[v], b->count * sizeof(double));
    return both;
}

TEST(a_disconnected_graph_gets_the_cluster_of_the_whole_peel)
{
    for (int trial = 0; trial < 800; trial++) {
        Dense a = dense_random(random, 20, trial % WEIGHT_KINDS, trial % 3);
        Dense b = trial % 5 ? dense_random(random, 20, trial % WEIGHT_KINDS, false) : a;
        Dense both = side_by_side(&a, &b);
        Graph graph = dense_to_graph(host, &both);
        Cluster whole = peel_cluster(host, &graph, PEEL_DEGREE_RATIO, NULL);
        Cluster quick = peel_disconnected(host, &graph);

        CHECK(check_cluster(&both, quick) == check_cluster(&both, whole));
        CHECK(conductance_of(quick.measure) == conductance_of(whole.measure));
        cluster_free(host, &whole);
        cluster_free(host, &quick);
        graph_free(host, &graph);
    }
}

typedef struct PlainVertex {
    double remaining;
    size_t changed_at;
    bool removed;
} PlainVertex;

/* The documented order, by a full scan at every step. Integer weights keep the products exact. */
static void check_order(Host *host, const Graph *graph, PeelMethod method, const Vertex *order)
{
    PlainVertex *state = HOST_ARRAY(host, PlainVertex, graph->vertex_count);

    FOR_VERTICES (host, v, graph)
        state[v].remaining = graph_volume(graph, v);
    FOR_VERTICES (host, step, graph) {
        Vertex least = NO_VERTEX;

        for (Vertex v = 0; v < graph->vertex_count; v++) {
            if (state[v].removed)
                continue;
            least = least == NO_VERTEX ? v : least;

            double difference = method == PEEL_CORE
                                    ? state[v].remaining - state[least].remaining
                                    : state[v].remaining * graph_volume(graph, least) -
                                          state[least].remaining * graph_volume(graph, v);

            if (difference < 0 ||
                (difference == 0 && state[v].changed_at > state[least].changed_at))
                least = v;
        }
        CHECK(order[step] == least);
        state[least].removed = true;
        FOR_ARCS (host, arc, graph, least) {
            state[graph->neighbors[arc]].remaining -= graph_weight(graph, arc);
            state[graph->neighbors[arc]].changed_at = step + 1;
        }
    }
    host_free(host, state);
}

/* Dense enough for a limit, with groups of all sizes that raise it, and leaves that lower it. */
static Graph groups_and_hubs(Host *host, Random *random, size_t count, size_t weight_count)
{
    EdgeBlocks rows = {.weighted = weight_count > 0};

    for (Vertex v = 1, first = 0; v < count; v++) {
        size_t inner = first % 3 == 0 ? 0 : lesser(v - first, 8 + first % 40);

        for (size_t i = 0; i <= inner; i++) {
            double skewed = pow(random_unit(random), 6);
            size_t u = i < inner ? first + random_below(random, v - first) : (size_t)(v * skewed);
            double weight = (double)(1 + random_below(random, weight_count));

            edge_blocks_append(host, &rows, (Vertex[]){(Vertex)u, v}, &weight, 1);
        }
        first = random_below(random, 60) == 0 ? v : first;
    }
    return graph_build(host, &rows, count, REPEATS_MAX);
}

static void check_both_peels(Host *host, Graph graph)
{
    for (PeelMethod method = PEEL_DEGREE_RATIO; method <= PEEL_CORE; method++) {
        Sweep sweep = sweep_create(host, &graph, graph.vertex_count);

        peel(&sweep, method, 0);
        check_order(host, &graph, method, sweep.order);
        sweep_free(&sweep);
    }
    graph_free(host, &graph);
}

/* Large enough for hubs beyond the ratio table, for sorted runs, and for refills. */
TEST(ties_go_to_the_latest_change_and_then_to_the_smallest_vertex)
{
    static const size_t weight_counts[] = {0, 1, 0, 3, 0, 1000};

    for (int trial = 0; trial < 12; trial++)
        check_both_peels(host, sparse_random(host, random, trial < 2 ? 14000 : 1200, trial % 2));
    for (int trial = 0; trial < 36; trial++)
        check_both_peels(
            host, groups_and_hubs(host, random, trial < 6 ? 2000 : 400, weight_counts[trial % 6]));
}

TEST(ratio_keys_are_exact_at_the_largest_degrees)
{
    uint32_t most = INT32_MAX;

    CHECK(ratio_key(most - 2, most - 1) < ratio_key(most - 1, most));
    CHECK(ratio_key(1, 3) == ratio_key(700000000, 2100000000));
    for (int trial = 0; trial < 1000; trial++) {
        uint32_t d = 1 + (uint32_t)random_below(random, trial % 2 ? most : 8);
        uint32_t k = (uint32_t)random_below(random, d);

        CHECK(!ratio_key_is_below(k, d, ratio_key(k, d)));
        CHECK(ratio_key_is_below(k, d, ratio_key(k, d) + 1));
    }
}

TEST(the_sweep_follows_scores_and_takes_the_unscored_first)
{
    for (int trial = 0; trial < 400; trial++) {
        Dense dense = dense_random(random, 20, trial % WEIGHT_KINDS, false);
        Graph graph = dense_to_graph(host, &dense);
        double choices[] = {NAN, -INFINITY, -1, 0, 2};
        double scores[MAX_DENSE];
        Mask with_choice[5] = {0};
        Mask taken = 0;
        double best = INFINITY;

        FOR_MEMBERS (v, all_of(&dense)) {
            size_t choice = random_below(random, 5);

            scores[v] = choices[choice];
            with_choice[choice] |= bit_of(v);
        }
        for (int choice = 0; choice < 5; choice++) {
            FOR_MEMBERS (v, with_choice[choice])
                best = fmin(best, dense_conductance(&dense, taken |= bit_of(v)));
        }

        Cluster cluster = sweep_scores(host, &graph, scores);

        CHECK(close_to(dense_conductance(&dense, check_cluster(&dense, cluster)), best));
        cluster_free(host, &cluster);
        graph_free(host, &graph);
    }
}
