/* Rows of (cluster id, vertex), in which clusters may overlap. */
#ifndef PCON_LABELS_H
#define PCON_LABELS_H

#include "base/sort.h"
#include "graph/grouping.h"

typedef struct Labels {
    uint64_t *clusters; /* ids as sort keys; ascending once sorted */
    Vertex *vertices;
    size_t count;
    size_t cluster_capacity;
    size_t vertex_capacity;
} Labels;

static inline void labels_add(Host *host, Labels *labels, int64_t cluster, Vertex vertex)
{
    HOST_RESERVE(host, labels->clusters, labels->cluster_capacity, labels->count + 1);
    HOST_RESERVE(host, labels->vertices, labels->vertex_capacity, labels->count + 1);
    labels->clusters[labels->count] = key_of_integer(cluster);
    labels->vertices[labels->count++] = vertex;
}

/* Sets each row's vertex to the place of its id among the ascending `ids`, or to NO_VERTEX. There
 * must be an id. */
void labels_find_vertices(Host *host, Labels *labels, const int64_t *row_ids, const int64_t *ids,
                          size_t id_count);

static inline void labels_sort(Host *host, Labels *labels)
{
    sort_by_key(host, labels->clusters, labels->vertices, labels->count);
}

static inline void labels_free(Host *host, Labels *labels)
{
    host_free(host, labels->clusters);
    host_free(host, labels->vertices);
}

/*
 * The sorted rows as one group for each vertex, numbered without gaps in the order of their ids.
 * A vertex without a row gets NO_VERTEX, and one with several the lowest id. NO_GROUPING if no row
 * names a vertex of the graph.
 */
Grouping labels_by_vertex(Host *host, const Labels *labels, size_t vertex_count);

#endif
