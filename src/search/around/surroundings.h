/*
 * The part of a graph that has been read. Vertices are numbered as they turn up in the lists, the
 * seeds first. That order depends on the graph alone, so it can break ties and order sums.
 */
#ifndef PCON_SURROUNDINGS_H
#define PCON_SURROUNDINGS_H

#include "load/integer_map.h"
#include "search/around/neighbor_source.h"

typedef enum Knowledge {
    UNREAD,
    LISTED,
    HUB /* it has more neighbours than were allowed */
} Knowledge;

typedef struct Nearby {
    Vertex name; /* the source's number for it */
    Knowledge knowledge;
    size_t first_arc;
    size_t end_arc;
    double degree; /* the sum of its rounded weights */
} Nearby;

/* The weight is over that of the first arc, and rounded, so that no constant factor matters. */
typedef struct NearbyArc {
    Vertex to;
    float weight;
} NearbyArc;

typedef struct Surroundings {
    Host *host;
    NeighborSource *source;
    IntegerMap numbers;
    size_t seed_count;
    size_t cost; /* the arcs that were read after the seeds' own; a hub counts as its limit */

    Nearby *vertices;
    size_t count;
    size_t capacity;

    NearbyArc *arcs;
    size_t arc_count;
    size_t arc_capacity;
    double *true_weights; /* by arc; NULL if unweighted */
    size_t weight_capacity;
} Surroundings;

#define FOR_NEARBY_ARCS(arc, known, v)                                                             \
    FOR_RANGE ((known)->host, arc, (known)->vertices[v].first_arc, (known)->vertices[v].end_arc)

/* Takes over the seeds' lists. */
Surroundings surroundings_create(Host *host, NeighborSource *source, NeighborLists seeds);
void surroundings_free(Surroundings *known);

/* Makes each of the vertices listed or a hub, by one question to the source. */
void surroundings_read(Surroundings *known, const Vertex *vertices, size_t count, size_t limit);

#endif
