#include "pg/server.h"

#include "access/relation.h"
#include "access/sysattr.h"
#include "catalog/pg_constraint.h"
#include "executor/spi.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/plancache.h"
#include "utils/rel.h"

#include "pg/read/spi_stream.h"

RowSource row_source_create(Oid relation, const char *relation_argument, const char *query,
                            const char *query_argument)
{
    if (OidIsValid(relation) == (query != NULL))
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("exactly one of %s and %s must be given", relation_argument, query_argument),
                errhint("Pass %s => 'a_table', or %s => 'SELECT ...'.", relation_argument,
                        query_argument));
    return (RowSource){relation, query};
}

/* The lock is kept to the end of the transaction, as a SELECT would keep it. */
static Relation open_readable(Oid oid)
{
    Relation relation = try_relation_open(oid, AccessShareLock);

    if (!relation)
        ereport(ERROR, errcode(ERRCODE_UNDEFINED_TABLE),
                errmsg("relation with OID %u does not exist", oid));

    char kind = relation->rd_rel->relkind;

    if (kind != RELKIND_RELATION && kind != RELKIND_PARTITIONED_TABLE && kind != RELKIND_VIEW &&
        kind != RELKIND_MATVIEW && kind != RELKIND_FOREIGN_TABLE)
        ereport(ERROR, errcode(ERRCODE_WRONG_OBJECT_TYPE),
                errmsg("\"%s\" is not a table, view, materialized view or foreign table",
                       RelationGetRelationName(relation)));
    return relation;
}

static int single_key_column(Oid relation)
{
    Oid constraint;
    Bitmapset *key = get_primary_key_attnos(relation, true, &constraint);
    int member;

    if (!bms_get_singleton_member(key, &member))
        return -1;
    return member + FirstLowInvalidHeapAttributeNumber - 1;
}

static char *select_picked_columns(Oid oid, RowReader *reader)
{
    Relation relation = open_readable(oid);
    TupleDesc columns = RelationGetDescr(relation);
    StringInfoData select;

    reader->picked = reader->pick(reader, columns, single_key_column(oid));
    initStringInfo(&select);
    for (int i = 0; i < reader->picked.count; i++) {
        appendStringInfo(&select, "%s %s", i == 0 ? "SELECT" : ",",
                         quote_identifier(NameStr(picked_column(reader, columns, i)->attname)));
        reader->picked.indexes[i] = i;
    }
    appendStringInfo(&select, " FROM %s",
                     quote_qualified_identifier(get_namespace_name(RelationGetNamespace(relation)),
                                                RelationGetRelationName(relation)));
    relation_close(relation, NoLock);
    return select.data;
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

static void start_receiving(DestReceiver *receiver, int operation, TupleDesc row)
{
    RowReader *reader = (RowReader *)receiver;

    if (reader->picks_from_row)
        reader->picked = reader->pick(reader, row, -1);
    reader->begin(reader, row);
}

static void do_nothing(DestReceiver *receiver)
{
}

static void check_spi(int result)
{
    if (result < 0)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("could not run the query: %s", SPI_result_code_string(result)));
}

void spi_stream_rows(RowSource source, RowReader *reader)
{
    check_spi(SPI_connect());

    const char *sql = source.query ? source.query : select_picked_columns(source.relation, reader);
    SPIPlanPtr plan = SPI_prepare(sql, 0, NULL);

    if (!plan)
        check_spi(SPI_result);

    const char *objection = why_not_one_select(plan);

    if (objection)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("the query must be a single SELECT"), errdetail("%s", objection));

    /* SPI takes any other tag for a utility statement's, or for its own. */
    reader->receiver.mydest = DestTuplestore;
    reader->receiver.rStartup = start_receiving;
    reader->receiver.rShutdown = do_nothing;
    reader->receiver.rDestroy = do_nothing;
    reader->picks_from_row = source.query != NULL;

    /* read_only keeps the calling statement's snapshot. */
    check_spi(SPI_execute_plan_extended(
        plan, &(SPIExecuteOptions){.read_only = true, .dest = &reader->receiver}));
    check_spi(SPI_finish());
}
