/*
 * Numbers distinct ids of any type from 0 in the order of first sight, and keeps a copy of each.
 * They come in batches, so that their cache misses overlap.
 */
#ifndef PCON_ID_DICTIONARY_H
#define PCON_ID_DICTIONARY_H

#include "load/id_batch.h"

/* Whether two ids of different bytes are equal. With no `test`, they never are. */
typedef struct IdEquality {
    bool (*test)(void *context, const IdRecord *a, const IdRecord *b);
    void *context;
} IdEquality;

/* Set `equality`, and zero the rest. */
typedef struct IdDictionary {
    IdEquality equality;
    size_t count;
    struct IdGroup *groups;
    size_t group_count;
    IdRecord **records; /* by number */
    size_t record_capacity;

    char *arena; /* the unused rest of the newest slab of records */
    size_t arena_left;
    size_t arena_total;
} IdDictionary;

static inline bool ids_are_equal(IdEquality equality, const IdRecord *a, const IdRecord *b)
{
    return id_records_match(a, b) || (equality.test && equality.test(equality.context, a, b));
}

/* Writes the numbers of the batch's first `count` ids. */
void id_dictionary_number(Host *host, IdDictionary *dictionary, const IdBatch *batch,
                          Vertex *numbers, size_t count);

/* Frees all but the records, which last as long as the host, and returns them by number. */
IdRecord **id_dictionary_finish(Host *host, IdDictionary *dictionary);

#endif
