/* Decides what the two endpoint columns mean: ids of one kind, or nodes. */
#ifndef PCON_ENDPOINTS_H
#define PCON_ENDPOINTS_H

#include "pg/ids/node_reading.h"
#include "pg/read/graph_request.h"

/*
 * Sets the type of the vertices, and checks that the request can return them. Returns how nodes are
 * read, or NULL for ids of one kind; both live in `context`. Warns where one kind looks wrong.
 * The two attributes describe result columns of `plan`. Without a plan there is no warning.
 */
NodeReading *examine_endpoints(IdType *type, const GraphRequest *request, SPIPlanPtr plan,
                               Form_pg_attribute source, Form_pg_attribute target,
                               MemoryContext context);

/* That warning alone, for ids of one kind. */
void warn_of_two_kinds(const GraphRequest *request, SPIPlanPtr plan, Form_pg_attribute source,
                       Form_pg_attribute target);

#endif
