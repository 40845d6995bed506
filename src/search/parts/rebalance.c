#include "search/parts/rebalance.h"

#include "base/heap.h"
#include "base/random.h"

/* A sample of the vertices shows how good a move must be to be among those needed. */
#define SAMPLE_SIZE 256
#define FIRST_SURPLUS 2
#define NO_KEY UINT64_MAX

typedef struct Balancer {
    Parts *parts;
    Relay relay;        /* without hops, moves go straight to their end */
    Heap roomiest;      /* of parts */
    Heap queue;         /* of vertices */
    uint64_t worst_key; /* of the vertices worth queueing */
    Vertex *found;      /* each block's vertices, from where the block begins */
    uint32_t *found_keys;
    size_t *found_counts;
} Balancer;

static size_t need_of(const Part *part, Direction direction)
{
    return (part->size > part->max_size) == (direction == SHED) ? part_excess(part, part->size) : 0;
}

size_t total_need(const Parts *parts, Direction direction)
{
    size_t need = 0;

    FOR_RANGE (parts->host, part, 0, parts->goal.part_count)
        need += need_of(&parts->each[part], direction);
    return need;
}

static inline bool may_leave(const Balancer *balancer, Vertex v)
{
    const Parts *parts = balancer->parts;
    const Part *part = &parts->each[parts->labels[v]];
    size_t size = graph_size(parts->graph, v);

    if (balancer->relay.direction == SHED)
        return part->size > part->max_size && part->size > size;
    return balancer->relay.hops ? part->size > size : part_can_spare(part, size);
}

/* A part on the way takes, or gives, no more than would swap the sizes of the two. */
static size_t relayable_size(const Balancer *balancer, Vertex source, Vertex target)
{
    const Part *from = &balancer->parts->each[source];
    const Part *to = &balancer->parts->each[target];
    const uint32_t *hops = balancer->relay.hops;
    size_t lead = from->size - lesser(from->size, to->size);

    if (balancer->relay.direction == SHED
            ? hops[target] >= hops[source]
            : hops[target] <= hops[source] || to->size >= to->min_size)
        return 0;
    if (balancer->relay.is_bold)
        return from->size / 2;
    if (balancer->relay.direction == SHED && hops[target] == 0)
        return to->max_size - lesser(to->max_size, to->size);
    if (balancer->relay.direction == FILL && hops[source] == 0)
        return from->size - lesser(from->size, from->min_size);
    return lead;
}

static bool may_enter(const void *context, Vertex v, Vertex target)
{
    const Balancer *balancer = context;
    const Parts *parts = balancer->parts;
    const Part *part = &parts->each[target];
    size_t size = graph_size(parts->graph, v);

    if (balancer->relay.hops)
        return size <= relayable_size(balancer, parts->labels[v], target);
    return part_has_room(part, size) &&
           (balancer->relay.direction == SHED || part->size < part->min_size);
}

static Admission admission_of(const Balancer *balancer)
{
    return (Admission){may_enter, balancer,
                       balancer->relay.hops ? NO_PART : balancer->roomiest.entries[0].item};
}

/* A large vertex does more for the balance. The low half breaks ties without favouring low ids. */
static inline uint64_t key_of_move(const Parts *parts, Vertex v, double gain)
{
    double size = (double)graph_size(parts->graph, v);

    return key_of_pair(key_of_gain(gain < 0 ? gain / size : gain * size), (uint32_t)mix_bits(v));
}

static inline uint64_t likely_key(const Balancer *balancer, Vertex v)
{
    const Parts *parts = balancer->parts;

    return key_of_move(parts, v, parts_likely_gain(parts, v, balancer->roomiest.entries[0].item));
}

static inline uint64_t key_of_vertex(Host *host, const Balancer *balancer, Tally *tally, Vertex v)
{
    const Parts *parts = balancer->parts;
    Vertex target = parts->pulls[v].target;

    if (!may_leave(balancer, v) || (target == NO_PART && balancer->relay.hops))
        return NO_KEY;

    uint64_t key = likely_key(balancer, v);

    if (key > balancer->worst_key || target == NO_PART || may_enter(balancer, v, target))
        return key;

    Move move = parts_find_move(host, parts, tally, v, admission_of(balancer));

    return move.target == NO_PART ? NO_KEY : key_of_move(parts, v, move.gain);
}

/* Sets the key that lets about `wanted` of the size through. */
static void estimate_worst_key(Balancer *balancer, size_t wanted)
{
    Parts *parts = balancer->parts;
    size_t stride = parts->graph->vertex_count / SAMPLE_SIZE;
    uint64_t keys[SAMPLE_SIZE];
    Vertex sample[SAMPLE_SIZE];
    size_t passed = 0;

    balancer->worst_key = NO_KEY - 1;
    if (stride < 4)
        return;
    for (size_t i = 0; i < SAMPLE_SIZE; i++) {
        sample[i] = (Vertex)(i * stride + mix_bits(i) % stride);
        keys[i] = key_of_vertex(parts->host, balancer, parts->tallies, sample[i]);
    }
    sort_by_key(parts->host, keys, sample, SAMPLE_SIZE);
    for (size_t i = 0; i < SAMPLE_SIZE && keys[i] != NO_KEY; i++) {
        if (passed >= wanted) {
            balancer->worst_key = keys[i];
            return;
        }
        passed += stride * graph_size(parts->graph, sample[i]);
    }
}

