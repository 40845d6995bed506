/* Makes ids from the caller's values: seeds, members, and the vertices of scores and clusters. */
#ifndef PCON_ID_INPUT_H
#define PCON_ID_INPUT_H

#include "pg/ids/id_type.h"
#include "pg/ids/node_type.h"
#include "pg/ids/value_cast.h"

typedef struct IdInput {
    const char *what;
    ValueCast *cast; /* NULL if none is needed */
    Oid type;        /* after the cast, without domains */
    bool is_integer;
    bool is_varlena;
    FmgrInfo parse; /* fn_oid is invalid unless the values are text to parse */
    Oid parse_parameter;
    const NodeType *node; /* NULL unless the ids are nodes */
} IdInput;

/* Lives in the current memory context. `what` names the values in an error, as in "seeds". */
IdInput id_input_create(const IdType *type, Oid from, const char *what);

/* The id lasts until the next call, and no longer than the current memory context. */
Datum id_input_convert(IdInput *input, Datum value);

#endif
