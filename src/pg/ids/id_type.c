#include "pg/server.h"

#include "catalog/pg_collation.h"
#include "parser/parse_coerce.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "pg/ids/id_type.h"

Oid id_kind(Oid type)
{
    Oid base = getBaseType(type);

    if (base == INT2OID || base == INT4OID)
        return INT8OID;
    return base == VARCHAROID ? TEXTOID : base;
}

bool id_kinds_match(Oid kind, Oid type)
{
    Oid other = id_kind(type);
    Oid cast;

    /* Among strings, a cast that only relabels loses nothing; citext and text are such a pair. */
    return kind == other ||
           (TypeCategory(kind) == TYPCATEGORY_STRING && TypeCategory(other) == TYPCATEGORY_STRING &&
            find_coercion_pathway(other, kind, COERCION_ASSIGNMENT, &cast) ==
                COERCION_PATH_RELABELTYPE);
}

static void report_unusable_type(Oid type, const char *missing)
{
    ereport(
        ERROR, errcode(ERRCODE_UNDEFINED_FUNCTION),
        errmsg("type %s cannot serve as an id, since it has no %s", format_type_be(type), missing),
        errhint("Cast the values to text."));
}

static bool is_equal_by_bytes(Oid kind, Oid collation)
{
    return kind == INT8OID || kind == UUIDOID || kind == BYTEAOID || kind == BITOID ||
           kind == VARBITOID || (kind == TEXTOID && get_collation_isdeterministic(collation));
}

void id_type_init(IdType *type, Oid oid, Oid collation, MemoryContext context)
{
    Oid kind = id_kind(oid);
    TypeCacheEntry *cache = lookup_type_cache(kind, TYPECACHE_EQ_OPR_FINFO | TYPECACHE_LT_OPR |
                                                        TYPECACHE_HASH_PROC_FINFO);

    if (type_is_collatable(kind) && !OidIsValid(collation))
        ereport(ERROR, errcode(ERRCODE_INDETERMINATE_COLLATION),
                errmsg("could not determine which collation compares the ids"),
                errhint("Give them one with COLLATE in a query."));

    bool bytewise = is_equal_by_bytes(kind, collation);

    if (!bytewise && (!OidIsValid(cache->eq_opr) || !OidIsValid(cache->hash_proc)))
        report_unusable_type(kind, "default hash function");
    *type = (IdType){.kind = kind,
                     .collation = collation,
                     .length = cache->typlen,
                     .by_value = cache->typbyval,
                     .bytewise = bytewise,
                     .cache = cache,
                     .scratch = AllocSetContextCreate(context, "pcon ids", ALLOCSET_SMALL_SIZES)};
}

void id_type_init_ordered(IdType *type, Oid oid, Oid collation, MemoryContext context)
{
    id_type_init(type, oid, collation, context);
    if (!OidIsValid(type->cache->lt_opr))
        report_unusable_type(type->kind, "default ordering");
    type->order.ssup_cxt = context;
    type->order.ssup_collation = type->collation;
    PrepareSortSupportFromOrderingOp(type->cache->lt_opr, &type->order);
}

/* As in an expression, a chosen collation wins over the default, and two chosen ones conflict. */
static Oid shared_collation(Oid a, Oid b)
{
    if (a == b || b == DEFAULT_COLLATION_OID)
        return a;
    return a == DEFAULT_COLLATION_OID ? b : InvalidOid;
}

void id_type_of_endpoints(IdType *type, Form_pg_attribute source, Form_pg_attribute target,
                          MemoryContext context)
{
    if (id_kind(source->atttypid) != id_kind(target->atttypid))
        ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
                errmsg("the ends of an edge have different types: \"%s\" is %s and \"%s\" is %s",
                       NameStr(source->attname), format_type_be(source->atttypid),
                       NameStr(target->attname), format_type_be(target->atttypid)),
                errhint("Cast them to one type in the query argument, or read them as two kinds "
                        "of vertex with NULL::pcon_text_node as id_type."));
    id_type_init_ordered(type, source->atttypid,
                         shared_collation(source->attcollation, target->attcollation), context);
}

int id_compare(IdType *type, Datum a, Datum b)
{
    MemoryContext outer = MemoryContextSwitchTo(type->scratch);
    int order = type->order.comparator(a, b, &type->order);

    MemoryContextSwitchTo(outer);
    MemoryContextReset(type->scratch);
    return order;
}

char *id_text(Oid type, Datum id)
{
    Oid output;
    bool is_varlena;

    getTypeOutputInfo(type, &output, &is_varlena);
    return OidOutputFunctionCall(output, id);
}