static void find_in_block(Host *host, void *context, Block block)
{
    Balancer *balancer = context;
    size_t end = block.begin;

    FOR_RANGE (host, v, block.begin, block.end) {
        uint64_t key = key_of_vertex(host, balancer, block.tally, v);

        if (key <= balancer->worst_key) {
            balancer->found[end] = (Vertex)v;
            balancer->found_keys[end++] = (uint32_t)(key >> 32);
        }
    }
    balancer->found_counts[block.index] = end - block.begin;
}

static void fill_queue(Balancer *balancer)
{
    Parts *parts = balancer->parts;

    parts_visit(parts, find_in_block, balancer);
    for (size_t block = 0; block < parts->block_count; block++) {
        size_t begin = parts_block_begin(parts, block);

        FOR_RANGE (parts->host, i, begin, begin + balancer->found_counts[block]) {
            Vertex v = balancer->found[i];
            uint64_t key = key_of_pair(balancer->found_keys[i], (uint32_t)mix_bits(v));

            heap_set(&balancer->queue, (HeapEntry){key, 0, v});
        }
    }
}

static void rank_by_room(Balancer *balancer, Vertex index)
{
    const Part *part = &balancer->parts->each[index];
    uint64_t key = key_of_integer((int64_t)part->size - (int64_t)part->max_size);

    heap_set(&balancer->roomiest, (HeapEntry){key, 0, index});
}

/* The neighbours that a vertex has left behind have become cheaper to move. */
static void queue_neighbors(Balancer *balancer, Vertex v, Vertex from)
{
    Parts *parts = balancer->parts;

    FOR_ARCS (parts->host, arc, parts->graph, v) {
        Vertex u = parts->graph->neighbors[arc];

        if (parts->labels[u] != from || !may_leave(balancer, u))
            continue;

        Pull pull = parts->pulls[u];

        /* Or a hub that is drawn to a full part would be read again for each of its leaves. */
        if (pull.target == NO_PART || !may_enter(balancer, u, pull.target)) {
            pull.target = parts->labels[v];
            pull.toward = (float)graph_weight(parts->graph, arc);
        }

        uint64_t key = key_of_move(parts, u, parts_gain(parts, move_of_pull(u, pull)));

        if (key <= balancer->worst_key)
            heap_set_if_earlier(&balancer->queue, (HeapEntry){key, 0, u});
    }
}

static void make_move(Balancer *balancer, Move move)
{
    Parts *parts = balancer->parts;
    Branches *branches = balancer->relay.branches;
    Vertex from = parts->labels[move.vertex];

    if (!branches) {
        parts_apply(parts, move);
        parts->each[from].last_loss = -move.gain / (double)graph_size(parts->graph, move.vertex);
        rank_by_room(balancer, from);
        rank_by_room(balancer, move.target);
        queue_neighbors(balancer, move.vertex, from);
    } else if (branch_find(branches, move.vertex, relayable_size(balancer, from, move.target))) {
        branch_move(branches, move.target);
        for (size_t i = 0; i < branches->count; i++)
            queue_neighbors(balancer, branches->members[i], from);
    }
}

static void drain_queue(Balancer *balancer)
{
    Parts *parts = balancer->parts;

    while (balancer->queue.count > 0 && parts->excess > 0) {
        HeapEntry entry = heap_pop(&balancer->queue);

        if (!may_leave(balancer, entry.item))
            continue;

        Move move = parts_best_move(parts, entry.item, admission_of(balancer));
        uint64_t key = key_of_move(parts, entry.item, move.gain);

        if (move.target == NO_PART || key > balancer->worst_key)
            continue;
        if (key > entry.key && parts->goal.cut_kind == TOTAL_CUT)
            heap_set(&balancer->queue, (HeapEntry){key, 0, entry.item});
        else
            make_move(balancer, move);
    }
    heap_clear(&balancer->queue);
}

void rebalance_along(Parts *parts, Relay relay)
{
    Host *host = parts->host;
    size_t need = total_need(parts, relay.direction);

    if (need == 0)
        return;

    Balancer balancer = {.parts = parts,
                         .relay = relay,
                         .roomiest = heap_create(host, parts->goal.part_count),
                         .queue = heap_create_among(host, parts->places, sizeof(uint32_t)),
                         .found = parts->listed,
                         .found_keys = parts->listed_keys,
                         .found_counts = HOST_ARRAY(host, size_t, parts->block_count)};

    FOR_RANGE (host, part, 0, parts->goal.part_count)
        rank_by_room(&balancer, (Vertex)part);
    for (size_t surplus = FIRST_SURPLUS; need > 0; surplus = lesser(4 * surplus, MAX_VERTICES)) {
        size_t need_before = need;

        estimate_worst_key(&balancer, relay.hops ? SIZE_MAX : surplus * need);
        fill_queue(&balancer);
        drain_queue(&balancer);
        need = total_need(parts, relay.direction);
        if (relay.hops || (need == need_before && balancer.worst_key == NO_KEY - 1))
            break;
    }
    heap_free(&balancer.roomiest);
    heap_free(&balancer.queue);
    host_free(host, balancer.found_counts);
}

void rebalance(Parts *parts)
{
    rebalance_along(parts, (Relay){SHED});
    rebalance_along(parts, (Relay){FILL});
}
