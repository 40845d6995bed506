/* What foreign keys say about the things that a column names. */
#ifndef PCON_FOREIGN_KEYS_H
#define PCON_FOREIGN_KEYS_H

#include "pg/catalog/column_origin.h"

bool has_foreign_key(TableColumn column);

/*
 * Whether both columns have foreign keys, and no chain of keys leads from both to one table. If so,
 * `tables` gets a table that each refers to.
 */
bool refer_to_different_tables(TableColumn a, TableColumn b, Oid tables[2]);

#endif
