#ifndef PCON_ID_ORDER_H
#define PCON_ID_ORDER_H

#include "pg/ids/id_records.h"

/* The numbers of the distinct records, in the order of their type and collation. */
Vertex *id_order(Host *host, IdType *type, IdRecord *const *records, size_t count);

#endif
