/* Reads from a plan whether a look-up costs only the rows that it finds. */
#ifndef PCON_PLAN_REVIEW_H
#define PCON_PLAN_REVIEW_H

#include "nodes/plannodes.h"

#include "pg/lookup/edge_select.h"

typedef enum Whereabouts {
    ROWS_ARE_HERE,
    ROWS_ARE_FOREIGN,
    ROWS_ARE_IN_CITUS
} Whereabouts;

/* A scan that compares the keys with each row. Its vars refer to the table as relation 1. */
typedef struct KeyFilter {
    Oid table;
    Expr *operand;
    Oid operator_id;
    Oid collation;
} KeyFilter;

typedef struct PlanReview {
    bool uses_indexes;
    List *key_filters;
    List *relations; /* the OIDs of all that the plan reads */
} PlanReview;

Whereabouts whereabouts_of_rows(const PlannedStmt *statement);
PlanReview plan_review(const PlannedStmt *lookup, LookupForm form);

#endif
