/* Makes values of the caller's id_type from ids. A value obeys its type, and is still that id. */
#ifndef PCON_ID_OUTPUT_H
#define PCON_ID_OUTPUT_H

#include "pg/ids/id_input.h"

typedef struct IdOutput {
    IdType *ids;
    Oid type;
    Oid base_type;
    ValueCast *assignment; /* NULL unless the type is a domain */
    bool may_change;       /* its modifier may round, pad or cut a value */
    IdInput way_back;      /* only if it may */
} IdOutput;

/* Lives in the current memory context. The types must pass id_kinds_match. */
IdOutput id_output_create(IdType *ids, Oid type);

Datum id_output_assign(IdOutput *output, Datum id);
void id_output_report_range(const IdOutput *output, int64 id);

/* The value lasts until the next call. */
static inline Datum id_output_convert(IdOutput *output, Datum id)
{
    Oid base = output->base_type;

    if ((base == INT4OID || base == INT2OID) && integer_of_datum(id, base) != DatumGetInt64(id))
        id_output_report_range(output, DatumGetInt64(id));
    return output->assignment ? id_output_assign(output, id) : id;
}

#endif
