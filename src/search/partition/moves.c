/*
 * A sweep goes in batches of scattered vertices, which are seldom neighbours. Tasks choose a
 * batch's moves against a frozen state. One thread then books them in order, each with its links
 * brought up to date, and drops those that earlier ones have spoilt.
 */
#include "search/partition/moves.h"

#include "base/random.h"
#include "graph/tally.h"
#include "search/partition/choice.h"

#define MAX_SWEEPS 24

/* A batch takes a random one in 2^BATCH_BITS of the vertices of a window. */
#define BATCH_BITS 3
#define WINDOW_WORDS 2048

/* A vertex costs about as much as so many arcs. */
#define VERTEX_ARCS 8
#define ARCS_PER_TASK 4096
#define MAX_TASKS 64

#define MOVES_AHEAD 12

typedef struct Mover {
    Modules *modules;
    Chooser *choosers; /* by lane */
    Batch batch;
    size_t batch_capacity;
    size_t task_count;
    Choices *choices; /* by task */
} Mover;

/* Which of a word's 64 vertices belong to the index-th batch. */
static uint64_t batch_mask(Random random, size_t index)
{
    uint64_t mask = UINT64_MAX;

    for (int bit = 0; bit < BATCH_BITS; bit++)
        mask &= random_next(&random) ^ -(index >> bit & 1);
    return mask;
}

static uint64_t take_waiting(const Modules *modules, size_t word, uint64_t seed, size_t index)
{
    uint64_t waiting = 0;

    for (size_t lane = 0; lane < modules->lane_count; lane++)
        waiting |= waiting_in_lane(modules, lane)[word];
    if (waiting != 0) {
        waiting &= batch_mask((Random){seed + word}, index);
        for (size_t lane = 0; lane < modules->lane_count; lane++)
            waiting_in_lane(modules, lane)[word] &= ~waiting;
    }
    return waiting;
}

static void gather_batch(Host *host, Mover *mover, Share window, uint64_t seed, size_t index)
{
    Batch *batch = &mover->batch;
    size_t count = 0;

    FOR_RANGE (host, word, window.begin, window.end) {
        HOST_RESERVE(host, batch->vertices, mover->batch_capacity, count + 64);
        batch->members[word] = take_waiting(mover->modules, word, seed, index);
        for (uint64_t bits = batch->members[word]; bits != 0; bits &= bits - 1)
            batch->vertices[count++] = (Vertex)(64 * word + __builtin_ctzll(bits));
    }
    batch->count = count;
}

static void choose_share(Host *host, void *context, size_t task)
{
    Mover *mover = context;

    choose_moves(host, &mover->choosers[host->lane], mover->modules, mover->batch,
                 share_of(mover->batch.count, mover->task_count, task), &mover->choices[task]);
}

static bool book_move(Host *host, Modules *modules, const Move *move, const Rival *rivals)
{
    Transfer transfer = transfer_of(modules->graph, move);

    FOR_RANGE (host, i, 0, move->rival_count) {
        Vertex now = modules->labels[rivals[i].vertex];
        Vertex before = rivals[i].label;

        transfer.home_link += rivals[i].weight * ((now == move->home) - (before == move->home));
        transfer.target_link +=
            rivals[i].weight * ((now == move->target) - (before == move->target));
    }
    if (!modules_allow(modules, modules->items[move->home], modules->items[move->target],
                       transfer)) {
        bitset_add(modules->waiting, move->vertex);
        return false;
    }
    modules_transfer(modules, move->home, move->target, transfer);
    modules->labels[move->vertex] = move->target;
    return true;
}

static size_t book_moves(Host *host, Modules *modules, Choices choices)
{
    size_t booked = 0;

    FOR_RANGE (host, i, 0, choices.move_count + MOVES_AHEAD) {
        if (i < choices.move_count) {
            __builtin_prefetch(&modules->items[choices.moves[i].home], 1);
            __builtin_prefetch(&modules->items[choices.moves[i].target], 1);
            __builtin_prefetch(&modules->graph->offsets[choices.moves[i].vertex]);
        }
        if (i >= MOVES_AHEAD) {
            booked += book_move(host, modules, &choices.moves[i - MOVES_AHEAD], choices.rivals);
            choices.rivals += choices.moves[i - MOVES_AHEAD].rival_count;
        }
    }
    return booked;
}

static size_t move_batch(Host *host, Mover *mover)
{
    const Graph *graph = mover->modules->graph;
    size_t arcs = mover->batch.count * (graph_arc_count(graph) / graph->vertex_count + VERTEX_ARCS);
    size_t moved = 0;

    if (mover->batch.count == 0)
        return 0;
    mover->task_count = lesser(arcs / ARCS_PER_TASK + 1, MAX_TASKS);
    run_parallel(host, graph_arc_count(graph), mover->task_count, choose_share, mover);
    for (size_t task = 0; task < mover->task_count; task++)
        moved += book_moves(host, mover->modules, mover->choices[task]);
    return moved;
}

static size_t sweep(Host *host, Mover *mover, uint64_t seed)
{
    size_t words = mover->modules->lane_words;
    size_t window_count = (words - 1) / WINDOW_WORDS + 1;
    size_t moved = 0;

    for (size_t i = 0; i < window_count; i++) {
        Share window = share_of(words, window_count, i);

        for (size_t index = 0; index < (size_t)1 << BATCH_BITS; index++) {
            gather_batch(host, mover, window, seed, index);
            moved += move_batch(host, mover);
        }
        host_fill(host, &mover->batch.members[window.begin], 0,
                  (window.end - window.begin) * sizeof(uint64_t));
    }
    return moved;
}

size_t move_vertices(Host *host, Modules *modules, size_t few)
{
    const Graph *graph = modules->graph;
    Choices choices[MAX_TASKS] = {0};
    Mover mover = {.modules = modules,
                   .choosers = HOST_ARRAY(host, Chooser, modules->lane_count),
                   .batch.members = bitset_create(host, graph->vertex_count),
                   .choices = choices};
    Random random = {modules->rules.seed};
    size_t total = 0;

    for (size_t done = 0, moved = SIZE_MAX; done < MAX_SWEEPS && moved > few; done++) {
        moved = sweep(host, &mover, random_next(&random));
        total += moved;
        host->progress++;
    }
    for (size_t lane = 0; lane < modules->lane_count; lane++)
        chooser_free(host, &mover.choosers[lane]);
    for (size_t task = 0; task < MAX_TASKS; task++) {
        host_free(host, choices[task].moves);
        host_free(host, choices[task].rivals);
    }
    host_free(host, mover.choosers);
    host_free(host, mover.batch.vertices);
    host_free(host, mover.batch.members);
    return total;
}
