/*
 * The first round is a peel and its piece sweep. Later ones take turns: peels from other starts,
 * whose pieces find the small clusters; multilevel searches, which find the large ones; and minimum
 * cuts, which find what single moves cannot. All that they find is refined.
 */
#include "search/best/best.h"

#include "cluster/flow/improve.h"
#include "cluster/spectral/spectral.h"
#include "search/best/exhaustive.h"
#include "search/best/multilevel_cut.h"
#include "search/best/pieces.h"
#include "search/budget.h"

#define PIECES_TO_REFINE 8
#define BALANCED_SHARE 0.35

/* It costs several other rounds and always gives the same, so it runs once and late. */
#define SPECTRAL_ROUND 7
#define SPECTRAL_ITERATIONS 20

typedef struct Search {
    Host *host;
    Graph *graph;
    Limits limits;
    Random random;
    Refiner refiner; /* made when first needed, which keeps effort 1 cheap */
    Cluster best;
} Search;

static Refiner *refiner_of(Search *search)
{
    if (!search->refiner.set.nodes)
        search->refiner = refiner_create(search->host, search->graph, search->limits);
    return &search->refiner;
}

/* Takes over a connected cluster. */
static void offer(Search *search, Cluster cluster)
{
    if (!within_limits(&search->limits, cluster))
        cluster_free(search->host, &cluster);
    cluster_keep_better(search->host, &search->best, &cluster);
}

static void refine_and_offer(Search *search, const Vertex *members, size_t count)
{
    if (count > 0)
        offer(search, refine_to_cluster(refiner_of(search), members, count));
}

static bool has_lower_limits(const Search *search)
{
    return search->limits.min_size > 2 || search->limits.min_volume > 0;
}

static void offer_best_piece(Search *search, const PieceTree *tree)
{
    size_t step = pieces_best(tree, &search->limits);
    Cluster piece = cluster_create(search->host, search->graph, piece_members(tree, step),
                                   tree->pieces[step].size);

    if (within_limits(&search->limits, piece)) {
        offer(search, piece);
        return;
    }

    /* It is too large or too small, or it is the other side that may be a cluster. */
    cluster_take_smaller_side(search->host, search->graph, &piece);
    refine_and_offer(search, piece.members, piece.measure.size);
    cluster_free(search->host, &piece);
}

static void refine_best_pieces(Search *search, const PieceTree *tree)
{
    uint32_t *steps;
    size_t count = pieces_best_disjoint(tree, &search->limits, PIECES_TO_REFINE, &steps);
    uint64_t work_limit = search->host->work + graph_arc_count(search->graph);

    for (size_t i = 0; i < count && search->host->work < work_limit; i++)
        refine_and_offer(search, piece_members(tree, steps[i]), tree->pieces[steps[i]].size);
    host_free(search->host, steps);
}

static double conductance_to_beat(const Search *search)
{
    return search->best.measure.size > 0 ? conductance_of(search->best.measure) : 2;
}

static void offer_best_subset(Search *search, Cluster region)
{
    Cluster subset =
        best_subset_below(search->host, search->graph, region, conductance_to_beat(search));

    refine_and_offer(search, subset.members, subset.measure.size);
    cluster_free(search->host, &subset);
}

/* Tight clusters outlast the peel, so the best is most often inside the half that went last. */
static void cut_last_half(Search *search, const PieceTree *tree)
{
    double room = graph_total_volume(search->graph) / 2;
    size_t count = 0;

    while (count + 1 < search->graph->vertex_count &&
           (room -= graph_volume(search->graph, tree->order[count])) >= 0)
        count = host_loop_next(search->host, count);

    Cluster half =
        cluster_of_measure(search->host, search->graph, tree->order, (Measure){.size = count});

    if (count > 0)
        offer_best_subset(search, half);
    cluster_free(search->host, &half);
}

static void polish_best(Search *search)
{
    refine_and_offer(search, search->best.members, search->best.measure.size);
    if (search->best.measure.size > 0 && !has_lower_limits(search))
        offer_best_subset(search, search->best);
}

static void search_pieces(Search *search, const PieceTree *tree, bool with_cut)
{
    refine_best_pieces(search, tree);
    if (with_cut && !has_lower_limits(search))
        cut_last_half(search, tree);
}

static void search_another_peel(Search *search, bool with_cut)
{
    Vertex start = (Vertex)random_below(&search->random, search->graph->vertex_count);
    PieceTree tree = pieces_of_peel(search->host, search->graph, start);

    offer_best_piece(search, &tree);
    search_pieces(search, &tree, with_cut);
    pieces_free(&tree);
}

/* Left alone, the coarse levels settle on a small cluster that the peels have found already. */
static void search_levels(Search *search, bool balanced, Cluster given)
{
    Limits coarse = search->limits;
    double balanced_volume = BALANCED_SHARE * graph_total_volume(search->graph);

    if (balanced && coarse.max_size >= coarse.graph_size / 2 && coarse.min_volume < balanced_volume)
        coarse.min_volume = balanced_volume;
    offer(search, multilevel_cut(refiner_of(search), coarse, given, &search->random));
}

static void search_spectrum(Search *search)
{
    Host *host = search->host;
    uint64_t rounds = host->progress;
    SpectralOptions options = {SPECTRAL_EXACT, 1e-3, SPECTRAL_ITERATIONS};
    Cluster cluster = spectral_cluster(host, search->graph, options, &(Fiedler){0});

    host_phase(host, "search", "rounds", 0);
    host->progress = rounds;
    refine_and_offer(search, cluster.members, cluster.measure.size);
    if (!has_lower_limits(search))
        offer_best_subset(search, cluster);
    cluster_free(host, &cluster);
}

static void run_round(Search *search, size_t round)
{
    /* Peels rarely yield a good connected piece with a large share of the volume. */
    bool wants_share = search->limits.min_volume > 0.1 * graph_total_volume(search->graph);
    double before = conductance_to_beat(search);

    if (round == SPECTRAL_ROUND)
        search_spectrum(search);
    else if (round % 6 == 4)
        search_levels(search, false, search->best);
    else if (round % 2 == 0 || (wants_share && round % 6 != 5))
        search_levels(search, round % 6 == 0, (Cluster){0});
    else
        search_another_peel(search, round % 6 == 5);
    if (conductance_to_beat(search) < before)
        polish_best(search);
}

static bool is_perfect(const Search *search)
{
    return search->best.measure.size > 0 && search->best.measure.cut == 0;
}

static void search_further(Search *search, PieceTree *first_tree, size_t effort)
{
    Budget budget = budget_create(search->host, search->graph, effort);

    search_pieces(search, first_tree, true);
    polish_best(search);
    pieces_free(first_tree);
    for (size_t round = 0; !is_perfect(search) && budget_allows_round(&budget, search->host);
         round++)
        run_round(search, round);
}

Cluster best_cluster(Host *host, Graph *graph, Limits limits, size_t effort)
{
    Search search = {.host = host, .graph = graph, .limits = limits};

    if (limits.min_size >= graph->vertex_count)
        return search.best;
    host_phase(host, "search", "rounds", 0);

    PieceTree tree = pieces_of_peel(host, graph, 0);

    offer_best_piece(&search, &tree);
    if (effort == 1 || is_perfect(&search))
        pieces_free(&tree);
    else if (graph->vertex_count <= MAX_EXHAUSTIVE_VERTICES) {
        pieces_free(&tree);
        offer(&search, exhaustive_best(host, graph, &limits, conductance_to_beat(&search)));
    } else
        search_further(&search, &tree, effort);
    if (search.refiner.set.nodes)
        refiner_free(&search.refiner);
    return search.best;
}
