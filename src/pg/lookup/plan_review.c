#include "pg/server.h"

#include "access/relation.h"
#include "catalog/pg_inherits.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "parser/parsetree.h"
#include "storage/bufmgr.h"
#include "utils/rel.h"

#include "pg/lookup/plan_review.h"

/* Such a table, as of a policy's tenants, may be scanned beside the look-ups. */
#define SMALL_TABLE_BLOCKS 8

typedef struct Reviewer {
    const PlannedStmt *statement;
    ParamKind key_kind;
    int key_number;
} Reviewer;

static bool mentions_key(Node *expression, void *context)
{
    const Reviewer *reviewer = context;

    if (!expression)
        return false;
    if (IsA(expression, Param))
        return ((Param *)expression)->paramkind == reviewer->key_kind &&
               ((Param *)expression)->paramid == reviewer->key_number;
    return expression_tree_walker(expression, mentions_key, context);
}

/* InvalidOid unless the node reads a table of this server. */
static Oid table_of(const Reviewer *reviewer, const Plan *node)
{
    switch (nodeTag(node)) {
    case T_SeqScan:
    case T_IndexScan:
    case T_IndexOnlyScan:
    case T_BitmapHeapScan:
        return rt_fetch(((const Scan *)node)->scanrelid, reviewer->statement->rtable)->relid;
    default:
        return InvalidOid;
    }
}

static BlockNumber blocks_of(Oid table)
{
    Relation relation = relation_open(table, AccessShareLock);
    BlockNumber blocks = RelationGetNumberOfBlocks(relation);

    relation_close(relation, NoLock);
    return blocks;
}

/* For a table of one row or none, such as a new partition, the planner picks any index. */
static bool is_next_to_empty(Oid table)
{
    Relation relation = relation_open(table, AccessShareLock);
    float4 rows = relation->rd_rel->reltuples;

    relation_close(relation, NoLock);
    return rows >= 0 && rows <= 1 && blocks_of(table) <= 1;
}

static bool looks_up_keys(Reviewer *reviewer, const Plan *node)
{
    if (IsA(node, ForeignScan))
        return mentions_key((Node *)((const ForeignScan *)node)->fdw_exprs, reviewer);
    if (!IsA(node, IndexScan) && !IsA(node, IndexOnlyScan))
        return false;
    return mentions_key((Node *)leading_equalities(node), reviewer) ||
           (mentions_key((Node *)conditions_of(node), reviewer) &&
            is_next_to_empty(table_of(reviewer, node)));
}

static bool has_lookup_under(Reviewer *reviewer, Plan *root)
{
    ListCell *cell;

    foreach (cell, nodes_under(list_make1(root))) {
        if (looks_up_keys(reviewer, lfirst(cell)))
            return true;
    }
    return false;
}

static Node *without_index_columns(Node *expression, void *scan)
{
    const Var *column = (const Var *)expression;

    if (!expression || !IsA(expression, Var) || column->varno != INDEX_VAR)
        return expression_tree_mutator(expression, without_index_columns, scan);

    List *indexed = ((const IndexOnlyScan *)scan)->indextlist;

    return copyObjectImpl(list_nth_node(TargetEntry, indexed, column->varattno - 1)->expr);
}

static Expr *as_of_table(Node *expression, Plan *scan)
{
    Node *copy = without_index_columns(expression, scan);
    ListCell *cell;

    foreach (cell, pull_var_clause(copy, 0)) {
        Var *column = lfirst(cell);

        column->varno = 1;
        column->varnosyn = 1;
        column->varattnosyn = column->varattno;
    }
    return (Expr *)copy;
}

/* Of several, a plain column is the best to index. */
static KeyFilter *find_key_filter(Reviewer *reviewer, Plan *scan, Oid table)
{
    KeyFilter *filter = NULL;
    ListCell *cell;

    foreach (cell, conditions_of(scan)) {
        Equality equality = equality_of(lfirst(cell));

        if (!equality.operands || !mentions_key(lfirst(cell), reviewer))
            continue;

        Node *first = linitial(equality.operands);
        Expr *operand =
            as_of_table(mentions_key(first, reviewer) ? lsecond(equality.operands) : first, scan);

        if (filter && (IsA(filter->operand, Var) || !IsA(operand, Var)))
            continue;
        filter = palloc(sizeof(KeyFilter));
        *filter = (KeyFilter){table, operand, equality.operator_id, equality.collation};
    }
    return filter;
}

/* For a node that is no look-up and has none below it. */
static void review_node(Reviewer *reviewer, Plan *node, PlanReview *review)
{
    Oid table = table_of(reviewer, node);

    /* The parent of inheritance children often holds no row and has no index. */
    if (OidIsValid(table) && has_subclass(table) && blocks_of(table) == 0)
        return;
    if (mentions_key((Node *)conditions_of(node), reviewer)) {
        KeyFilter *filter = OidIsValid(table) ? find_key_filter(reviewer, node, table) : NULL;

        review->uses_indexes = false;
        if (filter)
            review->key_filters = lappend(review->key_filters, filter);
    } else if (IsA(node, ForeignScan) || (OidIsValid(table) && !leading_equalities(node) &&
                                          blocks_of(table) > SMALL_TABLE_BLOCKS))
        review->uses_indexes = false;
}

/* Key by key, the topmost loop passes them down. */
static Reviewer reviewer_of(const PlannedStmt *lookup, LookupForm form)
{
    const NestLoop *loop = (const NestLoop *)lookup->planTree;

    if (form == KEY_BY_KEY && IsA(loop, NestLoop) && loop->nestParams)
        return (Reviewer){lookup, PARAM_EXEC,
                          linitial_node(NestLoopParam, loop->nestParams)->paramno};
    return (Reviewer){lookup, PARAM_EXTERN, 1};
}

PlanReview plan_review(const PlannedStmt *lookup, LookupForm form)
{
    Reviewer reviewer = reviewer_of(lookup, form);
    PlanReview review = {.uses_indexes = has_lookup_under(&reviewer, lookup->planTree),
                         .relations = lookup->relationOids};
    ListCell *cell;

    foreach (cell, nodes_under(lcons(lookup->planTree, list_copy(lookup->subplans)))) {
        if (!has_lookup_under(&reviewer, lfirst(cell)))
            review_node(&reviewer, lfirst(cell), &review);
        CHECK_FOR_INTERRUPTS();
    }
    return review;
}
