#include "pg/server.h"

#include "lib/stringinfo.h"
#include "utils/builtins.h"

#include "pg/read/column_finder.h"
#include "pg/read/endpoint_guess.h"

int find_column_like(TupleDesc columns, const char *name)
{
    for (int i = 0; i < columns->natts; i++) {
        if (pg_strcasecmp(NameStr(TupleDescAttr(columns, i)->attname), name) == 0)
            return i;
    }
    return -1;
}

char *list_columns(TupleDesc columns)
{
    StringInfoData list;

    initStringInfo(&list);
    for (int i = 0; i < columns->natts; i++) {
        Form_pg_attribute column = TupleDescAttr(columns, i);

        if (!column->attisdropped)
            appendStringInfo(&list, "%s%s %s", list.len > 0 ? ", " : "",
                             quote_identifier(NameStr(column->attname)),
                             format_type_be(column->atttypid));
    }
    return list.len > 0 ? list.data : "none";
}

static int find_named(TupleDesc columns, const char *name, const char *argument)
{
    int found = -1;

    if (!name)
        return -1;
    for (int i = 0; i < columns->natts; i++) {
        Form_pg_attribute column = TupleDescAttr(columns, i);

        if (column->attisdropped || strcmp(NameStr(column->attname), name) != 0)
            continue;
        if (found >= 0)
            ereport(ERROR, errcode(ERRCODE_AMBIGUOUS_COLUMN),
                    errmsg("%s column \"%s\" is ambiguous", argument, name),
                    errhint("Give the query's columns distinct names."));
        found = i;
    }
    if (found < 0)
        ereport(ERROR, errcode(ERRCODE_UNDEFINED_COLUMN),
                errmsg("%s column \"%s\" does not exist", argument, name),
                errdetail("The columns are: %s.", list_columns(columns)));
    return found;
}

static void report_no_endpoints(const GraphRequest *request, TupleDesc columns)
{
    GraphArguments shown = request->arguments;

    shown.source = shown.source ? shown.source : "one_column";
    shown.target = shown.target ? shown.target : "another_column";
    ereport(ERROR, errcode(ERRCODE_AMBIGUOUS_COLUMN),
            errmsg("cannot tell which two columns are the ends of an edge"),
            errdetail("The columns are: %s.", list_columns(columns)),
            errhint("Name them: %s.",
                    graph_request_show(
                        request, request->is_twin ? request->vertex_type : InvalidOid, &shown)));
}

PickedColumns pick_edge_columns(const GraphRequest *request, TupleDesc columns, int key_column)
{
    const GraphArguments *arguments = &request->arguments;
    int source = find_named(columns, arguments->source, "source");
    ColumnPair pair = {source, find_named(columns, arguments->target, "target")};
    int weight = find_named(columns, arguments->weight, "weight");

    if ((pair.source < 0 || pair.target < 0) &&
        !guess_endpoints(&pair, arguments, columns, weight, key_column))
        report_no_endpoints(request, columns);
    if (pair.source == pair.target)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("source and target are the same column, \"%s\"", arguments->source));
    return (PickedColumns){weight < 0 ? 2 : 3, {pair.source, pair.target, weight}};
}
