#include "search/partition/natural.h"

#include "search/partition/evidence.h"
#include "search/partition/large_groups.h"
#include "search/partition/louvain.h"
#include "search/partition/settle.h"
#include "search/partition/structure.h"

/* Modules with fewer inner edges than this for each vertex are little more than trees. */
#define TREE_LIKE_EDGES 1.5

/* Modularity must then have so many times their evidence, or a shorter code that the search missed.
 */
#define EVIDENCE_FACTOR 2

static bool is_tree_like(const Graph *graph, Outcome outcome)
{
    double inner_share = 1 - outcome.total_cut / graph_total_volume(graph);

    return inner_share * (double)graph_arc_count(graph) / 2 <
           TREE_LIKE_EDGES * (double)graph->vertex_count;
}

static double code_length(Host *host, const Graph *graph, Grouping grouping)
{
    Modules modules = modules_create(host, graph, natural_rules(SIZE_MAX, 0), grouping);
    double length = modules_cost(host, &modules);

    modules_free(host, &modules);
    return length;
}

static Grouping rough_groups(Host *host, Graph *graph, size_t max_size)
{
    Outcome outcome = best_louvain(host, graph, natural_rules(max_size, 0));

    if (!is_tree_like(graph, outcome))
        return outcome.modules;

    Structure other = find_structure(host, graph, outcome.modules.groups, max_size, ANY_UNIT);
    bool is_better =
        other.evidence > DECISIVE_EVIDENCE &&
        (other.evidence >
             EVIDENCE_FACTOR * labels_evidence(host, graph, outcome.modules.groups, ANY_UNIT) ||
         code_length(host, graph, other.groups) < outcome.cost);

    host_free(host, is_better ? outcome.modules.groups : other.groups.groups);
    return is_better ? other.groups : outcome.modules;
}

Grouping natural_groups(Host *host, Graph *graph, size_t max_size)
{
    if (graph_arc_count(graph) == 0)
        return grouping_create(host, graph->vertex_count);

    SearchRules rules = natural_rules(max_size, FRESH_MARGIN);
    Grouping grouping = rough_groups(host, graph, max_size);

    settle(host, graph, rules, &grouping);
    divide_large_groups(host, graph, max_size, true, &grouping);
    return grouping;
}
