/* The diffusions against dense matrix arithmetic. */
#include "cluster/diffusion/crd.h"
#include "dense.h"

typedef struct Vector {
    double at[MAX_DENSE];
} Vector;

typedef struct Case {
    Dense dense;
    Graph graph;
    Mask seeds;
    Diffusion diffusion;
    Vector start;
    Vector degrees; /* in mean edge weights */
    double epsilon;
} Case;

static void case_begin(Case *test, Host *host, Random *random, int trial)
{
    *test = (Case){.dense = dense_random(random, 24, trial % WEIGHT_KINDS, trial % 3),
                   .epsilon = pow(10, -1 - 6 * random_unit(random))};
    test->graph = dense_to_graph(host, &test->dense);
    test->seeds = bit_of(0) | bit_of(random_below(random, test->dense.count - 1));

    Cluster seeds = cluster_of_mask(host, &test->graph, test->seeds);
    Mask all = all_of(&test->dense);
    double mean_weight =
        dense_measure(&test->dense, all).volume / (double)graph_arc_count(&test->graph);

    FOR_MEMBERS (v, all)
        test->degrees.at[v] = dense_degree(&test->dense, v, all) / mean_weight;
    FOR_MEMBERS (v, test->seeds)
        test->start.at[v] = dense_degree(&test->dense, v, all) / seeds.measure.volume;
    test->diffusion = diffusion_create(host, &test->graph, seeds);
    cluster_free(host, &seeds);
}

static double settled_at(const Case *test, size_t v)
{
    uint32_t place = vertex_set_place(&test->diffusion.touched, v);

    return place == NO_VERTEX ? 0 : test->diffusion.masses[place].settled;
}

static void case_end(Case *test, Cluster cluster)
{
    Host *host = test->diffusion.host;

    CHECK((check_cluster(&test->dense, cluster) & test->seeds) == test->seeds);
    CHECK(conductance_of(cluster.measure) <=
          dense_conductance(&test->dense, test->seeds) * (1 + 1e-9));
    cluster_free(host, &cluster);
    diffusion_free(&test->diffusion);
    graph_free(host, &test->graph);
}

static Vector walk_one_step(const Dense *dense, Vector from)
{
    Vector to = {0};

    FOR_MEMBERS (u, all_of(dense)) {
        double per_weight = from.at[u] / dense_degree(dense, u, all_of(dense));

        FOR_MEMBERS (v, all_of(dense))
            to.at[v] += per_weight * dense->weights[u][v];
    }
    return to;
}

/* Against the walk whose length is k with probability first * ratio(1) * ... * ratio(k). */
static void check_series(const Case *test, double first, double factor, bool over_k)
{
    Vector walk = test->start;
    Vector exact = {0};
    double probability = first;

    for (int k = 1; k < 400; k++) {
        FOR_MEMBERS (v, all_of(&test->dense))
            exact.at[v] += probability * walk.at[v];
        walk = walk_one_step(&test->dense, walk);
        probability *= over_k ? factor / k : factor;
    }
    FOR_MEMBERS (v, all_of(&test->dense)) {
        double shortfall = exact.at[v] - settled_at(test, v);

        CHECK(shortfall >= -1e-12 && shortfall <= test->epsilon * test->degrees.at[v] + 1e-12);
    }
}

TEST(pagerank_is_within_epsilon_times_degree)
{
    for (int trial = 0; trial < 160; trial++) {
        double alpha = 0.1 + 0.8 * random_unit(random);
        Case test;

        case_begin(&test, host, random, trial);
        diffuse_pagerank(&test.diffusion, alpha, test.epsilon);
        check_series(&test, alpha, 1 - alpha, false);
        case_end(&test, diffusion_sweep(&test.diffusion));
    }
}

TEST(the_heat_kernel_is_within_epsilon_times_degree)
{
    for (int trial = 0; trial < 160; trial++) {
        double t = pow(10, 4 * random_unit(random) - 2);
        Case test;

        case_begin(&test, host, random, trial);
        diffuse_heat(&test.diffusion, t, test.epsilon);
        check_series(&test, exp(-t), t, true);
        case_end(&test, diffusion_sweep(&test.diffusion));
    }
}

TEST(nibble_equals_the_truncated_lazy_walk)
{
    for (int trial = 0; trial < 300; trial++) {
        size_t steps = 1 + random_below(random, 30);
        Case test;

        case_begin(&test, host, random, trial);
        diffuse_truncated_walk(&test.diffusion, steps, test.epsilon);

        Vector walk = test.start;

        for (size_t step = 0; step < steps; step++) {
            Vector next = walk_one_step(&test.dense, walk);
            double total = 0;

            FOR_MEMBERS (v, all_of(&test.dense)) {
                double mass = (next.at[v] + walk.at[v]) / 2;

                total += next.at[v] = mass >= test.epsilon * test.degrees.at[v] ? mass : 0;
            }
            walk = total > 0 ? next : walk;
        }
        FOR_MEMBERS (v, all_of(&test.dense))
            CHECK(close_to(settled_at(&test, v), walk.at[v]));
        case_end(&test, diffusion_sweep(&test.diffusion));
    }
}

TEST(crd_never_makes_mass_or_overfills_a_vertex)
{
    for (int trial = 0; trial < 400; trial++) {
        CrdOptions options = {0.5 + 4 * random_unit(random), 1 + random_below(random, 12),
                              1.1 + 2 * random_unit(random), 1 + trial % 5};
        double total = 0;
        Case test;

        case_begin(&test, host, random, trial);

        Cluster cluster = crd_cluster(&test.diffusion, options);

        for (size_t place = 0; place < test.diffusion.touched.count; place++) {
            Mass mass = test.diffusion.masses[place];

            CHECK(mass.moving >= 0 && mass.moving <= mass.degree);
            total += mass.moving;
        }
        CHECK(total >= test.diffusion.seed_degree * (1 - 1e-9));
        CHECK(total <= test.diffusion.seed_degree * pow(options.growth, (double)options.rounds) *
                           (1 + 1e-9));
        case_end(&test, cluster);
    }
}
