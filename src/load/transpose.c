#include "load/transpose.h"

#include <string.h>

#include "base/threads.h"

/*
 * Arcs in parts, 32 bits each: the low bits of the target, whose high bits are the part, under
 * the low bits of the source. Sources arrive in order, so each part is a row of segments that
 * share the source's high bits. This describes the segments of one half of the sources.
 */
typedef struct Segments {
    size_t first_source;
    size_t end_source;
    size_t first;
    size_t end;
    uint64_t *starts; /* [segment - first][part], with one more row for the ends */
} Segments;

typedef struct Transposer {
    Parts parts;
    AdjacencyLists from;
    Arcs packed;
    AdjacencyLists to;
    bool joins;
    Segments halves[2];
    uint64_t *part_starts; /* in `to` */
    size_t middle_part;
    AdjacencyLists joined[2]; /* where each half of the parts finds the lists that it joins */
    uint64_t *places[2];      /* by vertex of a part */
} Transposer;

Parts parts_create(size_t vertex_count, int shift)
{
    return (Parts){vertex_count, (vertex_count + ((size_t)1 << shift) - 1) >> shift, shift};
}

static uint64_t *segment_starts(const Segments *segments, Parts parts, size_t segment)
{
    return &segments->starts[(segment - segments->first) * parts.count];
}

static Segments segments_create(Host *host, Parts parts, size_t first_source, size_t end_source)
{
    size_t first = first_source >> (32 - parts.shift);
    size_t end = (end_source >> (32 - parts.shift)) + 1;

    return (Segments){first_source, end_source, first, end,
                      HOST_ARRAY(host, uint64_t, (end - first + 1) * parts.count)};
}

/* Leaves each part's count where its start will be. */
static void count_half(Host *host, void *context, size_t half)
{
    const Transposer *job = context;
    const Segments *segments = &job->halves[half];
    const Vertex *ends = job->from.arcs.ends;
    uint64_t *counts = segments->starts;
    int shift = job->parts.shift;

    FOR_RANGE (host, arc, job->from.offsets[segments->first_source],
               job->from.offsets[segments->end_source])
        counts[ends[arc] >> shift]++;
}

static void place_parts(Transposer *job)
{
    uint64_t total = 0;

    for (size_t part = 0; part <= job->parts.count; part++) {
        job->part_starts[part] =
            total + (job->joins ? job->from.offsets[parts_begin(job->parts, part)] : 0);
        for (int half = 0; half < 2 && part < job->parts.count; half++) {
            uint64_t count = job->halves[half].starts[part];

            job->halves[half].starts[part] = total;
            total += count;
        }
    }
    job->middle_part = middle_of(job->part_starts, job->parts.count);
}

static void pack_segment(Host *host, const Transposer *job, const Segments *segments,
                         size_t segment)
{
    int shift = job->parts.shift;
    uint32_t target_mask = (UINT32_C(1) << shift) - 1;
    size_t begin = greater(segment << (32 - shift), segments->first_source);
    size_t end = lesser((segment + 1) << (32 - shift), segments->end_source);
    uint64_t *places = segment_starts(segments, job->parts, segment + 1);
    AdjacencyLists from = job->from;
    Arcs to = job->packed;

    memcpy(places, segment_starts(segments, job->parts, segment),
           job->parts.count * sizeof(uint64_t));
    for (size_t source = begin; source < end; source++) {
        FOR_RANGE (host, arc, from.offsets[source], from.offsets[source + 1]) {
            Vertex target = from.arcs.ends[arc];
            size_t place = places[target >> shift]++;

            __builtin_prefetch((const char *)&to.ends[place] + 64, 1);
            to.ends[place] = (uint32_t)(source << shift) | (target & target_mask);
            if (to.weights)
                to.weights[place] = from.arcs.weights[arc];
        }
    }
}

static void pack_half(Host *host, void *context, size_t half)
{
    const Transposer *job = context;
    const Segments *segments = &job->halves[half];

    for (size_t segment = segments->first; segment < segments->end; segment++)
        pack_segment(host, job, segments, segment);
}

/* Sets counts[i] to the number of arcs into the part's i-th vertex. */
static void count_part(Host *host, const Transposer *job, size_t part, uint64_t *counts)
{
    size_t width = (size_t)1 << job->parts.shift;
    const Vertex *ends = job->packed.ends;
    const Segments *last = &job->halves[1];

    host_fill(host, counts, 0, width * sizeof(uint64_t));
    FOR_RANGE (host, arc, job->halves[0].starts[part],
               segment_starts(last, job->parts, last->end)[part])
        counts[ends[arc] & (width - 1)]++;
}

