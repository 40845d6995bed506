#include "pg/server.h"

#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "pg/ids/id_output.h"

IdOutput id_output_create(IdType *ids, Oid type)
{
    int32 typmod = -1;
    Oid base = getBaseTypeAndTypmod(type, &typmod);
    IdOutput output = {.ids = ids, .type = type, .base_type = base, .may_change = typmod >= 0};

    if (base != type)
        output.assignment = value_cast_create(base, type, COERCION_ASSIGNMENT);
    if (output.may_change)
        output.way_back = id_input_create(ids, base, "returned vertices");
    return output;
}

static bool is_same_id(IdOutput *output, Datum value, Datum id)
{
    /* id_compare resets this context. */
    MemoryContext outer = MemoryContextSwitchTo(output->ids->scratch);
    Datum returned = id_input_convert(&output->way_back, value);

    MemoryContextSwitchTo(outer);
    return id_compare(output->ids, returned, id) == 0;
}

Datum id_output_assign(IdOutput *output, Datum id)
{
    Datum value = value_cast_apply(output->assignment, id);

    if (output->may_change && !is_same_id(output, value, id))
        ereport(
            ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("type %s would change vertex \"%s\" to \"%s\"", format_type_be(output->type),
                   id_text(output->ids->kind, id), id_text(output->base_type, value)),
            errhint("Pass NULL::%s as id_type.", format_type_with_typemod(output->ids->kind, -1)));
    return value;
}

void id_output_report_range(const IdOutput *output, int64 id)
{
    ereport(ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
            errmsg("vertex %lld is out of range for type %s", (long long)id,
                   format_type_be(output->base_type)),
            errhint("Pass NULL::bigint as id_type."));
}
