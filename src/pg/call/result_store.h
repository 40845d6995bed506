/* The rows of a set-returning call. They go to a tuplestore, which spills past work_mem. */
#ifndef PCON_RESULT_STORE_H
#define PCON_RESULT_STORE_H

#include "nodes/execnodes.h"

#include "pg/call/signature.h"

typedef struct ResultStore {
    ReturnSetInfo *set;
    HeapTuple repeated;
} ResultStore;

/* It is an error if the server expects any other columns. */
ResultStore result_store_begin(FunctionCallInfo fcinfo, const Parameter *columns, Oid vertex_type);

/* Before the first row: at least so many will come. */
void result_store_expect(ResultStore *rows, size_t count);

/* `nulls` may be NULL. */
void result_store_add(ResultStore *rows, Datum *values, bool *nulls);

/* For a result whose rows hold no NULL and differ in their first column alone. */
void result_store_repeat(ResultStore *rows, Datum *values);

#endif
