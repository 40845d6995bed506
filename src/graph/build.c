/*
 * From rows to a sorted CSR without a comparison sort, never holding more than three 32-bit words
 * (and three weights) a row:
 *
 *   1. group the rows by their larger end, and free them;
 *   2. transpose, which gives each vertex its larger neighbours in order, repeats side by side;
 *   3. merge the repeats;
 *   4. transpose again, which gives the smaller neighbours in order, and join the two.
 *
 * Each pass is cut in two halves that write to different places, for two threads.
 */
#include "graph/build.h"

#include <math.h>

#include "base/helper.h"
#include "graph/transpose.h"

/* A part should fit a second-level cache, and so should one open line for every part. */
#define ROWS_PER_PART 32768
#define MAX_PARTS 2048

/* Leaves 41 of 128 bits for the count of rows. */
#define FIXED_POINT_BITS 86

typedef struct Grouper {
    Parts parts;
    RowList *rows[2]; /* by half and part */
    uint64_t *starts; /* by part */
    Lists to;
} Grouper;

typedef struct Merger {
    Lists lists;
    Repeats repeats;
    size_t firsts[3]; /* each half's first vertex, and the end */
    size_t begins[2]; /* each half's first arc */
} Merger;

static Parts choose_parts(size_t vertex_count, size_t row_count)
{
    size_t wanted = lesser(row_count / ROWS_PER_PART + 1, MAX_PARTS / 2);
    int shift = 0;

    while (vertex_count >> shift >= 2 * wanted)
        shift++;
    return parts_create(vertex_count, shift);
}

static Arcs arcs_create(Host *host, size_t count, bool weighted)
{
    return (Arcs){HOST_ARRAY(host, Vertex, count),
                  weighted ? HOST_ARRAY(host, double, count) : NULL};
}

static void count_rows(Host *host, RowList rows, uint64_t *counts)
{
    FOR_BLOCKS (host, block, rows) {
        __builtin_prefetch(block->next);
        for (size_t i = 0, count = block->count; i < count; i++)
            counts[block->ends[2 * i]]++;
    }
}

static void place_rows(Host *host, RowList rows, uint64_t *places, Arcs to)
{
    FOR_BLOCKS (host, block, rows) {
        for (size_t i = 0, count = block->count; i < count; i++) {
            size_t place = places[block->ends[2 * i]]++;

            to.ends[place] = block->ends[2 * i + 1];
            if (to.weights)
                to.weights[place] = block->weights[i];
        }
    }
}

static void group_part(Host *host, const Grouper *grouper, size_t part)
{
    /* Counts, then starts, then ends: the last is what offsets[v + 1] must hold. */
    uint64_t *places = grouper->to.offsets + 1;
    uint64_t total = grouper->starts[part];

    for (int half = 0; half < 2; half++)
        count_rows(host, grouper->rows[half][part], places);
    FOR_RANGE (host, v, parts_begin(grouper->parts, part), parts_begin(grouper->parts, part + 1)) {
        uint64_t count = places[v];

        places[v] = total;
        total += count;
    }
    for (int half = 0; half < 2; half++)
        place_rows(host, grouper->rows[half][part], places, grouper->to.arcs);
}

static void group_half(Host *host, void *context, size_t half)
{
    const Grouper *grouper = context;
    size_t bounds[] = {0, middle_of(grouper->starts, grouper->parts.count), grouper->parts.count};

    for (size_t part = bounds[half]; part < bounds[half + 1]; part++)
        group_part(host, grouper, part);
}

static Lists group_by_larger_end(Host *host, EdgeRows *rows, Parts parts)
{
    Grouper grouper = {
        parts,
        {HOST_ARRAY(host, RowList, parts.count), HOST_ARRAY(host, RowList, parts.count)},
        HOST_ARRAY(host, uint64_t, parts.count + 1)};

    edge_rows_partition(host, rows, parts.shift, grouper.rows);
    for (size_t part = 0; part < parts.count; part++)
        grouper.starts[part + 1] = grouper.starts[part] + row_list_count(grouper.rows[0][part]) +
                                   row_list_count(grouper.rows[1][part]);
    grouper.to = (Lists){HOST_ARRAY(host, uint64_t, parts.vertex_count + 1),
                         arcs_create(host, rows->count, rows->weighted)};
    run_halves(host, rows->count, group_half, &grouper);
    host_free(host, grouper.rows[0]);
    host_free(host, grouper.rows[1]);
    host_free(host, grouper.starts);
    edge_rows_free(host, rows);
    return grouper.to;
}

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
    Lists lists = merger->lists;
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

static void merge_repeats(Host *host, Lists lists, size_t vertex_count, Repeats repeats)
{
    size_t middle = middle_of(lists.offsets, vertex_count);
    Merger merger = {lists, repeats, {0, middle, vertex_count}, {0, lists.offsets[middle]}};

    run_halves(host, lists.offsets[vertex_count], merge_half, &merger);

    size_t gap = merger.begins[1] - lists.offsets[middle];

    if (gap == 0 || middle == vertex_count)
        return;
    move_arcs(host, lists.arcs, lists.offsets[middle], lists.arcs, merger.begins[1],
              lists.offsets[vertex_count] - merger.begins[1]);
    FOR_RANGE (host, v, middle + 1, vertex_count + 1)
        lists.offsets[v] -= gap;
}

Graph graph_build(Host *host, EdgeRows *rows, size_t vertex_count, Repeats repeats)
{
    size_t row_count = rows->count;
    bool weighted = rows->weighted;
    Parts parts = choose_parts(vertex_count, row_count);

    host_phase(host, "build", "passes", 4);
    Lists smaller = group_by_larger_end(host, rows, parts);

    /* The final array serves first as two: spare room, then the larger neighbours. */
    Arcs all = arcs_create(host, 2 * row_count, weighted);
    Lists larger = {smaller.offsets, arcs_from(all, row_count)};

    host->progress++;
    transpose(host, parts, smaller, all, larger);
    host->progress++;
    merge_repeats(host, larger, vertex_count, repeats);
    host->progress++;

    Graph graph = {.vertex_count = vertex_count,
                   .offsets = HOST_ARRAY(host, uint64_t, vertex_count + 1),
                   .neighbors = all.ends,
                   .weights = all.weights};

    transpose_and_join(host, parts, larger, smaller.arcs, (Lists){graph.offsets, all});
    host_free(host, smaller.offsets);
    host_free(host, smaller.arcs.ends);
    host_free(host, smaller.arcs.weights);
    graph_trim(host, &graph);
    graph_sum_volumes(host, &graph);
    return graph;
}
