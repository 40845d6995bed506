#include "load/two_sides.h"

#include "base/threads.h"

/* Both arrays hold id x in the source column at 2 x, and in the target column at 2 x + 1. */
static inline size_t place_of(Vertex id, size_t end)
{
    return 2 * (size_t)id + end;
}

static void renumber_ends(Host *host, void *context, Vertex *ends, size_t count)
{
    const Vertex *numbers = context;

    for (size_t i = 0; i < count; i++)
        ends[i] = numbers[place_of(ends[i], i % 2)];
}

static void mark_ends(Host *host, void *context, Vertex *ends, size_t count)
{
    bool *occurs = context;

    for (size_t i = 0; i < count; i++)
        occurs[place_of(ends[i], i % 2)] = true;
}

TwoSides two_sides_separate(Host *host, EdgeBlocks *rows, int64_t *ids, size_t id_count,
                            int first_end)
{
    bool *occurs = HOST_ARRAY(host, bool, 2 * id_count);
    TwoSides sides = {0};

    edge_blocks_visit(host, rows, 1, mark_ends, occurs);
    FOR_RANGE (host, place, 0, 2 * id_count)
        sides.counts[place % 2] += occurs[place];
    if (sides.counts[0] + sides.counts[1] > MAX_VERTICES)
        host_fail(host, HOST_TOO_MANY_VERTICES);
    sides.ids = HOST_ARRAY(host, int64_t, sides.counts[0] + sides.counts[1]);

    Vertex *numbers = HOST_ARRAY(host, Vertex, 2 * id_count);
    Vertex next[2] = {0};

    next[1 - first_end] = (Vertex)sides.counts[first_end];
    FOR_RANGE (host, place, 0, 2 * id_count) {
        if (occurs[place]) {
            numbers[place] = next[place % 2]++;
            sides.ids[numbers[place]] = ids[place / 2];
        }
    }
    host_free(host, occurs);
    host_free(host, ids);
    edge_blocks_visit(host, rows, MAX_TASK_COUNT, renumber_ends, numbers);
    host_free(host, numbers);
    return sides;
}
