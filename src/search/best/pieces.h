/*
 * The piece sweep. Vertices are added in some order, and each step makes one connected piece: the
 * new vertex with the pieces that it touches. The pieces form a tree of nested clusters.
 */
#ifndef PCON_PIECES_H
#define PCON_PIECES_H

#include "search/size_limits.h"

typedef struct Piece {
    Sum cut;
    double volume;
    uint32_t size;
    uint32_t parent; /* the step that took it in, or NO_VERTEX */
} Piece;

typedef struct PieceTree {
    Host *host;
    Graph *graph;
    Vertex *order;    /* by step */
    Piece *pieces;    /* by step */
    uint32_t *starts; /* by step: where its members start in `members` */
    Vertex *members;
} PieceTree;

/* The pieces of what remains during a PCon_de peel from `start`: its order is the reverse. */
PieceTree pieces_of_peel(Host *host, Graph *graph, Vertex start);
void pieces_free(PieceTree *tree);

static inline Measure piece_measure(const PieceTree *tree, size_t step)
{
    const Piece *piece = &tree->pieces[step];

    return (Measure){piece->size, piece->volume,
                     sum_difference(tree->graph->total_volume, (Sum){piece->volume, 0}),
                     sum_nonnegative(piece->cut)};
}

static inline const Vertex *piece_members(const PieceTree *tree, size_t step)
{
    return &tree->members[tree->starts[step]];
}

/* The step whose piece, or the other side of it, rates best. */
size_t pieces_best(const PieceTree *tree, const Limits *limits);

/* Up to `wanted` disjoint pieces, best first; returns their count. The caller frees *steps. */
size_t pieces_best_disjoint(const PieceTree *tree, const Limits *limits, size_t wanted,
                            uint32_t **steps);

#endif
