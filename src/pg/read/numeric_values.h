/* Reads a column of any numeric type as a double. */
#ifndef PCON_NUMERIC_VALUES_H
#define PCON_NUMERIC_VALUES_H

#include "catalog/pg_attribute.h"

/* The column's type without its domains, or an error that calls the column by `role`. */
Oid number_type_of(Form_pg_attribute column, const char *role);

/* The value that a cast to double precision gives, but infinity where that would overflow. */
double number_of_datum(Datum value, Oid type, MemoryContext scratch);

#endif