static void unpack_segments(Host *host, const Transposer *job, const Segments *segments,
                            size_t part, uint64_t *places)
{
    int shift = job->parts.shift;
    uint32_t target_mask = (UINT32_C(1) << shift) - 1;
    Arcs from = job->packed;
    Arcs to = job->to.arcs;

    for (size_t segment = segments->first; segment < segments->end; segment++) {
        Vertex high_bits = (Vertex)(segment << (32 - shift));

        FOR_RANGE (host, arc, segment_starts(segments, job->parts, segment)[part],
                   segment_starts(segments, job->parts, segment + 1)[part]) {
            size_t place = places[from.ends[arc] & target_mask]++;

            to.ends[place] = high_bits | from.ends[arc] >> shift;
            if (to.weights)
                to.weights[place] = from.weights[arc];
        }
    }
}

static void unpack_part(Host *host, const Transposer *job, size_t part, AdjacencyLists joined,
                        uint64_t *places)
{
    size_t first = parts_begin(job->parts, part);
    uint64_t total = job->part_starts[part];
    AdjacencyLists to = job->to;

    count_part(host, job, part, places);
    FOR_RANGE (host, v, first, parts_begin(job->parts, part + 1)) {
        uint64_t count = places[v - first];

        to.offsets[v] = places[v - first] = total;
        total += count;
        if (joined.offsets) {
            count = joined.offsets[v + 1] - joined.offsets[v];
            move_arcs(host, to.arcs, total, joined.arcs, joined.offsets[v], count);
            total += count;
        }
    }
    for (int half = 0; half < 2; half++)
        unpack_segments(host, job, &job->halves[half], part, places);
}

static void unpack_half(Host *host, void *context, size_t half)
{
    const Transposer *job = context;
    size_t bounds[] = {0, job->middle_part, job->parts.count};

    for (size_t part = bounds[half]; part < bounds[half + 1]; part++)
        unpack_part(host, job, part, job->joined[half], job->places[half]);
}

/*
 * The second half will write where the first half's lists lie, so those move to the end of the
 * first half's own stretch.
 */
static void separate_joined_lists(Host *host, Transposer *job)
{
    size_t count = job->from.offsets[parts_begin(job->parts, job->middle_part)];
    Arcs moved = arcs_from(job->to.arcs, job->part_starts[job->middle_part] - count);

    move_arcs(host, moved, 0, job->from.arcs, 0, count);
    job->joined[0] = (AdjacencyLists){job->from.offsets, moved};
    job->joined[1] = job->from;
}

static void run_transposer(Host *host, Transposer *job)
{
    Parts parts = job->parts;
    size_t arc_count = job->from.offsets[parts.vertex_count];
    size_t bounds[] = {0, middle_of(job->from.offsets, parts.vertex_count), parts.vertex_count};

    job->part_starts = HOST_ARRAY(host, uint64_t, parts.count + 1);
    for (int half = 0; half < 2; half++) {
        job->halves[half] = segments_create(host, parts, bounds[half], bounds[half + 1]);
        job->places[half] = HOST_ARRAY(host, uint64_t, (size_t)1 << parts.shift);
    }
    run_parallel(host, arc_count, 2, count_half, job);
    place_parts(job);
    run_parallel(host, arc_count, 2, pack_half, job);
    if (job->joins)
        separate_joined_lists(host, job);
    run_parallel(host, arc_count, 2, unpack_half, job);
    job->to.offsets[parts.vertex_count] = job->part_starts[parts.count];
    host_free(host, job->part_starts);
    for (int half = 0; half < 2; half++) {
        host_free(host, job->halves[half].starts);
        host_free(host, job->places[half]);
    }
}

void transpose(Host *host, Parts parts, AdjacencyLists from, Arcs spare, AdjacencyLists to)
{
    run_transposer(host, &(Transposer){parts, from, spare, to, .joins = false});
}

void transpose_and_join(Host *host, Parts parts, AdjacencyLists from, Arcs spare, AdjacencyLists to)
{
    run_transposer(host, &(Transposer){parts, from, spare, to, .joins = true});
}
