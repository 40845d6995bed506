/* The extension's composite types (kind, id): pcon_node, pcon_uuid_node and pcon_text_node. */
#ifndef PCON_NODE_TYPE_H
#define PCON_NODE_TYPE_H

#include "executor/tuptable.h"

typedef struct DeclaredNode {
    const char *name;
    Oid id_type;
} DeclaredNode;

typedef struct NodeType {
    Oid oid;
    Oid id_type; /* bigint, uuid or text */
    Oid kind_collation;
    Oid id_collation;
    TupleTableSlot *slot; /* has the layout, and room for the fields */
} NodeType;

typedef struct NodeFields {
    Datum kind;
    Datum id;
} NodeFields;

/*
 * Looks through domains, and allocates in the current memory context. NULL for any other type,
 * a user's own of the same name too. It is an error if the type was altered.
 */
const NodeType *node_type_find(Oid type);

/* The node type that suits two columns with these types. */
DeclaredNode node_type_for_columns(Oid source_type, Oid target_type);

/* False if a field is NULL. The fields point into `node` or into the current memory context. */
bool node_split(const NodeType *type, Datum node, NodeFields *fields);

Datum node_form(const NodeType *type, NodeFields fields);

/* Overwrites the id of a node that node_form made. Not for text ids. */
void node_set_id(const NodeType *type, Datum node, Datum id);

#endif
