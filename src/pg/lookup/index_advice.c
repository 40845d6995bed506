#include "pg/server.h"

#include "catalog/partition.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/clauses.h"
#include "optimizer/optimizer.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/rls.h"
#include "utils/ruleutils.h"

#include "pg/catalog/column_origin.h"
#include "pg/lookup/index_advice.h"
#include "pg/read/edge_weight.h"

/* An index on the partitioned table that was named serves all its partitions. */
static Oid table_to_index(const PlanReview *review, Oid table)
{
    ListCell *cell;

    if (!get_rel_relispartition(table))
        return table;
    foreach (cell, get_partition_ancestors(table)) {
        if (list_member_oid(review->relations, lfirst_oid(cell)))
            table = lfirst_oid(cell);
    }
    return table;
}

static bool can_be_indexed(const KeyFilter *filter, Oid table)
{
    Node *operand = (Node *)filter->operand;

    /* Under a row policy, only an operator that cannot leak may be given to an index. */
    if (check_enable_rls(table, InvalidOid, true) == RLS_ENABLED &&
        !get_func_leakproof(get_opcode(filter->operator_id)))
        return false;
    return !contain_mutable_functions(operand) && !contain_subplans(operand) &&
           !pull_paramids(filter->operand);
}

/* Relabelling varchar as text, or a domain as its base, changes nothing for an index. */
static Node *without_relabelling(Node *operand)
{
    while (IsA(operand, RelabelType) &&
           id_kind(exprType((Node *)((RelabelType *)operand)->arg)) == id_kind(exprType(operand)))
        operand = (Node *)((RelabelType *)operand)->arg;
    return operand;
}

static void append_key(StringInfo sql, const KeyFilter *filter)
{
    Node *operand = without_relabelling((Node *)filter->operand);
    char *text = deparse_expression(
        operand, deparse_context_for(get_rel_name(filter->table), filter->table), false, true);

    appendStringInfo(sql, IsA(operand, Var) ? "%s" : "(%s)", text);
    if (OidIsValid(filter->collation) &&
        (!IsA(operand, Var) || filter->collation != exprCollation(operand)))
        appendStringInfo(sql, " COLLATE %s", generate_collation_name(filter->collation));
}

/* The table's own column behind a picked one, or NULL. */
static const char *stored_column(const EdgeSelect *select, int which, Oid table)
{
    if (which >= select->picked.count)
        return NULL;

    TableColumn origin = column_origin(select->plan, select->columns[which]->attnum);

    if (origin.table != table ||
        !OidIsValid(lookup_type_cache(get_atttype(table, origin.number), TYPECACHE_LT_OPR)->lt_opr))
        return NULL;
    return quote_identifier(get_attname(table, origin.number, false));
}

/* With the other end and the weight in the index, a look-up need not visit the table. */
static char *create_index(const EdgeSelect *select, int end, const KeyFilter *filter, Oid table)
{
    const char *other_end = stored_column(select, end == SOURCE ? TARGET : SOURCE, table);
    const char *weight = stored_column(select, WEIGHT, table);
    StringInfoData sql;

    initStringInfo(&sql);
    appendStringInfo(
        &sql, "CREATE INDEX ON %s (",
        quote_qualified_identifier(get_namespace_name_or_temp(get_rel_namespace(table)),
                                   get_rel_name(table)));
    append_key(&sql, filter);
    if (other_end)
        appendStringInfo(&sql, ", %s", other_end);
    if (other_end && weight)
        appendStringInfo(&sql, ") INCLUDE (%s", weight);
    appendStringInfoString(&sql, ");");
    return sql.data;
}

List *index_advice_add(List *advice, const EdgeSelect *select, int end, const PlanReview *review)
{
    ListCell *cell;

    foreach (cell, review->key_filters) {
        const KeyFilter *filter = lfirst(cell);
        Oid table = table_to_index(review, filter->table);

        if (can_be_indexed(filter, table))
            advice =
                list_append_unique(advice, makeString(create_index(select, end, filter, table)));
        CHECK_FOR_INTERRUPTS();
    }
    return advice;
}

void index_advice_send(const List *advice)
{
    StringInfoData statements;
    ListCell *cell;

    initStringInfo(&statements);
    foreach (cell, advice)
        appendStringInfo(&statements, " %s", strVal(lfirst(cell)));
    ereport(NOTICE, errmsg("no index finds the edges of a vertex, so all edges are loaded"),
            advice ? errhint("To read only the seeds' surroundings, run:%s", statements.data)
                   : errhint("To read only the seeds' surroundings, store the edges in a table, "
                             "with ids of an integer type, text or uuid, and CREATE INDEX on each "
                             "of the two ends."));
}
