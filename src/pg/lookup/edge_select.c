/* Every name in these statements has its schema, so that no object of a user's can capture it. */
#include "pg/server.h"

#include "catalog/pg_operator.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/plancache.h"
#include "utils/ruleutils.h"
#include "utils/syscache.h"

#include "pg/lookup/edge_select.h"
#include "pg/read/column_finder.h"
#include "pg/read/edge_weight.h"
#include "pg/read/endpoints.h"

#define EQUALS "OPERATOR(pg_catalog.=)"

typedef struct ColumnPicker {
    RowReader base;
    const GraphRequest *request;
} ColumnPicker;

static PickedColumns pick(RowReader *base, TupleDesc columns, int key_column)
{
    return pick_edge_columns(((ColumnPicker *)base)->request, columns, key_column);
}

static bool is_read_as_text(const EdgeIds *ids, int end)
{
    return ids->has_kinds && ids->nodes->columns[end].to_text;
}

EdgeSelect edge_select_prepare(const GraphRequest *request, EdgeIds *ids, MemoryContext context)
{
    ColumnPicker picker = {{.pick = pick}, request};
    TupleDesc row = spi_stream_describe(request->arguments.rows, &picker.base);
    EdgeSelect select = {
        picker.base.plan,
        picker.base.picked,
        {picked_column(&picker.base, row, SOURCE), picked_column(&picker.base, row, TARGET)}};

    ids->nodes = examine_endpoints(&ids->vertex_type, request, NULL, select.columns[SOURCE],
                                   select.columns[TARGET], context);
    ids->has_kinds = ids->nodes && ids->nodes->by_column;
    ids->plain_type = ids->has_kinds ? &ids->nodes->plain_type : &ids->vertex_type;
    for (int end = SOURCE; end <= TARGET; end++)
        ids->field_types[end] =
            is_read_as_text(ids, end) ? TEXTOID : getBaseType(select.columns[end]->atttypid);
    if (select.picked.count > WEIGHT) {
        select.columns[WEIGHT] = picked_column(&picker.base, row, WEIGHT);
        ids->field_types[WEIGHT] = number_type_of(select.columns[WEIGHT], "weight");
    }
    return select;
}

/* Without a modifier: a bare "character" would mean character(1). */
static char *type_name(Oid type)
{
    return format_type_extended(type, -1, FORMAT_TYPE_TYPEMOD_GIVEN | FORMAT_TYPE_FORCE_QUALIFY);
}

static char *operator_name(Oid operator_id)
{
    HeapTuple tuple = SearchSysCache1(OPEROID, ObjectIdGetDatum(operator_id));

    if (!HeapTupleIsValid(tuple))
        elog(ERROR, "cache lookup failed for operator %u", operator_id);

    Form_pg_operator entry = (Form_pg_operator)GETSTRUCT(tuple);
    char *name = psprintf("OPERATOR(%s.%s)",
                          quote_identifier(get_namespace_name_or_temp(entry->oprnamespace)),
                          NameStr(entry->oprname));

    ReleaseSysCache(tuple);
    return name;
}

static bool is_loose_collation(Oid collation)
{
    return OidIsValid(collation) && !get_collation_isdeterministic(collation);
}

static char *column_name(const EdgeSelect *select, int which)
{
    return psprintf("e.c%d", select->picked.indexes[which]);
}

/* Deterministic collations agree on equality, so a column keeps its own, which its index has. */
static char *compared_column(const EdgeSelect *select, const EdgeIds *ids, int end)
{
    Form_pg_attribute column = select->columns[end];
    Oid type = getBaseType(column->atttypid);
    Oid collation = ids->plain_type->collation;
    char *name = column_name(select, end);

    if (type != column->atttypid)
        name = psprintf("%s::%s", name, type_name(type));
    if (collation != column->attcollation && is_loose_collation(collation))
        name = psprintf("%s COLLATE %s", name, generate_collation_name(collation));
    return name;
}

static char *keys_as(Oid type, LookupForm form)
{
    if (form == KEY_BY_KEY)
        return OidIsValid(type) ? psprintf("k.key::%s", type_name(type)) : "k.key";
    return OidIsValid(type) ? psprintf("ANY ($1::%s[])", type_name(type)) : "ANY ($1)";
}

