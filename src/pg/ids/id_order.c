/*
 * Comparing under a collation is slow. So ids are first put in byte order by a radix sort, which
 * for most ids is the right order or near it. A merge sort with the type's comparison then starts
 * from the runs that it finds, and costs one comparison an id if there is only one.
 */
#include "pg/server.h"

#include "port/pg_bswap.h"

#include "base/sort.h"
#include "pg/ids/byte_order.h"
#include "pg/ids/id_order.h"

#define PREFETCH_DISTANCE 16
#define HIGH_BIT_OF_EACH_BYTE UINT64CONST(0x8080808080808080)

/* Past this many bytes, ties are left to the merge sort. */
#define MAX_RADIX_BYTES 256

typedef struct Sorter {
    Host *host;
    IdType *type;
    IdRecord *const *records;
    Vertex *order;
    size_t count;
} Sorter;

PREFETCHER prefetch_ahead(const Sorter *sorter, size_t i)
{
    if (i + 2 * (size_t)PREFETCH_DISTANCE < sorter->count) {
        __builtin_prefetch(&sorter->records[sorter->order[i + 2 * (size_t)PREFETCH_DISTANCE]]);
        __builtin_prefetch(sorter->records[sorter->order[i + PREFETCH_DISTANCE]]);
    }
}

static uint64 word_at(const IdRecord *record, size_t word)
{
    return 8 * word < record->size ? pg_ntoh64(record->image[word]) : 0;
}

static uint64 bytes_at(const IdRecord *record, size_t offset)
{
    size_t shift = 8 * (offset % 8);

    return word_at(record, offset / 8) << shift |
           word_at(record, offset / 8 + 1) >> 1 >> (63 - shift);
}

/* Sorts order[begin, end) by eight more bytes, and marks where ties remain. */
static bool sort_tied_group(const Sorter *sorter, uint64 *keys, bool *tied_with_next, size_t begin,
                            size_t end, size_t offset)
{
    bool any_tied = false;

    FOR_RANGE (sorter->host, i, begin, end) {
        prefetch_ahead(sorter, i);
        keys[i] = bytes_at(sorter->records[sorter->order[i]], offset);
    }
    sort_by_key(sorter->host, &keys[begin], &sorter->order[begin], end - begin);
    FOR_RANGE (sorter->host, i, begin, end - 1) {
        tied_with_next[i] = keys[i] == keys[i + 1];
        any_tied |= tied_with_next[i];
    }
    return any_tied;
}

/* Past the header, and past up to eight bytes that all ids begin with. */
static size_t first_telling_byte(const Sorter *sorter)
{
    size_t start = sorter->type->length < 0 ? VARHDRSZ : 0;
    uint64 first = bytes_at(sorter->records[0], start);
    uint64 varying = 0;

    FOR_RANGE (sorter->host, i, 1, sorter->count)
        varying |= bytes_at(sorter->records[i], start) ^ first;
    return start + (varying == 0 ? 8 : __builtin_clzll(varying) / 8);
}

/* Says whether the bytes told all ids apart. */
static bool sort_by_bytes(const Sorter *sorter)
{
    Host *host = sorter->host;
    uint64 *keys = HOST_ARRAY(host, uint64, sorter->count);
    bool *tied_with_next = HOST_ARRAY(host, bool, sorter->count);
    bool any_tied = true;

    host_fill(host, tied_with_next, true, sorter->count - 1);
    for (size_t offset = first_telling_byte(sorter); any_tied && offset < MAX_RADIX_BYTES;
         offset += 8) {
        size_t begin = 0;

        any_tied = false;
        FOR_RANGE (host, i, 0, sorter->count) {
            if (tied_with_next[i])
                continue;
            if (i > begin)
                any_tied |= sort_tied_group(sorter, keys, tied_with_next, begin, i + 1, offset);
            begin = i + 1;
        }
    }
    host_free(host, keys);
    host_free(host, tied_with_next);
    return !any_tied;
}

static bool precedes(const Sorter *sorter, Vertex a, Vertex b)
{
    const IdRecord *first = sorter->records[a];
    const IdRecord *second = sorter->records[b];

    host_work(sorter->host, 8 + first->size / 8);
    return id_compare(sorter->type, id_of_record(sorter->type, first),
                      id_of_record(sorter->type, second)) < 0;
}

static void merge_runs(const Sorter *sorter, Vertex *spare, size_t begin, size_t middle, size_t end)
{
    Vertex *order = sorter->order;

    /* What precedes the second run's first id is in place already. */
    for (size_t bound = middle; begin < bound;) {
        size_t probe = begin + (bound - begin) / 2;

        if (precedes(sorter, order[probe], order[middle]))
            begin = probe + 1;
        else
            bound = probe;
    }

    size_t left_count = middle - begin;
    size_t left = 0;

    host_copy(sorter->host, spare, &order[begin], left_count * sizeof(Vertex));
    while (left < left_count && middle < end)
        order[begin++] =
            precedes(sorter, order[middle], spare[left]) ? order[middle++] : spare[left++];
    host_copy(sorter->host, &order[begin], &spare[left], (left_count - left) * sizeof(Vertex));
}

static void sort_by_comparison(const Sorter *sorter)
{
    Host *host = sorter->host;
    uint32 *starts = HOST_ARRAY(host, uint32, sorter->count + 1);
    Vertex *spare = HOST_ARRAY(host, Vertex, sorter->count);
    size_t run_count = 1;

    for (size_t i = 1; i < sorter->count; i++) {
        prefetch_ahead(sorter, i);
        if (precedes(sorter, sorter->order[i], sorter->order[i - 1]))
            starts[run_count++] = (uint32)i;
    }
    starts[run_count] = (uint32)sorter->count;
    for (size_t width = 1; width < run_count; width *= 2) {
        for (size_t run = 0; run + width < run_count; run += 2 * width)
            merge_runs(sorter, spare, starts[run], starts[run + width],
                       starts[lesser(run + 2 * width, run_count)]);
    }
    host_free(host, starts);
    host_free(host, spare);
}

static bool all_are_ascii(const Sorter *sorter)
{
    uint64 bits = 0;

    FOR_RANGE (sorter->host, i, 0, sorter->count) {
        const IdRecord *record = sorter->records[i];

        bits |= word_at(record, 0) & PG_UINT32_MAX;
        FOR_RANGE (sorter->host, word, 1, id_record_words(record->size) - 1)
            bits |= record->image[word];
    }
    return (bits & HIGH_BIT_OF_EACH_BYTE) == 0;
}

static bool orders_by_bytes(const Sorter *sorter)
{
    if (sorter->type->kind != TEXTOID)
        return sorter->type->kind == UUIDOID || sorter->type->kind == BYTEAOID;

    ByteOrder order = byte_order_of(sorter->type->collation);

    return order == ALL_IN_BYTE_ORDER || (order == ASCII_IN_BYTE_ORDER && all_are_ascii(sorter));
}

Vertex *id_order(Host *host, IdType *type, IdRecord *const *records, size_t count)
{
    Sorter sorter = {host, type, records, HOST_ARRAY(host, Vertex, count), count};

    FOR_RANGE (host, i, 0, count)
        sorter.order[i] = (Vertex)i;
    if (count <= 1)
        return sorter.order;

    bool in_byte_order = !type->by_value && sort_by_bytes(&sorter);

    if (!in_byte_order || !orders_by_bytes(&sorter))
        sort_by_comparison(&sorter);
    return sorter.order;
}
