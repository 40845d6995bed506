#include "load/repeats.h"

#include <math.h>

#include "base/threads.h"

/* Leaves 41 of 128 bits for the count of rows. */
#define FIXED_POINT_BITS 86

typedef struct Merger {
    AdjacencyLists lists;
    Repeats repeats;
    size_t firsts[3]; /* each half's first vertex, and the end */
    size_t begins[2]; /* each half's first arc */
} Merger;

/* Sums in fixed point, scaled to the largest weight, so that the order of rows cannot matter. */
static double combine_weights(Host *host, const double *weights, size_t count, Repeats repeats)
{
    double largest = 0;
    unsigned __int128 total = 0;

    if (count == 1)
        return weights[0];
    if (count == 2 && repeats == REPEATS_SUM)
        return weights[0] + weights[1];
    FOR_RANGE (host, i, 0, count)
        largest = weights[i] > largest ? weights[i] : largest;
    if (repeats == REPEATS_MAX)
        return largest;

    int scale = FIXED_POINT_BITS - ilogb(largest);

    FOR_RANGE (host, i, 0, count)
        total += (unsigned __int128)ldexp(weights[i], scale);
    return ldexp((double)total, -scale);
}

/* Both of these compact one sorted list to `kept` onwards, and return the new end. */
static size_t drop_repeats(Host *host, Arcs arcs, size_t begin, size_t end, size_t kept)
{
    Vertex previous = NO_VERTEX;

    FOR_RANGE (host, arc, begin, end) {
        Vertex neighbor = arcs.ends[arc];

        arcs.ends[kept] = neighbor;
        kept += neighbor != previous;
        previous = neighbor;
    }
    return kept;
}

static size_t combine_repeats(Host *host, Arcs arcs, size_t begin, size_t end, size_t kept,
                              Repeats repeats)
{
    FOR_RANGE (host, arc, begin, end) {
        if (arc + 1 < end && arcs.ends[arc + 1] == arcs.ends[arc])
            continue;
        arcs.weights[kept] = combine_weights(host, &arcs.weights[begin], arc + 1 - begin, repeats);
        arcs.ends[kept++] = arcs.ends[arc];
        begin = arc + 1;
    }
    return kept;
}

static void merge_half(Host *host, void *context, size_t half)
{
    const Merger *merger = context;
    AdjacencyLists lists = merger->lists;
    size_t begin = merger->begins[half];
    size_t kept = begin;

    for (size_t v = merger->firsts[half]; v < merger->firsts[half + 1]; v++) {
        size_t end = lists.offsets[v + 1];

        kept = lists.arcs.weights
                   ? combine_repeats(host, lists.arcs, begin, end, kept, merger->repeats)
                   : drop_repeats(host, lists.arcs, begin, end, kept);
        lists.offsets[v + 1] = kept;
        begin = end;
    }
}

void merge_repeats(Host *host, AdjacencyLists lists, size_t vertex_count, Repeats repeats)
{
    size_t middle = middle_of(lists.offsets, vertex_count);
    Merger merger = {lists, repeats, {0, middle, vertex_count}, {0, lists.offsets[middle]}};

    run_parallel(host, lists.offsets[vertex_count], 2, merge_half, &merger);

    size_t gap = merger.begins[1] - lists.offsets[middle];

    if (gap == 0 || middle == vertex_count)
        return;
    move_arcs(host, lists.arcs, lists.offsets[middle], lists.arcs, merger.begins[1],
              lists.offsets[vertex_count] - merger.begins[1]);
    FOR_RANGE (host, v, middle + 1, vertex_count + 1)
        lists.offsets[v] -= gap;
}
