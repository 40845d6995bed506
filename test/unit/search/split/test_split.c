#include <string.h>

#include "dense.h"
#include "graph/components.h"
#include "search/split/exact.h"
#include "search/split/fit_sizes.h"
#include "search/split/split.h"

typedef enum Mode {
    K_ALONE,
    K_AND_LIMITS,
    BALANCED,
    LIMITS_ALONE,
    MODE_COUNT
} Mode;

/* Limits that can be met, and often only just. */
static SplitOptions random_options(Random *random, size_t count, Mode mode)
{
    size_t k = 1 + random_below(random, random_below(random, 3) ? lesser(count, 6) : count);
    SplitOptions options = {k, 1, count, mode == BALANCED ? TOTAL_CUT : NORMALISED_CUT,
                            1 + random_below(random, 5)};

    if (mode != K_ALONE) {
        options.max_size = divide_up(count, k) + random_below(random, 3) * random_below(random, 4);
        if (random_below(random, 2))
            options.min_size = count / k - random_below(random, lesser(count / k, 3));
    }
    if (mode == LIMITS_ALONE)
        options.k = ANY_COUNT;
    return options;
}

static Mask members_of(const Dense *dense, const Vertex *labels, size_t label)
{
    Mask set = 0;

    FOR_MEMBERS (v, all_of(dense))
        set |= labels[v] == label ? bit_of(v) : 0;
    return set;
}

static Score plain_score(const Dense *dense, Grouping grouping, SplitOptions options)
{
    Score score = {0};

    for (size_t label = 0; label < grouping.count; label++) {
        Mask set = members_of(dense, grouping.groups, label);
        Measure measure = dense_measure(dense, set);

        score.excess += measure.size < options.min_size || measure.size > options.max_size;
        score.broken += set && !dense_is_connected(dense, set);
        score.cost +=
            options.cut_kind == TOTAL_CUT ? measure.cut / 2 : measure.cut / measure.volume;
    }
    return score;
}

static Score check_valid(const Dense *dense, Grouping grouping, SplitOptions options)
{
    Score score = plain_score(dense, grouping, options);

    FOR_MEMBERS (v, all_of(dense))
        CHECK(grouping.groups[v] < grouping.count);
    CHECK(options.k == ANY_COUNT || grouping.count == options.k);
    CHECK(score.excess == 0);
    return score;
}

/* Steps through the set partitions, as labels that first occur in order. Returns their count. */
static size_t next_partition(Vertex *labels, size_t count)
{
    for (size_t v = count - 1; v > 0; v--) {
        size_t highest = 0;

        for (size_t u = 0; u < v; u++)
            highest = greater(highest, labels[u]);
        if (labels[v] <= highest)
            return greater(highest, ++labels[v]) + 1;
        labels[v] = 0;
    }
    return 0;
}

static Score brute_force(const Dense *dense, SplitOptions options)
{
    Vertex labels[MAX_DENSE] = {0};
    Score best = {.excess = SIZE_MAX};

    for (size_t count = 1; count > 0; count = next_partition(labels, dense->count)) {
        if (options.k != ANY_COUNT && count != options.k)
            continue;

        Score score = plain_score(dense, (Grouping){labels, count}, options);

        score.broken *= options.cut_kind == NORMALISED_CUT;
        best = scores_better(score, best) ? score : best;
    }
    return best;
}

TEST(split_of_a_tiny_graph_is_that_of_brute_force)
{
    for (int trial = 0; trial < 400; trial++) {
        Mode mode = trial % MODE_COUNT;
        Dense dense = dense_random(random, 8, trial / MODE_COUNT % 2 ? SMALL_INTEGERS : UNWEIGHTED,
                                   trial % 3);
        Graph graph = dense_to_graph(host, &dense);
        SplitOptions options = random_options(random, dense.count, mode);
        Grouping grouping = split_graph(host, &graph, options);
        Score score = check_valid(&dense, grouping, options);
        Score best = brute_force(&dense, options);

        CHECK(mode == BALANCED || best.broken > 0 || score.broken == 0);
        CHECK(mode == LIMITS_ALONE || best.broken > 0 || close_to(score.cost, best.cost));
        host_free(host, grouping.groups);
        graph_free(host, &graph);
    }
}

TEST(split_comes_near_the_optimum_just_above_the_exact_size)
{
    size_t trials = 0;
    size_t optimal = 0;

    while (trials < 90) {
        Dense dense = dense_random(random, MAX_EXACT_VERTICES + 2, trials % 2, true);

        if (dense.count <= MAX_EXACT_VERTICES)
            continue;

        Graph graph = dense_to_graph(host, &dense);
        SplitOptions options = random_options(random, dense.count, trials++ % LIMITS_ALONE);
        Goal goal = {options.k, options.min_size, options.max_size, options.cut_kind,
                     options.cut_kind == NORMALISED_CUT};

        options.effort = 4;

        Grouping found = split_graph(host, &graph, options);
        Grouping exact = {split_exactly(host, &graph, goal), options.k};
        Score score = check_valid(&dense, found, options);
        Score best = check_valid(&dense, exact, options);

        CHECK(!goal.connected || best.broken > 0 || score.broken == 0);
        CHECK(score.cost <= 1.1 * best.cost);
        optimal += score.cost <= best.cost * (1 + 1e-9);
        host_free(host, found.groups);
        host_free(host, exact.groups);
        graph_free(host, &graph);
    }
    CHECK(optimal >= trials * 9 / 10);
}

