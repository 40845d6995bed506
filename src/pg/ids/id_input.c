#include "pg/server.h"

#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "pg/ids/id_input.h"

/* A cast to any type of the ids' kind serves, since the columns may have had that type. */
static bool find_implicit_cast(IdInput *input, Oid kind)
{
    const Oid targets[] = {kind, INT4OID, INT2OID, VARCHAROID};

    for (size_t i = 0; i < lengthof(targets); i++) {
        if (id_kind(targets[i]) == kind)
            input->cast = value_cast_create(input->type, targets[i], COERCION_IMPLICIT);
        if (input->cast) {
            input->type = targets[i];
            return true;
        }
    }
    return false;
}

static void report_mismatch(const IdInput *input, Oid from, Oid kind)
{
    ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
            errmsg("the %s have type %s, but the graph's vertices have type %s", input->what,
                   format_type_be(from), format_type_be(kind)),
            !input->node && node_type_find(from)
                ? errhint("Call the function's twin, with NULL::%s as id_type.",
                          format_type_be(input->type))
                : errhint("Cast the %s to %s.", input->what, format_type_be(kind)));
}

IdInput id_input_create(const IdType *type, Oid from, const char *what)
{
    IdInput input = {.what = what,
                     .type = getBaseType(from),
                     .is_integer = type->kind == INT8OID,
                     .is_varlena = type->length == -1,
                     .node = node_type_find(type->kind)};

    if (id_kinds_match(id_kind(from), type->kind))
        return input;
    if (id_kind(from) == TEXTOID) {
        /* Untyped literals, such as ARRAY['...'] for uuids, arrive as text. */
        Oid function;

        getTypeInputInfo(type->kind, &function, &input.parse_parameter);
        fmgr_info(function, &input.parse);
        input.type = type->kind;
    } else if (!find_implicit_cast(&input, type->kind))
        report_mismatch(&input, from, type->kind);
    return input;
}

Datum id_input_convert(IdInput *input, Datum value)
{
    NodeFields fields;

    if (input->cast)
        value = value_cast_apply(input->cast, value);
    else if (OidIsValid(input->parse.fn_oid))
        value = InputFunctionCall(&input->parse, TextDatumGetCString(value), input->parse_parameter,
                                  -1);
    if (input->is_integer)
        return Int64GetDatum(integer_of_datum(value, input->type));
    if (input->is_varlena)
        value = PointerGetDatum(PG_DETOAST_DATUM_PACKED(value));
    if (input->node && !node_split(input->node, value, &fields))
        ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
                errmsg("node %s among the %s has a NULL field", id_text(input->type, value),
                       input->what));
    return value;
}
