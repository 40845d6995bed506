/*
 * Comparing under a collation is slow. So ids are first put in byte order by a radix sort, which
 * for most ids is the right order or near it. A merge sort with the type's comparison then starts
 * from the runs that it finds, and costs one comparison an id if there is only one.
 */
#include "pg/server.h"

#include "graph/grouping.h"
#include "load/byte_sort.h"
#include "pg/ids/byte_order.h"
#include "pg/ids/id_order.h"

typedef struct Sorter {
    Host *host;
    IdType *type;
    IdRecord *const *records;
    Vertex *order;
    size_t count;
} Sorter;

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
        prefetch_later_records(sorter->records, sorter->order, i, sorter->count);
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

static bool orders_by_bytes(const Sorter *sorter, bool is_ascii)
{
    if (sorter->type->kind != TEXTOID)
        return sorter->type->kind == UUIDOID || sorter->type->kind == BYTEAOID;

    ByteOrder order = byte_order_of(sorter->type->collation);

    return order == ALL_IN_BYTE_ORDER || (order == ASCII_IN_BYTE_ORDER && is_ascii);
}

Vertex *id_order(Host *host, IdType *type, IdRecord *const *records, size_t count)
{
    Sorter sorter = {host, type, records, grouping_create(host, count).groups, count};
    ByteSort sort = {0};

    if (count <= 1)
        return sorter.order;
    if (!type->by_value)
        sort = sort_by_bytes(host, records, sorter.order, count, type->length < 0 ? VARHDRSZ : 0);
    if (!sort.is_whole || !orders_by_bytes(&sorter, sort.is_ascii))
        sort_by_comparison(&sorter);
    return sorter.order;
}
