/* The build's first pass: from rows to lists. */
#ifndef PCON_GROUP_ROWS_H
#define PCON_GROUP_ROWS_H

#include "graph/edge_rows.h"
#include "graph/transpose.h"

/* Gives each vertex its smaller neighbours in no order, with their repeats, and frees the rows. */
Lists group_by_larger_end(Host *host, EdgeRows *rows, Parts parts);

#endif
