#include "cluster/labels.h"

#include "base/threads.h"

/* So many binary searches go in step, and their cache misses overlap. */
#define SEARCHES_IN_STEP 16

typedef struct Lookup {
    Labels *labels;
    const int64_t *row_ids;
    const int64_t *ids;
    size_t id_count;
    size_t task_count;
} Lookup;

static void find_in_step(const Lookup *lookup, size_t first_row, size_t count)
{
    const int64_t *wanted = &lookup->row_ids[first_row];
    size_t lows[SEARCHES_IN_STEP] = {0};

    for (size_t span = lookup->id_count; span > 1; span -= span / 2) {
        for (size_t i = 0; i < count; i++)
            lows[i] += span / 2 & -(size_t)(lookup->ids[lows[i] + span / 2] <= wanted[i]);
    }
    for (size_t i = 0; i < count; i++)
        lookup->labels->vertices[first_row + i] =
            lookup->ids[lows[i]] == wanted[i] ? (Vertex)lows[i] : NO_VERTEX;
}

static void find_share(Host *host, void *context, size_t task)
{
    const Lookup *lookup = context;
    size_t end = share_begin(lookup->labels->count, lookup->task_count, task + 1);

    for (size_t row = share_begin(lookup->labels->count, lookup->task_count, task); row < end;
         row += SEARCHES_IN_STEP) {
        find_in_step(lookup, row, lesser(SEARCHES_IN_STEP, end - row));
        host_work(host, (uint64_t)SEARCHES_IN_STEP * SEARCHES_IN_STEP);
    }
}

void labels_find_vertices(Host *host, Labels *labels, const int64_t *row_ids, const int64_t *ids,
                          size_t id_count)
{
    Lookup lookup = {labels, row_ids, ids, id_count, task_count_for(labels->count)};

    run_parallel(host, labels->count, lookup.task_count, find_share, &lookup);
}

Grouping labels_by_vertex(Host *host, const Labels *labels, size_t vertex_count)
{
    if (labels->count == 0)
        return NO_GROUPING;

    Grouping grouping = {HOST_ARRAY(host, Vertex, vertex_count), 0};
    uint64_t last_id = 0;

    host_fill(host, grouping.groups, 0xff, vertex_count * sizeof(Vertex));
    FOR_RANGE (host, row, 0, labels->count) {
        Vertex v = labels->vertices[row];

        if (v == NO_VERTEX || grouping.groups[v] != NO_VERTEX)
            continue;
        grouping.count += grouping.count == 0 || labels->clusters[row] != last_id;
        grouping.groups[v] = (Vertex)grouping.count - 1;
        last_id = labels->clusters[row];
    }
    if (grouping.count > 0)
        return grouping;
    host_free(host, grouping.groups);
    return NO_GROUPING;
}
