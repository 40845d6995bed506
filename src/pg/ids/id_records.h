/* Ids as records. An image is the datum or what it points to; varlenas are plain. */
#ifndef PCON_ID_RECORDS_H
#define PCON_ID_RECORDS_H

#include "load/id_dictionary.h"
#include "pg/host/server_host.h"
#include "pg/ids/id_type.h"

typedef struct IdRecorder {
    ServerHost *server;
    IdType *type;
    uint64 salt;
    IdEquality equality;
} IdRecorder;

IdRecorder id_recorder_create(ServerHost *server, IdType *type);

/* Copies the id to the end of the batch, with its hash. */
const IdRecord *id_recorder_add(const IdRecorder *recorder, IdBatch *batch, Datum id);

static inline Datum id_of_record(const IdType *type, const IdRecord *record)
{
    return type->by_value ? (Datum)record->image[0] : PointerGetDatum(record->image);
}

#endif
