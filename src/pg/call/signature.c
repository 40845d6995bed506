#include "pg/server.h"

#include "access/htup_details.h"
#include "catalog/pg_proc.h"
#include "funcapi.h"
#include "utils/syscache.h"

#include "pg/call/signature.h"

static const Parameter GRAPH_ARGUMENTS[GRAPH_ARGUMENT_COUNT] = {
    [SOURCE_ARGUMENT] = {"source", NAMEOID},
    [TARGET_ARGUMENT] = {"target", NAMEOID},
    [WEIGHT_ARGUMENT] = {"weight", NAMEOID},
    [QUERY_ARGUMENT] = {"query", TEXTOID},
    [REPEATS_ARGUMENT] = {"repeats", TEXTOID},
    [LARGEST_COMPONENT_ARGUMENT] = {"largest_component", BOOLOID}};

/* The catalog's arguments and then its result columns, read one after the other. */
typedef struct Declaration {
    int count;
    int next;
    Oid *types;
    char **names;
    Oid vertex_type;
} Declaration;

int parameter_count(const Parameter *list)
{
    int count = 0;

    while (list[count].name)
        count++;
    return count;
}

static int graph_argument_count(const Signature *signature)
{
    return GRAPH_ARGUMENT_COUNT - signature->lacks_largest_component;
}

static bool continues_with(Declaration *declared, const Parameter *list, int count)
{
    for (int i = 0; i < count; i++, declared->next++) {
        Oid type = list[i].type == VERTEX_TYPE ? declared->vertex_type : list[i].type;

        if (declared->next == declared->count || declared->types[declared->next] != type ||
            strcmp(declared->names[declared->next], list[i].name) != 0)
            return false;
    }
    return true;
}

static bool is_declared_so(const Signature *signature, HeapTuple function, bool is_twin)
{
    Declaration declared = {0};
    char *modes;

    declared.count = get_func_arg_info(function, &declared.types, &declared.names, &modes);
    if (!declared.names || (is_twin && !IsPolymorphicType(declared.types[0])))
        return false;
    declared.vertex_type = is_twin ? declared.types[0] : INT8OID;
    return continues_with(&declared, &(Parameter){"id_type", VERTEX_TYPE}, is_twin) &&
           continues_with(&declared, &(Parameter){"edges", REGCLASSOID}, 1) &&
           continues_with(&declared, signature->arguments, parameter_count(signature->arguments)) &&
           continues_with(&declared, GRAPH_ARGUMENTS, graph_argument_count(signature)) &&
           continues_with(&declared, signature->columns, parameter_count(signature->columns)) &&
           declared.next == declared.count &&
           ((Form_pg_proc)GETSTRUCT(function))->prorettype ==
               (signature->columns[0].name ? RECORDOID : signature->scalar_type);
}

bool signature_check(const Signature *signature, FmgrInfo *call_site)
{
    int plain_count = 1 + parameter_count(signature->arguments) + graph_argument_count(signature);
    bool is_twin = call_site->fn_nargs > plain_count;

    if (call_site->fn_extra)
        return is_twin;

    HeapTuple function = SearchSysCache1(PROCOID, ObjectIdGetDatum(call_site->fn_oid));

    if (!HeapTupleIsValid(function) || call_site->fn_nargs != plain_count + is_twin ||
        !is_declared_so(signature, function, is_twin))
        ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
                errmsg("this function's declaration does not match the pcon library"),
                errhint("Install a library at least as new as the extension, and reconnect."));
    ReleaseSysCache(function);
    call_site->fn_extra = unconstify(Signature *, signature);
    return is_twin;
}
