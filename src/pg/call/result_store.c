#include "pg/server.h"

#include "access/htup_details.h"
#include "catalog/pg_type.h"
#include "funcapi.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/tuplestore.h"

#include "pg/call/result_store.h"

/* A tuple of two columns, its chunk header and its pointer. */
#define LEAST_ROW_BYTES 48

/* The least value of work_mem. */
#define SPILLING_KILOBYTES 64

static bool no_nulls[MAX_RESULT_COLUMNS];

static bool has_columns(TupleDesc expected, const Parameter *columns, Oid vertex_type)
{
    if (expected->natts != parameter_count(columns))
        return false;
    for (int i = 0; i < expected->natts; i++) {
        Oid type = columns[i].type == VERTEX_TYPE ? vertex_type : columns[i].type;

        if (TupleDescAttr(expected, i)->atttypid != type)
            return false;
    }
    return true;
}

ResultStore result_store_begin(FunctionCallInfo fcinfo, const Parameter *columns, Oid vertex_type)
{
    InitMaterializedSRF(fcinfo, MAT_SRF_USE_EXPECTED_DESC);

    ReturnSetInfo *set = (ReturnSetInfo *)fcinfo->resultinfo;

    if (!has_columns(set->setDesc, columns, vertex_type))
        ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
                errmsg("the server expects other result columns than %s returns",
                       get_func_name(fcinfo->flinfo->fn_oid)),
                errhint("Pass id_type as the first argument."));
    return (ResultStore){set};
}

/* Rows that will spill anyway need not fill work_mem first. */
void result_store_expect(ResultStore *rows, size_t count)
{
    ReturnSetInfo *set = rows->set;

    if (count * LEAST_ROW_BYTES <= (size_t)work_mem * 1024)
        return;

    MemoryContext outer = MemoryContextSwitchTo(set->econtext->ecxt_per_query_memory);
    bool is_random_access = (set->allowedModes & SFRM_Materialize_Random) != 0;

    tuplestore_end(set->setResult);
    set->setResult = tuplestore_begin_heap(is_random_access, false, SPILLING_KILOBYTES);
    MemoryContextSwitchTo(outer);
}

void result_store_add(ResultStore *rows, Datum *values, bool *nulls)
{
    tuplestore_putvalues(rows->set->setResult, rows->set->setDesc, values,
                         nulls ? nulls : no_nulls);
}

static size_t column_offset(TupleDesc columns, const bool *nulls, int wanted)
{
    size_t offset = 0;

    for (int i = 0; i < wanted; i++) {
        Form_pg_attribute column = TupleDescAttr(columns, i);

        Assert(column->attlen > 0);
        if (!nulls[i])
            offset = att_align_nominal(offset, column->attalign) + column->attlen;
    }
    return att_align_nominal(offset, TupleDescAttr(columns, wanted)->attalign);
}

RowSeries row_series_create(ResultStore *rows, Datum *values, bool *nulls, int column)
{
    return (RowSeries){rows->set->setResult, rows->set->setDesc, values, nulls ? nulls : no_nulls,
                       column};
}

/* Patching a tuple is about a quarter quicker than forming one. */
void row_series_add(RowSeries *series, Datum value)
{
    Form_pg_attribute column = TupleDescAttr(series->columns, series->column);

    series->values[series->column] = value;
    if (column->attlen < 0) {
        tuplestore_putvalues(series->store, series->columns, series->values, series->nulls);
        return;
    }
    if (!series->tuple) {
        series->tuple = heap_form_tuple(series->columns, series->values, series->nulls);
        series->field = (char *)GETSTRUCT(series->tuple) +
                        column_offset(series->columns, series->nulls, series->column);
    } else if (column->attbyval)
        store_att_byval(series->field, value, column->attlen);
    else
        memcpy(series->field, DatumGetPointer(value), column->attlen);
    tuplestore_puttuple(series->store, series->tuple);
}

void row_series_free(RowSeries *series)
{
    if (series->tuple)
        heap_freetuple(series->tuple);
}
