/* Sorts ids by their bytes. */
#ifndef PCON_BYTE_SORT_H
#define PCON_BYTE_SORT_H

#include "load/id_batch.h"

#define RECORDS_AHEAD ((size_t)16)

typedef struct ByteSort {
    bool is_whole; /* ids that agree in their first few hundred bytes may be left in any order */
    bool is_ascii;
} ByteSort;

/* `order` holds 0 to count - 1, at least two. Each image begins with a header, which is skipped. */
ByteSort sort_by_bytes(Host *host, IdRecord *const *records, Vertex *order, size_t count,
                       size_t header_bytes);

/* For a walk through the records in this order that has reached the i-th. */
PREFETCHER prefetch_later_records(IdRecord *const *records, const Vertex *order, size_t i,
                                  size_t count)
{
    if (i + 2 * RECORDS_AHEAD < count) {
        __builtin_prefetch(&records[order[i + 2 * RECORDS_AHEAD]]);
        __builtin_prefetch(records[order[i + RECORDS_AHEAD]]);
    }
}

#endif
