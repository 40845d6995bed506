#include "load/transpose.h"

#include <string.h>

#include "base/threads.h"
#include "load/list_walk.h"

#define PREFETCH_BYTES 64

/*
 * Packed arcs have 32 bits each: the low bits of the target, whose high bits are the part, under
 * the low bits of the source. A part is a row of segments: ranges of sources that share their high
 * bits, and that are small enough to be a task.
 */
typedef struct Transposer {
    Parts parts;
    AdjacencyLists from;
    Arcs packed;
    AdjacencyLists to;
    bool joins;
    size_t segment_count;
    size_t *first_sources; /* by segment, and the end */
    uint64_t *starts;      /* in `packed`: [segment][part], with one more row for the ends */
    size_t first_part;     /* of those being unpacked */
} Transposer;

Parts parts_create(size_t vertex_count, int shift)
{
    return (Parts){vertex_count, (vertex_count + ((size_t)1 << shift) - 1) >> shift, shift};
}

static uint64_t *segment_starts(const Transposer *job, size_t segment)
{
    return &job->starts[segment * job->parts.count];
}

static void cut_segments(Host *host, Transposer *job)
{
    size_t vertex_count = job->parts.vertex_count;
    size_t task_count = task_count_for(job->from.offsets[vertex_count]);
    size_t span = (size_t)1 << (32 - job->parts.shift);
    size_t source = 0;

    job->first_sources = HOST_ARRAY(host, size_t, task_count + vertex_count / span + 2);
    for (size_t task = 1; task <= task_count; task++) {
        for (size_t end = share_of_lists(job->from, vertex_count, task_count, task);
             source < end;) {
            source = lesser(end, (source / span + 1) * span);
            job->first_sources[++job->segment_count] = source;
        }
    }
    job->starts = HOST_ARRAY(host, uint64_t, (job->segment_count + 1) * job->parts.count);
}

/* Leaves each part's count where its start will be. */
static void count_segment(Host *host, void *context, size_t segment)
{
    const Transposer *job = context;
    const Vertex *ends = job->from.arcs.ends;
    size_t bytes = job->parts.count * sizeof(uint64_t);
    uint64_t counts[MAX_PARTS];
    int shift = job->parts.shift;

    memset(counts, 0, bytes);
    FOR_STRETCHES (host, arcs, job->from.offsets[job->first_sources[segment]],
                   job->from.offsets[job->first_sources[segment + 1]]) {
        for (size_t arc = arcs.begin; arc < arcs.end; arc++)
            counts[ends[arc] >> shift]++;
    }
    memcpy(segment_starts(job, segment), counts, bytes);
}

static void place_segments(Host *host, Transposer *job)
{
    uint64_t total = 0;

    for (size_t part = 0; part < job->parts.count; part++) {
        FOR_RANGE (host, segment, 0, job->segment_count + 1) {
            uint64_t count = segment_starts(job, segment)[part];

            segment_starts(job, segment)[part] = total;
            total += count;
        }
    }
}

SPECIALIZED void pack_stretch(const Transposer *job, const ListWalk *walk, uint64_t *places,
                              bool weighted)
{
    int shift = job->parts.shift;
    uint32_t target_mask = (UINT32_C(1) << shift) - 1;
    Arcs from = arcs_from(job->from.arcs, walk->first_arc);
    Arcs to = job->packed;

    for (size_t i = 0, count = walk->count; i < count; i++) {
        Vertex target = from.ends[i];
        size_t place = places[target >> shift]++;

        prefetch_for_writing((const void *)((uintptr_t)&to.ends[place] + PREFETCH_BYTES));
        to.ends[place] = walk->sources[i] << shift | (target & target_mask);
        if (weighted) {
            prefetch_for_writing((const void *)((uintptr_t)&to.weights[place] + PREFETCH_BYTES));
            to.weights[place] = from.weights[i];
        }
    }
}

static void pack_segment(Host *host, void *context, size_t segment)
{
    const Transposer *job = context;
    uint64_t places[MAX_PARTS];
    ListWalk walk;

    memcpy(places, segment_starts(job, segment), job->parts.count * sizeof(uint64_t));
    list_walk_begin(&walk, job->from.offsets, job->first_sources[segment],
                    job->first_sources[segment + 1]);
    while (list_walk_next(host, &walk)) {
        if (job->from.arcs.weights && job->packed.weights)
            pack_stretch(job, &walk, places, true);
        else
            pack_stretch(job, &walk, places, false);
    }
}

/* Where the part's lists begin in `to`. */
static uint64_t part_start(const Transposer *job, size_t part)
{
    uint64_t packed = part == 0 ? 0 : segment_starts(job, job->segment_count)[part - 1];

    return packed + (job->joins ? job->from.offsets[parts_begin(job->parts, part)] : 0);
}

