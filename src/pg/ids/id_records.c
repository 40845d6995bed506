#include "pg/server.h"

#include "access/detoast.h"
#include "common/pg_prng.h"
#include "utils/memutils.h"

#include "base/hash.h"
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

static pg_attribute_always_inline IdRecord *add_plain_varlena(Host *host, IdBatch *batch,
                                                              const struct varlena *value)
{
    size_t size = VARSIZE_ANY_EXHDR(value);
    IdRecord *record = id_batch_add(host, batch, VARHDRSZ + size);

    SET_VARSIZE(record->image, VARHDRSZ + size);
    copy_bytes(VARDATA(record->image), VARDATA_ANY(value), size);
    return record;
}

static pg_noinline IdRecord *add_toasted(const IdRecorder *recorder, IdBatch *batch, Datum id)
{
    /* One copy while it is unpacked, and one in the batch. */
    server_host_foresee(recorder->server, 2 * toast_raw_datum_size(id));

    MemoryContext outer = MemoryContextSwitchTo(recorder->type->scratch);
    IdRecord *record =
        add_plain_varlena(&recorder->server->host, batch, PG_DETOAST_DATUM_PACKED(id));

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

const IdRecord *id_recorder_add(const IdRecorder *recorder, IdBatch *batch, Datum id)
{
    Host *host = &recorder->server->host;
    const IdType *type = recorder->type;
    const char *bytes = type->by_value ? (const char *)&id : DatumGetPointer(id);
    size_t size = type->by_value ? sizeof(Datum) : (size_t)type->length;
    IdRecord *record;

    /* The hash reads the original where it can: a read of the fresh copy would stall. */
    if (type->length > 0) {
        record = id_batch_add(host, batch, size);
        copy_bytes(record->image, bytes, size);
    } else {
        bool toasted = VARATT_IS_EXTERNAL(bytes) || VARATT_IS_COMPRESSED(bytes);

        record = toasted ? add_toasted(recorder, batch, id)
                         : add_plain_varlena(host, batch, (const struct varlena *)bytes);
        bytes = toasted ? VARDATA(record->image) : VARDATA_ANY(bytes);
        size = record->size - VARHDRSZ;
    }
    record->hash = type->bytewise ? (uint32)(hash_of_bytes(bytes, size, recorder->salt) >> 32)
                                  : hash_by_type(recorder, record);
    return record;
}
