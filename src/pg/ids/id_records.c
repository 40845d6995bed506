#include "pg/server.h"

#include "access/detoast.h"
#include "common/pg_prng.h"
#include "utils/memutils.h"

#include "base/random.h"
#include "pg/ids/id_records.h"

static bool equal_by_type(void *context, const IdRecord *a, const IdRecord *b)
{
    IdType *type = context;
    MemoryContext outer = MemoryContextSwitchTo(type->scratch);
    bool equal = DatumGetBool(FunctionCall2Coll(&type->cache->eq_opr_finfo, type->collation,
                                                id_of_record(type, a), id_of_record(type, b)));

    MemoryContextSwitchTo(outer);
    MemoryContextReset(type->scratch);
    return equal;
}

IdRecorder id_recorder_create(ServerHost *server, IdType *type)
{
    return (IdRecorder){server,
                        type,
                        pg_prng_uint64(&pg_global_prng_state),
                        {type->bytewise ? NULL : equal_by_type, type}};
}

static IdRecord *add_plain_varlena(const IdRecorder *recorder, IdBatch *batch,
                                   const struct varlena *value)
{
    return id_recorder_add_bytes(recorder, batch, VARHDRSZ, VARDATA_ANY(value),
                                 VARSIZE_ANY_EXHDR(value));
}

static pg_noinline IdRecord *add_toasted(const IdRecorder *recorder, IdBatch *batch, Datum id)
{
    /* One copy while it is unpacked, and one in the batch. */
    server_host_foresee(recorder->server, 2 * toast_raw_datum_size(id));

    MemoryContext outer = MemoryContextSwitchTo(recorder->type->scratch);
    IdRecord *record = add_plain_varlena(recorder, batch, PG_DETOAST_DATUM_PACKED(id));

    MemoryContextSwitchTo(outer);
    MemoryContextReset(recorder->type->scratch);
    return record;
}

static pg_noinline uint32 hash_by_type(const IdRecorder *recorder, const IdRecord *record)
{
    IdType *type = recorder->type;
    uint64 hash = recorder->salt;
    MemoryContext outer = MemoryContextSwitchTo(type->scratch);

    hash ^= DatumGetUInt32(FunctionCall1Coll(&type->cache->hash_proc_finfo, type->collation,
                                             id_of_record(type, record)));
    MemoryContextSwitchTo(outer);
    MemoryContextReset(type->scratch);
    return (uint32)(mix_bits(hash) >> 32);
}

const IdRecord *id_recorder_add_any(const IdRecorder *recorder, IdBatch *batch, Datum id)
{
    const IdType *type = recorder->type;
    const char *bytes = type->by_value ? (const char *)&id : DatumGetPointer(id);
    IdRecord *record;

    if (type->length > 0)
        record = id_recorder_add_bytes(recorder, batch, 0, bytes,
                                       type->by_value ? sizeof(Datum) : (size_t)type->length);
    else if (VARATT_IS_EXTERNAL(bytes) || VARATT_IS_COMPRESSED(bytes))
        record = add_toasted(recorder, batch, id);
    else
        record = add_plain_varlena(recorder, batch, (const struct varlena *)bytes);
    if (!type->bytewise)
        record->hash = hash_by_type(recorder, record);
    return record;
}
