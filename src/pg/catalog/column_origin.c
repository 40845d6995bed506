#include "pg/server.h"

#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "parser/parsetree.h"
#include "utils/plancache.h"

#include "pg/catalog/column_origin.h"

/* An expression, and the query that it is in followed by those around that. */
typedef struct Trace {
    Node *expression;
    List *queries;
} Trace;

static Trace enter_query(Query *query, AttrNumber place, List *around)
{
    const TargetEntry *entry = get_tle_by_resno(query->targetList, place);

    if (!entry || query->setOperations)
        return (Trace){0};
    return (Trace){(Node *)entry->expr, lcons(query, list_copy(around))};
}

static Trace enter_with_query(const RangeTblEntry *from, AttrNumber place, List *queries)
{
    List *around = list_copy_tail(queries, (int)from->ctelevelsup);
    ListCell *cell;

    foreach (cell, linitial_node(Query, around)->cteList) {
        const CommonTableExpr *with = lfirst(cell);

        if (strcmp(with->ctename, from->ctename) == 0)
            return enter_query(castNode(Query, with->ctequery), place, around);
    }
    return (Trace){0};
}

static Trace enter_entry(const RangeTblEntry *from, AttrNumber place, List *queries)
{
    switch (from->rtekind) {
    case RTE_SUBQUERY:
        return enter_query(from->subquery, place, queries);
    case RTE_CTE:
        return enter_with_query(from, place, queries);
    case RTE_JOIN:
        return (Trace){list_nth(from->joinaliasvars, place - 1), queries};
#if PG_VERSION_NUM >= 180000
    case RTE_GROUP:
        return (Trace){list_nth(from->groupexprs, place - 1), queries};
#endif
    default:
        return (Trace){0};
    }
}

/* A cast leaves an id the id of the same row. */
static Node *without_casts(Node *expression)
{
    for (;;) {
        const FuncExpr *call = (FuncExpr *)expression;

        if (IsA(expression, RelabelType))
            expression = (Node *)((RelabelType *)expression)->arg;
        else if (IsA(expression, CoerceViaIO))
            expression = (Node *)((CoerceViaIO *)expression)->arg;
        else if (IsA(expression, FuncExpr) && (call->funcformat == COERCE_EXPLICIT_CAST ||
                                               call->funcformat == COERCE_IMPLICIT_CAST))
            expression = linitial(call->args);
        else
            return expression;
    }
}

TableColumn column_origin(SPIPlanPtr plan, AttrNumber place)
{
    const CachedPlanSource *statement = linitial(SPI_plan_get_plan_sources(plan));
    Trace trace = enter_query(linitial_node(Query, statement->query_list), place, NIL);

    while (trace.expression) {
        const Var *column = (Var *)without_casts(trace.expression);

        if (!IsA(column, Var) || column->varattno <= 0)
            break;

        List *queries = list_copy_tail(trace.queries, (int)column->varlevelsup);
        const RangeTblEntry *from = rt_fetch(column->varno, linitial_node(Query, queries)->rtable);

        if (from->rtekind == RTE_RELATION)
            return (TableColumn){from->relid, column->varattno};
        trace = enter_entry(from, column->varattno, queries);
        CHECK_FOR_INTERRUPTS();
    }
    return (TableColumn){0};
}
