#include "pg/server.h"

#include "catalog/pg_class.h"
#include "commands/comment.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "pg/catalog/column_origin.h"
#include "pg/catalog/foreign_keys.h"
#include "pg/read/endpoints.h"

#define KIND_COMMENT "pcon kind: "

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

/* What follows KIND_COMMENT in the column's comment, or NULL. */
static const char *commented_kind(TableColumn column)
{
    const char *comment =
        column.number > 0 ? GetComment(column.table, RelationRelationId, column.number) : NULL;
    size_t length = strlen(KIND_COMMENT);

    return comment && strncmp(comment, KIND_COMMENT, length) == 0 ? comment + length : NULL;
}

/* The relation that was named comes first, since it may be a view. */
static const char *declared_kind(Oid relation, Form_pg_attribute column, TableColumn origin)
{
    const char *kind =
        commented_kind((TableColumn){relation, get_attnum(relation, NameStr(column->attname))});

    return kind ? kind : commented_kind(origin);
}

/* NULL if nothing says so. Comments overrule keys. */
static const char *why_two_kinds(Oid relation, SPIPlanPtr plan, Form_pg_attribute source,
                                 Form_pg_attribute target)
{
    TableColumn origins[] = {column_origin(plan, source->attnum),
                             column_origin(plan, target->attnum)};
    const char *kinds[] = {declared_kind(relation, source, origins[0]),
                           declared_kind(relation, target, origins[1])};
    Oid tables[2];

    if (kinds[0] && kinds[1])
        return strcmp(kinds[0], kinds[1]) == 0
                   ? NULL
                   : psprintf("are declared as the kinds \"%s\" and \"%s\"", kinds[0], kinds[1]);
    if (!refer_to_different_tables(origins[0], origins[1], tables))
        return NULL;
    return psprintf("refer to the different tables \"%s\" and \"%s\"", get_rel_name(tables[0]),
                    get_rel_name(tables[1]));
}

void warn_of_two_kinds(const GraphRequest *request, SPIPlanPtr plan, Form_pg_attribute source,
                       Form_pg_attribute target)
{
    const char *reason = why_two_kinds(request->arguments.rows.relation, plan, source, target);

    if (reason)
        ereport(WARNING,
                errmsg("\"%s\" and \"%s\" %s, but are read as one kind of vertex",
                       NameStr(source->attname), NameStr(target->attname), reason),
                errdetail("An id that occurs in both columns is taken for one vertex."),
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
