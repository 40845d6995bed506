#include "search/best/pieces.h"

#include "base/bitset.h"
#include "base/sort.h"
#include "cluster/peel/peel.h"
#include "graph/components.h"

#define PREFETCH_DISTANCE ((size_t)4)

/* Union-find by size over the vertices added so far. */
typedef struct Forest {
    Vertex *parents;
    uint32_t *steps; /* by root: the step of its present piece */
    uint64_t *added;
} Forest;

static void add_vertex(PieceTree *tree, Forest forest, uint32_t step)
{
    const Graph *graph = tree->graph;
    Vertex v = tree->order[step];
    Vertex root = forest.parents[v] = v;
    Piece piece = {.volume = graph_volume(graph, v), .size = 1, .parent = NO_VERTEX};
    int64_t cut_edges = 0;

    FOR_ARCS (tree->host, arc, graph, v) {
        bool inside = bitset_has(forest.added, graph->neighbors[arc]);

        if (graph->weights)
            sum_add(&piece.cut, inside ? -graph->weights[arc] : graph->weights[arc]);
        else
            cut_edges += inside ? -1 : 1;
        if (!inside || forest.parents[graph->neighbors[arc]] == root)
            continue;

        Vertex other_root = find_root(forest.parents, graph->neighbors[arc]);

        if (other_root == root)
            continue;

        Piece *other = &tree->pieces[forest.steps[other_root]];

        other->parent = step;
        if (other->size >= piece.size)
            root = forest.parents[root] = other_root;
        else
            forest.parents[other_root] = root;
        piece.size += other->size;
        piece.volume += other->volume;
        sum_merge(&piece.cut, other->cut);
    }
    sum_add(&piece.cut, (double)cut_edges);
    bitset_add(forest.added, v);
    forest.steps[root] = step;
    tree->pieces[step] = piece;
}

/* Gives each piece a stretch of its parent's. `free_from` is by step, and needs no contents. */
static void lay_out_members(PieceTree *tree, uint32_t *free_from)
{
    uint32_t free_for_roots = 0;

    FOR_VERTICES (tree->host, i, tree->graph) {
        size_t step = tree->graph->vertex_count - 1 - i;
        const Piece *piece = &tree->pieces[step];
        uint32_t *place = piece->parent == NO_VERTEX ? &free_for_roots : &free_from[piece->parent];

        tree->starts[step] = *place;
        tree->members[*place] = tree->order[step];
        free_from[step] = *place + 1;
        *place += piece->size;
    }
}

static Vertex *reversed_peel_order(Host *host, Graph *graph, Vertex start)
{
    size_t count = graph->vertex_count;
    Sweep sweep = sweep_create(host, graph, count);

    peel(&sweep, PEEL_DEGREE_RATIO, start);
    FOR_RANGE (host, i, 0, count / 2) {
        Vertex early = sweep.order[i];

        sweep.order[i] = sweep.order[count - 1 - i];
        sweep.order[count - 1 - i] = early;
    }
    return sweep.order;
}

PieceTree pieces_of_peel(Host *host, Graph *graph, Vertex start)
{
    size_t count = graph->vertex_count;
    PieceTree tree = {host, graph, reversed_peel_order(host, graph, start), NULL, NULL, NULL};
    Forest forest = {HOST_ARRAY(host, Vertex, count), HOST_ARRAY(host, uint32_t, count),
                     bitset_create(host, count)};

    tree.pieces = HOST_ARRAY(host, Piece, count);
    for (size_t step = 0; step < count; step++) {
        if (step + 2 * PREFETCH_DISTANCE < count) {
            __builtin_prefetch(&graph->offsets[tree.order[step + 2 * PREFETCH_DISTANCE]]);
            graph_prefetch_arcs(graph, tree.order[step + PREFETCH_DISTANCE]);
        }
        add_vertex(&tree, forest, (uint32_t)step);
    }
    tree.members = forest.parents;
    tree.starts = HOST_ARRAY(host, uint32_t, count);
    lay_out_members(&tree, forest.steps);
    host_free(host, forest.steps);
    host_free(host, forest.added);
    return tree;
}

void pieces_free(PieceTree *tree)
{
    host_free(tree->host, tree->order);
    host_free(tree->host, tree->pieces);
    host_free(tree->host, tree->starts);
    host_free(tree->host, tree->members);
}

size_t pieces_best(const PieceTree *tree, const Limits *limits)
{
    Rating best_rating = WORST_RATING;
    size_t best = 0;

    FOR_VERTICES (tree->host, step, tree->graph) {
        Rating rating = rate_smaller_side(limits, piece_measure(tree, step));

        if (rates_better(rating, best_rating)) {
            best_rating = rating;
            best = step;
        }
    }
    return best;
}

size_t pieces_best_disjoint(const PieceTree *tree, const Limits *limits, size_t wanted,
                            uint32_t **steps)
{
    Host *host = tree->host;
    size_t count = tree->graph->vertex_count;
    uint64_t *keys = HOST_ARRAY(host, uint64_t, count);
    uint32_t *ranked = *steps = HOST_ARRAY(host, uint32_t, count);
    uint64_t *above_chosen = bitset_create(host, count); /* by step */
    uint64_t *taken = bitset_create(host, count);        /* by place in members */
    size_t chosen = 0;

    FOR_RANGE (host, step, 0, count) {
        keys[step] = rating_key(rate(limits, piece_measure(tree, step)));
        ranked[step] = (uint32_t)step;
    }
    sort_by_key(host, keys, ranked, count);
    for (size_t i = 0; i < count && chosen < wanted; i = host_loop_next(host, i)) {
        uint32_t step = ranked[i];

        if (bitset_has(above_chosen, step) || bitset_has(taken, tree->starts[step]))
            continue;
        ranked[chosen++] = step;
        FOR_RANGE (host, place, tree->starts[step], tree->starts[step] + tree->pieces[step].size)
            bitset_add(taken, place);
        for (; step != NO_VERTEX && !bitset_has(above_chosen, step); host_work(host, 1)) {
            bitset_add(above_chosen, step);
            step = tree->pieces[step].parent;
        }
    }
    host_free(host, keys);
    host_free(host, above_chosen);
    host_free(host, taken);
    return chosen;
}
