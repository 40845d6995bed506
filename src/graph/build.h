#ifndef PCON_BUILD_H
#define PCON_BUILD_H

#include "graph/edge_rows.h"
#include "graph/repeats.h"

/* Builds the canonical graph and frees the rows. Every vertex must be in some row. */
Graph graph_build(Host *host, EdgeRows *rows, size_t vertex_count, Repeats repeats);

#endif
