#include "pg/server.h"

#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "pg/ids/id_type.h"
#include "pg/read/numeric_values.h"

/* The short form of numeric on disk, which pg_upgrade keeps fixed: a header, then base 10000. */
#define FORM_MASK 0xC000
#define SHORT_FORM 0x8000
#define NEGATIVE_FLAG 0x2000
#define NEGATIVE_WEIGHT_FLAG 0x0040
#define WEIGHT_MASK 0x003F
#define MAX_QUICK_DIGITS 4
#define MAX_QUICK_EXPONENT 5

Oid number_type_of(Form_pg_attribute column, const char *role)
{
    Oid type = getBaseType(column->atttypid);

    if (id_kind(type) != INT8OID && type != FLOAT4OID && type != FLOAT8OID && type != NUMERICOID)
        ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
                errmsg("%s column \"%s\" has type %s, which is not numeric", role,
                       NameStr(column->attname), format_type_be(column->atttypid)),
                errhint("Cast it to double precision in a query."));
    return type;
}

/*
 * The server converts numeric by way of text, which costs more than reading the row. If the digits
 * and the power of ten are both exact doubles, one operation rounds to the same value.
 */
static bool read_short_numeric(const struct varlena *numeric, double *value)
{
    static const double powers[MAX_QUICK_EXPONENT + 1] = {1, 1e4, 1e8, 1e12, 1e16, 1e20};
    uint16 words[1 + MAX_QUICK_DIGITS] = {0};
    uint64 digits = 0;

    if (VARATT_IS_EXTERNAL(numeric) || VARATT_IS_COMPRESSED(numeric) ||
        VARSIZE_ANY_EXHDR(numeric) > sizeof(words))
        return false;

    int digit_count = (int)(VARSIZE_ANY_EXHDR(numeric) / sizeof(uint16)) - 1;

    for (int i = 0; i <= digit_count; i++)
        memcpy(&words[i], VARDATA_ANY(numeric) + i * sizeof(uint16), sizeof(uint16));
    for (int i = 1; i <= digit_count; i++)
        digits = digits * 10000 + words[i];

    int exponent = (words[0] & WEIGHT_MASK) - (words[0] & NEGATIVE_WEIGHT_FLAG) + 1 - digit_count;

    if ((words[0] & FORM_MASK) != SHORT_FORM || digits > UINT64_C(1) << 53 ||
        abs(exponent) > MAX_QUICK_EXPONENT)
        return false;
    *value = exponent < 0 ? (double)digits / powers[-exponent] : (double)digits * powers[exponent];
    if (words[0] & NEGATIVE_FLAG)
        *value = -*value;
    return true;
}

double number_of_datum(Datum value, Oid type, MemoryContext scratch)
{
    double number;

    if (type == FLOAT8OID)
        return DatumGetFloat8(value);
    if (type == FLOAT4OID)
        return DatumGetFloat4(value);
    if (type != NUMERICOID)
        return (double)integer_of_datum(value, type);
    if (read_short_numeric((const struct varlena *)DatumGetPointer(value), &number))
        return number;

    MemoryContext outer = MemoryContextSwitchTo(scratch);

    number = DatumGetFloat8(DirectFunctionCall1(numeric_float8_no_overflow, value));
    MemoryContextSwitchTo(outer);
    MemoryContextReset(scratch);
    return number;
}
