#include "pg/server.h"

#include "access/relation.h"
#include "catalog/pg_inherits.h"
#include "miscadmin.h"
#include "utils/plancache.h"
#include "utils/rel.h"
#include "utils/resowner.h"

#include "pg/catalog/catalog_watch.h"
#include "pg/catalog/snapshot_check.h"
#include "pg/read/safe_select.h"

static void check_spi(int result)
{
    if (result < 0)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("could not run the query: %s", SPI_result_code_string(result)));
}

void safe_select_connect(void)
{
    check_spi(SPI_connect());
}

void safe_select_finish(void)
{
    check_spi(SPI_finish());
}

Relation safe_select_open(Oid oid)
{
    Relation relation = try_relation_open(oid, AccessShareLock);

    if (!relation) {
        snapshot_check_missing(oid);
        ereport(ERROR, errcode(ERRCODE_UNDEFINED_TABLE),
                errmsg("relation with OID %u does not exist", oid));
    }

    char kind = relation->rd_rel->relkind;

    if (kind != RELKIND_RELATION && kind != RELKIND_PARTITIONED_TABLE && kind != RELKIND_VIEW &&
        kind != RELKIND_MATVIEW && kind != RELKIND_FOREIGN_TABLE)
        ereport(ERROR, errcode(ERRCODE_WRONG_OBJECT_TYPE),
                errmsg("\"%s\" is not a table, view, materialized view or foreign table",
                       RelationGetRelationName(relation)));
    return relation;
}

/* NULL if the plan is one plain SELECT. */
static const char *why_not_one_select(SPIPlanPtr plan)
{
    List *statements = SPI_plan_get_plan_sources(plan);

    if (list_length(statements) != 1)
        return psprintf("It holds %d statements.", list_length(statements));

    CachedPlanSource *statement = linitial(statements);
    Query *query = list_length(statement->query_list) == 1 ? linitial(statement->query_list) : NULL;

    if (!query || query->commandType != CMD_SELECT)
        return "It is another kind of statement.";
    if (query->hasModifyingCTE || query->rowMarks != NIL)
        return "It changes or locks rows.";
    return NULL;
}

/* The plan's range table has all that views, policies, partitions and inlined functions read. */
static void check_relations(SPIPlanPtr plan)
{
    CachedPlan *planned = SPI_plan_get_cached_plan(plan);
    const CachedPlanSource *statement = linitial(SPI_plan_get_plan_sources(plan));
    ListCell *cell;

    foreach (cell, linitial_node(PlannedStmt, planned->stmt_list)->rtable) {
        Oid relation = lfirst_node(RangeTblEntry, cell)->relid;

        if (!OidIsValid(relation))
            continue;
        snapshot_check_relation(relation, !list_member_oid(statement->relationOids, relation) &&
                                              has_superclass(relation));
        catalog_watch_relation(relation);
        CHECK_FOR_INTERRUPTS();
    }
    ReleaseCachedPlan(planned, statement->is_saved ? CurrentResourceOwner : NULL);
}

static void free_plan(void *plan)
{
    SPI_freeplan(plan);
}

static void keep_plan(SPIPlanPtr plan, MemoryContext context)
{
    MemoryContextCallback *on_delete = MemoryContextAlloc(context, sizeof(MemoryContextCallback));

    *on_delete = (MemoryContextCallback){.func = free_plan, .arg = plan};
    check_spi(SPI_keepplan(plan));
    MemoryContextRegisterResetCallback(context, on_delete);
}

SPIPlanPtr safe_select_prepare(const char *sql, int parameter_count, Oid *parameter_types,
                               int options, MemoryContext keeper)
{
    SPIPlanPtr plan = SPI_prepare_cursor(sql, parameter_count, parameter_types, options);

    if (!plan)
        check_spi(SPI_result);

    const char *objection = why_not_one_select(plan);

    if (objection)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("the query must be a single SELECT"), errdetail("%s", objection));
    if (keeper)
        keep_plan(plan, keeper);
    check_relations(plan);
    return plan;
}

static void start_nothing(DestReceiver *receiver, int operation, TupleDesc row)
{
}

static void end_nothing(DestReceiver *receiver)
{
}

void safe_select_run(SPIPlanPtr plan, ParamListInfo parameters, DestReceiver *receiver)
{
    /* SPI takes any other tag for a utility statement's, or for its own. */
    receiver->mydest = DestTuplestore;
    receiver->rStartup = receiver->rStartup ? receiver->rStartup : start_nothing;
    receiver->rShutdown = receiver->rDestroy = end_nothing;

    /* read_only keeps the calling statement's snapshot. */
    check_spi(SPI_execute_plan_extended(
        plan, &(SPIExecuteOptions){.params = parameters, .read_only = true, .dest = receiver}));
}
