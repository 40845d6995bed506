/* The arguments that name vertices of the loaded graph: arrays, and relations or queries. */
#ifndef PCON_VERTEX_ARGUMENTS_H
#define PCON_VERTEX_ARGUMENTS_H

#include "cluster/labels.h"
#include "pg/call/call.h"

typedef void (*IdVisitor)(void *context, Datum id);

/* Passes each element of an array that is not NULL as a short-lived id, and returns their count. */
size_t visit_id_argument(Argument argument, const IdType *type, const char *role, IdVisitor visit,
                         void *context);

/* The vertices that an array argument names; `role` is "seed" or "member". NULL is empty. */
Cluster call_cluster_argument(Call *call, Argument argument, const char *role);

/* The same, where no vertex or every vertex is an error. */
Cluster call_proper_cluster_argument(Call *call, Argument argument, const char *role);

/* Exactly one of the two must be given. */
RowSource row_source_arguments(Argument relation, Argument query);

/* The rows of the argument `previous`; none if it is NULL. Read it before the long work. */
Labels call_previous_argument(Call *call, Argument argument);

#endif
