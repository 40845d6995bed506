#include "load/byte_sort.h"

#include "base/sort.h"
#include "base/threads.h"

#define HIGH_BIT_OF_EACH_BYTE UINT64_C(0x8080808080808080)
#define MAX_SORTED_BYTES 256

typedef struct Sorter {
    IdRecord *const *records;
    Vertex *order;
    size_t count;
    size_t offset; /* of the eight bytes that are being sorted by */
    uint64_t *keys;
    bool *tied_with_next;
    size_t task_count;
    _Atomic uint64_t varying_bits;
    _Atomic uint64_t all_bits;
} Sorter;

static uint64_t word_at(const IdRecord *record, size_t word)
{
    uint64_t bytes = 8 * word < record->size ? record->image[word] : 0;

    return __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? bytes : __builtin_bswap64(bytes);
}

static inline uint64_t bytes_at(const IdRecord *record, size_t offset)
{
    size_t shift = 8 * (offset % 8);

    return word_at(record, offset / 8) << shift |
           word_at(record, offset / 8 + 1) >> 1 >> (63 - shift);
}

static void survey_bytes(Host *host, void *context, size_t task)
{
    Sorter *sorter = context;
    size_t offset = sorter->offset;
    uint64_t first = bytes_at(sorter->records[0], offset);
    uint64_t varying_bits = 0;
    uint64_t all_bits = 0;

    FOR_SHARE (host, i, sorter->count, sorter->task_count, task) {
        const IdRecord *record = sorter->records[i];
        uint64_t bytes = bytes_at(record, offset);

        varying_bits |= bytes ^ first;
        all_bits |= bytes;
        FOR_RANGE (host, word, 1, id_record_words(record->size) - 1)
            all_bits |= record->image[word];
    }
    sorter->varying_bits |= varying_bits;
    sorter->all_bits |= all_bits;
}

static void set_first_keys(Host *host, void *context, size_t task)
{
    const Sorter *sorter = context;

    FOR_SHARE (host, i, sorter->count, sorter->task_count, task)
        sorter->keys[i] = bytes_at(sorter->records[i], sorter->offset);
}

/* Sorts order[begin, end) by its keys, and marks where ties remain. */
static bool sort_group(Host *host, const Sorter *sorter, size_t begin, size_t end)
{
    uint64_t *keys = sorter->keys;
    bool any_tied = false;

    sort_by_key(host, &keys[begin], &sorter->order[begin], end - begin);
    FOR_RANGE (host, i, begin, end - 1)
        any_tied |= sorter->tied_with_next[i] = keys[i] == keys[i + 1];
    return any_tied;
}

static bool sort_tied_groups(Host *host, const Sorter *sorter)
{
    bool any_tied = false;
    size_t begin = 0;

    FOR_RANGE (host, last, 0, sorter->count) {
        if (sorter->tied_with_next[last])
            continue;
        if (last > begin) {
            FOR_RANGE (host, i, begin, last + 1) {
                prefetch_later_records(sorter->records, sorter->order, i, sorter->count);
                sorter->keys[i] = bytes_at(sorter->records[sorter->order[i]], sorter->offset);
            }
            any_tied |= sort_group(host, sorter, begin, last + 1);
        }
        begin = last + 1;
    }
    return any_tied;
}

ByteSort sort_by_bytes(Host *host, IdRecord *const *records, Vertex *order, size_t count,
                       size_t header_bytes)
{
    Sorter sorter = {.records = records,
                     .order = order,
                     .count = count,
                     .offset = header_bytes,
                     .keys = LARGE_ARRAY(host, uint64_t, count),
                     .tied_with_next = HOST_ARRAY(host, bool, count),
                     .task_count = task_count_for(count)};

    run_parallel(host, count, sorter.task_count, survey_bytes, &sorter);

    /* Past up to eight bytes that all ids begin with. */
    sorter.offset += sorter.varying_bits == 0 ? 8 : __builtin_clzll(sorter.varying_bits) / 8;
    run_parallel(host, count, sorter.task_count, set_first_keys, &sorter);

    bool any_tied = sort_group(host, &sorter, 0, count);

    for (sorter.offset += 8; any_tied && sorter.offset < MAX_SORTED_BYTES; sorter.offset += 8)
        any_tied = sort_tied_groups(host, &sorter);
    host_free(host, sorter.keys);
    host_free(host, sorter.tied_with_next);
    return (ByteSort){!any_tied, (sorter.all_bits & HIGH_BIT_OF_EACH_BYTE) == 0};
}
