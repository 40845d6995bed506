/* The SELECT that gives all edges, and the statements that pick those of some vertices from it. */
#ifndef PCON_EDGE_SELECT_H
#define PCON_EDGE_SELECT_H

#include "pg/ids/node_reading.h"
#include "pg/read/graph_request.h"

/* The ids of a look-up: vertices, or where each column is a kind of node, the nodes' plain ids. */
typedef struct EdgeIds {
    IdType vertex_type;
    NodeReading *nodes; /* NULL unless the vertices are nodes */
    bool has_kinds;     /* each column is a kind */
    IdType *plain_type;
    Oid field_types[MAX_PICKED_COLUMNS]; /* in a look-up's rows, without domains */
} EdgeIds;

/* Lasts until safe_select_finish. */
typedef struct EdgeSelect {
    SPIPlanPtr plan;
    PickedColumns picked;
    Form_pg_attribute columns[MAX_PICKED_COLUMNS];
} EdgeSelect;

/*
 * A look-up takes an array of ids and a number of rows. It returns source, target and any weight.
 * Key by key, it stops each key's rows at that number, and adds the key's place from 1. Another
 * server would get a round trip for each key, so there the keys go at once and the limit is on all.
 */
typedef enum LookupForm {
    KEY_BY_KEY,
    ALL_KEYS_AT_ONCE
} LookupForm;

/* Chooses the columns as a load would. `ids` lives in `context`. */
EdgeSelect edge_select_prepare(const GraphRequest *request, EdgeIds *ids, MemoryContext context);

/*
 * The look-up by the SOURCE or TARGET column; NULL if that has no equality or the ids no array. Key
 * by key it can insist that a key has few rows, where one hub fills a column's statistics.
 */
char *edge_select_lookup(const EdgeSelect *select, const EdgeIds *ids, int end, LookupForm form,
                         bool insists);

#endif