static char *condition_on(const EdgeSelect *select, const EdgeIds *ids, int end, LookupForm form)
{
    Oid type = id_kind(select->columns[end]->atttypid);
    Oid equality = lookup_type_cache(type, TYPECACHE_EQ_OPR)->eq_opr;

    if (!OidIsValid(equality))
        return NULL;

    char *column = compared_column(select, ids, end);
    char *condition = psprintf("%s %s %s", column, operator_name(equality),
                               keys_as(is_read_as_text(ids, end) ? type : InvalidOid, form));

    /* Nodes differ where their text does, though the column may call 1.0 and 1.00 equal. */
    if (is_read_as_text(ids, end) ||
        (ids->has_kinds && is_loose_collation(select->columns[end]->attcollation)))
        return psprintf("%s AND %s::pg_catalog.text COLLATE pg_catalog.\"C\" " EQUALS " %s",
                        condition, column, keys_as(InvalidOid, form));

    /* Where a view forms nodes from plain columns, these reach those columns' indexes. */
    if (ids->nodes && !ids->has_kinds && form == KEY_BY_KEY)
        return psprintf("(%s).id " EQUALS " (k.key).id AND (%s).kind " EQUALS
                        " (k.key).kind AND %s",
                        column, column, condition);
    return condition;
}

/* It follows from the equality, but the planner takes any range for a narrow one. */
static char *redundant_range(const EdgeSelect *select, const EdgeIds *ids, int end)
{
    Oid type = id_kind(select->columns[end]->atttypid);
    const TypeCacheEntry *order = lookup_type_cache(type, TYPECACHE_LT_OPR | TYPECACHE_GT_OPR);
    char *column = compared_column(select, ids, end);
    char *key = keys_as(is_read_as_text(ids, end) ? type : InvalidOid, KEY_BY_KEY);
    StringInfoData range;

    initStringInfo(&range);
    for (int i = 0; i < 2; i++) {
        Oid bound = get_negator(i == 0 ? order->lt_opr : order->gt_opr);

        if (OidIsValid(bound))
            appendStringInfo(&range, " AND %s %s %s", column, operator_name(bound), key);
    }
    return range.data;
}

/* The line break ends any comment. Columns are named by place, since a query's may repeat. */
static void append_edges(StringInfo sql, const EdgeSelect *select)
{
    const CachedPlanSource *statement = linitial(SPI_plan_get_plan_sources(select->plan));
    const char *text = statement->query_string + statement->raw_parse_tree->stmt_location;
    int length = statement->raw_parse_tree->stmt_len;

    appendStringInfoChar(sql, '(');
    appendBinaryStringInfo(sql, text, length > 0 ? length : (int)strlen(text));
    appendStringInfoString(sql, "\n) e");
    for (int i = 0; i < statement->resultDesc->natts; i++)
        appendStringInfo(sql, "%sc%d", i == 0 ? "(" : ", ", i);
    appendStringInfoChar(sql, ')');
}

char *edge_select_lookup(const EdgeSelect *select, const EdgeIds *ids, int end, LookupForm form,
                         bool insists)
{
    Oid kind = ids->plain_type->kind;
    char *condition = condition_on(select, ids, end, form);
    StringInfoData sql;

    if (!condition || kind == RECORDOID || !OidIsValid(get_array_type(kind)))
        return NULL;
    initStringInfo(&sql);
    for (int i = 0; i < select->picked.count; i++)
        appendStringInfo(&sql, "%s %s%s", i == 0 ? "SELECT" : ",", column_name(select, i),
                         i <= TARGET && is_read_as_text(ids, i) ? "::pg_catalog.text" : "");
    appendStringInfoString(&sql, " FROM ");
    append_edges(&sql, select);
    appendStringInfo(&sql, " WHERE %s%s LIMIT $2", condition,
                     insists ? redundant_range(select, ids, end) : "");
    if (form == ALL_KEYS_AT_ONCE)
        return sql.data;
    return psprintf("SELECT found.*, k.place FROM (SELECT pg_catalog.unnest($1), "
                    "pg_catalog.generate_subscripts($1, 1)) k(key, place), LATERAL (%s) found",
                    sql.data);
}