/* Sets the offset of each of the part's vertices to the end of its transposed list. */
static void find_list_ends(Host *host, const Transposer *job, size_t part)
{
    size_t first = parts_begin(job->parts, part);
    size_t width = parts_begin(job->parts, part + 1) - first;
    uint32_t target_mask = (UINT32_C(1) << job->parts.shift) - 1;
    const Vertex *ends = job->packed.ends;
    const uint64_t *joined = job->joins ? &job->from.offsets[first] : NULL;
    uint64_t *offsets = &job->to.offsets[first];
    uint64_t total = part_start(job, part) - (joined ? joined[0] : 0);

    host_fill(host, offsets, 0, width * sizeof(uint64_t));
    FOR_STRETCHES (host, arcs, job->starts[part], segment_starts(job, job->segment_count)[part]) {
        for (size_t arc = arcs.begin; arc < arcs.end; arc++)
            offsets[ends[arc] & target_mask]++;
    }
    FOR_RANGE (host, i, 0, width) {
        total += offsets[i];
        offsets[i] = total + (joined ? joined[i] : 0);
    }
}

static void move_joined_lists(Host *host, const Transposer *job, size_t part)
{
    AdjacencyLists from = job->from;
    AdjacencyLists to = job->to;
    ListWalk walk;

    list_walk_begin(&walk, from.offsets, parts_begin(job->parts, part),
                    parts_begin(job->parts, part + 1));
    while (list_walk_next(host, &walk)) {
        for (size_t i = 0, arc = walk.first_arc, count = walk.count; i < count; i++, arc++) {
            size_t place = to.offsets[walk.sources[i]] + arc - from.offsets[walk.sources[i]];

            to.arcs.ends[place] = from.arcs.ends[arc];
            if (to.arcs.weights)
                to.arcs.weights[place] = from.arcs.weights[arc];
        }
    }
}

/* From the last arc to the first, which leaves each offset at the start of its list. */
static void unpack_segment(Host *host, const Transposer *job, size_t part, size_t segment)
{
    int shift = job->parts.shift;
    uint32_t target_mask = (UINT32_C(1) << shift) - 1;
    Vertex high_bits = (Vertex)(job->first_sources[segment] >> (32 - shift) << (32 - shift));
    uint64_t *offsets = &job->to.offsets[parts_begin(job->parts, part)];
    size_t end = segment_starts(job, segment + 1)[part];
    Arcs from = job->packed;
    Arcs to = job->to.arcs;

    FOR_STRETCHES (host, back, 0, end - segment_starts(job, segment)[part]) {
        for (size_t arc = end - back.begin; arc-- > end - back.end;) {
            uint32_t packed = from.ends[arc];
            size_t place = --offsets[packed & target_mask];

            to.ends[place] = high_bits | packed >> shift;
            if (to.weights)
                to.weights[place] = from.weights[arc];
        }
    }
}

static void unpack_part(Host *host, void *context, size_t task)
{
    const Transposer *job = context;
    size_t part = job->first_part + task;

    find_list_ends(host, job, part);
    if (job->joins)
        move_joined_lists(host, job, part);
    for (size_t segment = job->segment_count; segment-- > 0;)
        unpack_segment(host, job, part, segment);
}

/*
 * The end of the parts that can be unpacked at once: none may write where lists still wait to be
 * joined. That is about half of what is left. A part on its own only moves its lists downwards.
 */
static size_t end_of_wave(const Transposer *job)
{
    if (!job->joins)
        return job->parts.count;

    size_t waiting = (size_t)(job->from.arcs.ends - job->to.arcs.ends) +
                     job->from.offsets[parts_begin(job->parts, job->first_part)];
    size_t end = job->first_part + 1;

    while (end < job->parts.count && part_start(job, end + 1) <= waiting)
        end++;
    return end;
}

static void run_transposer(Host *host, Transposer *job)
{
    size_t arc_count = job->from.offsets[job->parts.vertex_count];

    cut_segments(host, job);
    run_parallel(host, arc_count, job->segment_count, count_segment, job);
    place_segments(host, job);
    run_parallel(host, arc_count, job->segment_count, pack_segment, job);
    for (size_t end; job->first_part < job->parts.count; job->first_part = end) {
        end = end_of_wave(job);
        run_parallel(host, part_start(job, end) - part_start(job, job->first_part),
                     end - job->first_part, unpack_part, job);
    }
    job->to.offsets[job->parts.vertex_count] = part_start(job, job->parts.count);
    host_free(host, job->first_sources);
    host_free(host, job->starts);
}

void transpose(Host *host, Parts parts, AdjacencyLists from, Arcs spare, AdjacencyLists to)
{
    run_transposer(host, &(Transposer){parts, from, spare, to, .joins = false});
}

void transpose_and_join(Host *host, Parts parts, AdjacencyLists from, Arcs spare, AdjacencyLists to)
{
    run_transposer(host, &(Transposer){parts, from, spare, to, .joins = true});
}