TEST(split_meets_its_limits_and_keeps_its_own_labels)
{
    for (int trial = 0; trial < 320; trial++) {
        Mode mode = trial % MODE_COUNT;
        bool connected = trial % 3;
        Dense dense = dense_random(random, MAX_DENSE, trial / MODE_COUNT % WEIGHT_KINDS, connected);
        Graph graph = dense_to_graph(host, &dense);
        SplitOptions options = random_options(random, dense.count, mode);
        Grouping cold = split_graph(host, &graph, options);
        Score score = check_valid(&dense, cold, options);

        CHECK(mode != K_ALONE || !connected || score.broken == 0);
        CHECK(mode != LIMITS_ALONE || options.min_size > 1 || score.broken == 0);
        options.previous = cold;

        Grouping warm = split_graph(host, &graph, options);

        CHECK(memcmp(warm.groups, cold.groups, dense.count * sizeof(Vertex)) == 0 ||
              check_valid(&dense, warm, options).cost < 0.97 * score.cost ||
              check_valid(&dense, warm, options).broken < score.broken);
        host_free(host, cold.groups);
        host_free(host, warm.groups);
        graph_free(host, &graph);
    }
}

TEST(split_meets_its_limits_from_any_previous_labels)
{
    for (int trial = 0; trial < 240; trial++) {
        Mode mode = trial % MODE_COUNT;
        bool connected = trial % 3;
        Dense dense = dense_random(random, MAX_DENSE, trial / MODE_COUNT % WEIGHT_KINDS, connected);
        Graph graph = dense_to_graph(host, &dense);
        SplitOptions options = random_options(random, dense.count, mode);
        Vertex old[MAX_DENSE];

        options.previous = (Grouping){old, 1 + random_below(random, dense.count)};
        FOR_MEMBERS (v, all_of(&dense))
            old[v] = v < options.previous.count ? v
                     : random_below(random, 3)  ? random_below(random, options.previous.count)
                                                : NO_VERTEX;

        Grouping warm = split_graph(host, &graph, options);
        Score score = check_valid(&dense, warm, options);

        CHECK(mode != K_ALONE || !connected || score.broken == 0);
        host_free(host, warm.groups);
        graph_free(host, &graph);
    }
}

TEST(split_is_the_same_under_any_factor_on_the_weights)
{
    for (int trial = 0; trial < 80; trial++) {
        Dense dense = dense_random(random, MAX_DENSE, trial % 3 ? SMALL_INTEGERS : FRACTIONS, true);
        SplitOptions options = random_options(random, dense.count, trial % MODE_COUNT);
        Grouping results[2];

        for (int scaled = 0; scaled < 2; scaled++) {
            Graph graph = dense_to_graph(host, &dense);

            results[scaled] = split_graph(host, &graph, options);
            graph_free(host, &graph);
            FOR_MEMBERS (a, all_of(&dense)) {
                FOR_MEMBERS (b, all_of(&dense))
                    dense.weights[a][b] *= trial % 5 ? 0.1 : 3e100;
            }
        }
        CHECK(memcmp(results[0].groups, results[1].groups, dense.count * sizeof(Vertex)) == 0);
        host_free(host, results[0].groups);
        host_free(host, results[1].groups);
    }
}

TEST(fit_sizes_leaves_groups_that_fit_as_they_are_when_only_the_large_do_not)
{
    for (int trial = 0; trial < 100; trial++) {
        Dense dense = dense_random(random, MAX_DENSE, UNWEIGHTED, true);
        Graph graph = dense_to_graph(host, &dense);
        Vertex labels[MAX_DENSE];
        Fit fit = {1, 2 + random_below(random, 12), 1};

        FOR_MEMBERS (v, all_of(&dense))
            labels[v] = random_below(random, 1 + random_below(random, 6));

        Grouping given = connected_groups(host, &graph, labels);
        Grouping fitted = connected_groups(host, &graph, labels);

        fit_sizes(host, &graph, &fitted, fit);
        FOR_MEMBERS (v, all_of(&dense)) {
            Mask before = members_of(&dense, given.groups, given.groups[v]);
            Mask after = members_of(&dense, fitted.groups, fitted.groups[v]);

            CHECK((size_t)__builtin_popcountll(after) <= fit.max_size);
            CHECK((size_t)__builtin_popcountll(before) <= fit.max_size ? after == before
                                                                       : (after & ~before) == 0);
        }
        host_free(host, given.groups);
        host_free(host, fitted.groups);
        graph_free(host, &graph);
    }
}
