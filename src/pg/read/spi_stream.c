#include "pg/server.h"

#include "access/relation.h"
#include "access/sysattr.h"
#include "catalog/pg_constraint.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "pg/read/safe_select.h"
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
    Relation relation = safe_select_open(oid);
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

static void start_receiving(DestReceiver *receiver, int operation, TupleDesc row)
{
    RowReader *reader = (RowReader *)receiver;

    if (reader->picks_from_row)
        reader->picked = reader->pick(reader, row, -1);
    reader->begin(reader, row);
}

void spi_stream_rows(RowSource source, RowReader *reader)
{
    safe_select_connect();

    const char *sql = source.query ? source.query : select_picked_columns(source.relation, reader);

    reader->receiver.rStartup = start_receiving;
    reader->picks_from_row = source.query != NULL;
    safe_select_run(safe_select_prepare(sql, 0, NULL, CURSOR_OPT_PARALLEL_OK, NULL), NULL,
                    &reader->receiver);
    safe_select_finish();
}
