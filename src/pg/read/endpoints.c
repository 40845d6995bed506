#include "pg/server.h"

#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "pg/read/column_origin.h"
#include "pg/read/endpoints.h"
#include "pg/read/foreign_keys.h"

static bool fits_node(Form_pg_attribute column, const NodeType *node)
{
    return node->id_type == TEXTOID || id_kind(column->atttypid) == node->id_type;
}

static bool is_anonymous_record(Form_pg_attribute column)
{
    return column->atttypid == RECORDOID;
}

static void check_plain_columns(const GraphRequest *request, const NodeType *node,
                                Form_pg_attribute source, Form_pg_attribute target)
{
    Form_pg_attribute misfit = fits_node(source, node) ? target : source;

    if (is_anonymous_record(source) || is_anonymous_record(target))
        ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
                errmsg("an end of the edges has type record"),
                errhint("Cast it, as in ('a_kind', an_id)::%s.", format_type_be(node->oid)));
    if (!fits_node(misfit, node))
        ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
                errmsg("column \"%s\" has type %s, but the id of a %s has type %s",
                       NameStr(misfit->attname), format_type_be(misfit->atttypid),
                       format_type_be(node->oid), format_type_be(node->id_type)),
                errhint("%s", graph_request_advise_nodes(request, source, target)));
    if (strcmp(NameStr(source->attname), NameStr(target->attname)) == 0)
        ereport(ERROR, errcode(ERRCODE_AMBIGUOUS_COLUMN),
                errmsg("both ends of an edge are named \"%s\"", NameStr(source->attname)),
                errdetail("A column's name is the kind of its nodes."),
                errhint("Give the query's columns distinct names."));
}

static NodeReading *choose_reading(IdType *type, const GraphRequest *request,
                                   Form_pg_attribute source, Form_pg_attribute target)
{
    const NodeType *stored = node_type_find(source->atttypid);
    Oid requested = request->arguments.node_type;

    if (!OidIsValid(requested) || stored || node_type_find(target->atttypid)) {
        id_type_of_endpoints(type, source, target, CurrentMemoryContext);
        return stored ? node_reading_create(stored, source, target) : NULL;
    }

    const NodeType *node = node_type_find(requested);

    check_plain_columns(request, node, source, target);
    id_type_init_ordered(type, node->oid, InvalidOid, CurrentMemoryContext);
    return node_reading_create(node, source, target);
}

void warn_of_two_kinds(const GraphRequest *request, SPIPlanPtr plan, Form_pg_attribute source,
                       Form_pg_attribute target)
{
    Oid tables[2];

    if (refer_to_different_tables(column_origin(plan, source->attnum),
                                  column_origin(plan, target->attnum), tables))
        ereport(WARNING,
                errmsg("\"%s\" and \"%s\" refer to different tables, but are read as one kind of "
                       "vertex",
                       NameStr(source->attname), NameStr(target->attname)),
                errdetail("A row of \"%s\" and a row of \"%s\" that have the same id are taken for "
                          "one vertex.",
                          get_rel_name(tables[0]), get_rel_name(tables[1])),
                errhint("%s", graph_request_advise_nodes(request, source, target)));
}

NodeReading *examine_endpoints(IdType *type, const GraphRequest *request, SPIPlanPtr plan,
                               Form_pg_attribute source, Form_pg_attribute target,
                               MemoryContext context)
{
    MemoryContext outer = MemoryContextSwitchTo(context);
    NodeReading *reading = choose_reading(type, request, source, target);

    MemoryContextSwitchTo(outer);
    if (!reading && plan)
        warn_of_two_kinds(request, plan, source, target);
    graph_request_check_ids(request, type->kind);
    return reading;
}
