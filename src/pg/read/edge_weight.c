#include "pg/server.h"

#include "pg/ids/id_type.h"
#include "pg/read/edge_weight.h"

void edge_weight_report(const Oid *types, Datum source, Datum target, NullableDatum weight)
{
    ereport(
        ERROR,
        errcode(weight.isnull ? ERRCODE_NULL_VALUE_NOT_ALLOWED : ERRCODE_INVALID_PARAMETER_VALUE),
        errmsg("edge (%s, %s) has weight %s", id_text(types[SOURCE], source),
               id_text(types[TARGET], target),
               weight.isnull ? "NULL" : id_text(types[WEIGHT], weight.value)),
        errdetail("A weight must be a finite number that is not negative."),
        errhint("Filter or convert such rows in the query argument."));
}
