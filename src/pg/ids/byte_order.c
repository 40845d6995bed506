#include "pg/server.h"

#include "catalog/pg_collation.h"
#include "catalog/pg_database.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/syscache.h"

#include "pg/ids/byte_order.h"

/* Some C libraries misplace other characters under C.UTF-8, such as glibc before 2.35. */
static ByteOrder order_of_libc_locale(const char *name)
{
    if (strcmp(name, "C") == 0 || strcmp(name, "POSIX") == 0)
        return ALL_IN_BYTE_ORDER;
    if (pg_strcasecmp(name, "C.UTF-8") == 0 || pg_strcasecmp(name, "C.utf8") == 0)
        return ASCII_IN_BYTE_ORDER;
    return NOT_IN_BYTE_ORDER;
}

static ByteOrder order_in_catalog(int cache, Oid oid, AttrNumber provider_column,
                                  AttrNumber locale_column)
{
    HeapTuple row = SearchSysCache1(cache, ObjectIdGetDatum(oid));
    ByteOrder order = NOT_IN_BYTE_ORDER;
    bool is_null;

    if (!HeapTupleIsValid(row))
        return order;

    char provider = DatumGetChar(SysCacheGetAttr(cache, row, provider_column, &is_null));
    Datum locale = SysCacheGetAttr(cache, row, locale_column, &is_null);

    if (provider == COLLPROVIDER_LIBC && !is_null)
        order = order_of_libc_locale(TextDatumGetCString(locale));
#ifdef COLLPROVIDER_BUILTIN
    if (provider == COLLPROVIDER_BUILTIN)
        order = ALL_IN_BYTE_ORDER;
#endif
    ReleaseSysCache(row);
    return order;
}

ByteOrder byte_order_of(Oid collation)
{
    if (collation == DEFAULT_COLLATION_OID)
        return order_in_catalog(DATABASEOID, MyDatabaseId, Anum_pg_database_datlocprovider,
                                Anum_pg_database_datcollate);
    return order_in_catalog(COLLOID, collation, Anum_pg_collation_collprovider,
                            Anum_pg_collation_collcollate);
}
