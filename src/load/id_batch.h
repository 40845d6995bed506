/* Copies of ids of any type, end to end, that wait to be numbered. */
#ifndef PCON_ID_BATCH_H
#define PCON_ID_BATCH_H

#include "graph/graph.h"

typedef struct IdRecord {
    union {
        uint32_t hash; /* in a batch */
        Vertex number; /* in a dictionary */
    };
    uint32_t size;
    uint64_t image[]; /* padded with zeros */
} IdRecord;

typedef struct IdBatch {
    uint64_t *words;
    size_t word_count;
    size_t capacity;
    bool owns_words; /* it may start out in room that the caller lends */
} IdBatch;

static inline size_t id_record_words(size_t size)
{
    return 1 + (size + 7) / 8;
}

static inline const IdRecord *id_record_next(const IdRecord *record)
{
    return (const IdRecord *)((const uint64_t *)record + id_record_words(record->size));
}

static inline bool id_records_match(const IdRecord *a, const IdRecord *b)
{
    uint64_t difference = 0;

    if (a->size != b->size)
        return false;
    for (size_t word = 0; word + 1 < id_record_words(a->size); word++)
        difference |= a->image[word] ^ b->image[word];
    return difference == 0;
}

static inline void id_batch_free(Host *host, IdBatch *batch)
{
    if (batch->owns_words)
        host_free(host, batch->words);
    *batch = (IdBatch){0};
}

__attribute__((cold)) static inline void id_batch_grow(Host *host, IdBatch *batch, size_t needed)
{
    IdBatch grown = {HOST_ARRAY(host, uint64_t, needed), batch->word_count, needed, true};

    host_copy(host, grown.words, batch->words, batch->word_count * sizeof(uint64_t));
    id_batch_free(host, batch);
    *batch = grown;
}

/* The caller fills in the image and the hash. Earlier records may move. */
static inline IdRecord *id_batch_add(Host *host, IdBatch *batch, size_t size)
{
    size_t start = batch->word_count;
    size_t end = start + id_record_words(size);

    if (end > batch->capacity)
        id_batch_grow(host, batch, end);
    batch->word_count = end;
    batch->words[end - 1] = 0;

    IdRecord *record = (IdRecord *)&batch->words[start];

    record->size = (uint32_t)size;
    return record;
}

#endif
