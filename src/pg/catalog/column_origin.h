/* Follows a result column through views, subqueries and joins to the table that it comes from. */
#ifndef PCON_COLUMN_ORIGIN_H
#define PCON_COLUMN_ORIGIN_H

#include "executor/spi.h"

typedef struct TableColumn {
    Oid table;
    AttrNumber number;
} TableColumn;

/* `place` counts from 1. The table is InvalidOid if the column is computed, or has several. */
TableColumn column_origin(SPIPlanPtr plan, AttrNumber place);

#endif
