#include "pg/server.h"

#include "access/relation.h"
#include "catalog/pg_inherits.h"
#include "miscadmin.h"
#include "nodes/extensible.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "parser/parsetree.h"
#include "storage/bufmgr.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "pg/lookup/plan_review.h"

/* Such a table, as of a policy's tenants, may be scanned beside the look-ups. */
#define SMALL_TABLE_BLOCKS 8

#define CITUS_SCAN_PREFIX "Citus"

typedef struct Reviewer {
    const PlannedStmt *statement;
    ParamKind key_kind;
    int key_number;
} Reviewer;

static List *children_of(const Plan *node)
{
    switch (nodeTag(node)) {
    case T_Append:
        return ((const Append *)node)->appendplans;
    case T_MergeAppend:
        return ((const MergeAppend *)node)->mergeplans;
    case T_CustomScan:
        return ((const CustomScan *)node)->custom_plans;
    case T_SubqueryScan:
        return list_make1(((const SubqueryScan *)node)->subplan);
    default:
        return list_make2(node->lefttree, node->righttree);
    }
}

/* The roots and all below them, parents first. */
static List *nodes_under(List *roots)
{
    List *waiting = list_copy(roots);
    List *nodes = NIL;

    for (int i = 0; i < list_length(waiting); i++) {
        Plan *node = list_nth(waiting, i);

        if (node) {
            nodes = lappend(nodes, node);
            waiting = list_concat(waiting, children_of(node));
        }
    }
    return nodes;
}

Whereabouts whereabouts_of_rows(const PlannedStmt *statement)
{
    Whereabouts whereabouts = ROWS_ARE_HERE;
    ListCell *cell;

    foreach (cell, nodes_under(list_make1(statement->planTree))) {
        const Plan *node = lfirst(cell);

        if (IsA(node, CustomScan) && strncmp(((const CustomScan *)node)->methods->CustomName,
                                             CITUS_SCAN_PREFIX, strlen(CITUS_SCAN_PREFIX)) == 0)
            return ROWS_ARE_IN_CITUS;
        if (IsA(node, ForeignScan))
            whereabouts = ROWS_ARE_FOREIGN;
    }
    return whereabouts;
}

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

typedef struct Equality {
    Oid operator_id;
    Oid collation;
    List *operands; /* NIL if the condition is no equality */
} Equality;

static Equality equality_of(const Node *condition)
{
    const OpExpr *one = (const OpExpr *)condition;
    const ScalarArrayOpExpr *any = (const ScalarArrayOpExpr *)condition;
    Equality equality = {0};

    if (IsA(condition, OpExpr))
        equality = (Equality){one->opno, one->inputcollid, one->args};
    else if (IsA(condition, ScalarArrayOpExpr))
        equality = (Equality){any->opno, any->inputcollid, any->args};
    if (list_length(equality.operands) != 2 || get_oprrest(equality.operator_id) != F_EQSEL)
        equality.operands = NIL;
    return equality;
}

static List *index_conditions(const Plan *node)
{
    if (IsA(node, IndexScan))
        return ((const IndexScan *)node)->indexqual;
    return IsA(node, IndexOnlyScan) ? ((const IndexOnlyScan *)node)->indexqual : NIL;
}

/* The equalities that fix an index's first columns. Any others only filter its entries. */
static List *leading_equalities(const Plan *node)
{
    List *leading = NIL;
    int fixed = 0;
    ListCell *cell;

    /* The planner lists them by column, with the column on the left. */
    foreach (cell, index_conditions(node)) {
        List *operands = equality_of(lfirst(cell)).operands;
        const Var *column = operands ? linitial(operands) : NULL;

        if (column && IsA(column, Var) && column->varattno <= fixed + 1) {
            fixed = column->varattno;
            leading = lappend(leading, lfirst(cell));
        }
    }
    return leading;
}

static List *conditions_of(const Plan *node)
{
    switch (nodeTag(node)) {
    case T_IndexScan:
        return list_concat_copy(((const IndexScan *)node)->indexqualorig, node->qual);
    case T_BitmapHeapScan:
        return list_concat_copy(((const BitmapHeapScan *)node)->bitmapqualorig, node->qual);
    case T_NestLoop:
    case T_MergeJoin:
    case T_HashJoin:
        return list_concat_copy(((const Join *)node)->joinqual, node->qual);
    default:
        return list_concat_copy(index_conditions(node), node->qual);
    }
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
