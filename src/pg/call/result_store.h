/* The rows of a set-returning call. They go to a tuplestore, which spills past work_mem. */
#ifndef PCON_RESULT_STORE_H
#define PCON_RESULT_STORE_H

#include "nodes/execnodes.h"

#include "pg/call/signature.h"

typedef struct ResultStore {
    ReturnSetInfo *set;
} ResultStore;

/* It is an error if the server expects any other columns. */
ResultStore result_store_begin(FunctionCallInfo fcinfo, const Parameter *columns, Oid vertex_type);

/* Before the first row: at least so many will come. */
void result_store_expect(ResultStore *rows, size_t count);

/* `nulls` may be NULL. */
void result_store_add(ResultStore *rows, Datum *values, bool *nulls);

/* Rows that differ in one column alone. It is not NULL, and those before it have fixed widths. */
typedef struct RowSeries {
    Tuplestorestate *store;
    TupleDesc columns;
    Datum *values;
    bool *nulls;
    int column;
    HeapTuple tuple;
    char *field;
} RowSeries;

/* Borrows the arrays. `nulls` may be NULL. */
RowSeries row_series_create(ResultStore *rows, Datum *values, bool *nulls, int column);
void row_series_add(RowSeries *series, Datum value);
void row_series_free(RowSeries *series);

#endif
