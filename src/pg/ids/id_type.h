/* The type of vertex ids: which types are one, and how ids hash and compare. */
#ifndef PCON_ID_TYPE_H
#define PCON_ID_TYPE_H

#include "catalog/pg_attribute.h"
#include "catalog/pg_type.h"
#include "utils/sortsupport.h"
#include "utils/typcache.h"

typedef struct IdType {
    Oid kind; /* see id_kind */
    Oid collation;
    int16 length;
    bool by_value;
    bool bytewise; /* equal ids have equal bytes */
    TypeCacheEntry *cache;
    SortSupportData order;
    MemoryContext scratch; /* for the type's own functions, which may leak */
} IdType;

/* A type without its domains; all integers are bigint, and varchar is text. */
Oid id_kind(Oid type);

/* Whether an id of this kind is a valid value of `type`, range and domain checks aside. */
bool id_kinds_match(Oid kind, Oid type);

/* For hashing and equality alone. */
void id_type_init(IdType *type, Oid oid, Oid collation, MemoryContext context);

/* For id_compare as well. */
void id_type_init_ordered(IdType *type, Oid oid, Oid collation, MemoryContext context);

/* The ordered type that two endpoint columns share. */
void id_type_of_endpoints(IdType *type, Form_pg_attribute source, Form_pg_attribute target,
                          MemoryContext context);

int id_compare(IdType *type, Datum a, Datum b);
char *id_text(Oid type, Datum id);

/* `type` is smallint, integer or bigint. */
static inline int64 integer_of_datum(Datum value, Oid type)
{
    if (type == INT8OID)
        return DatumGetInt64(value);
    return type == INT4OID ? DatumGetInt32(value) : DatumGetInt16(value);
}

#endif
