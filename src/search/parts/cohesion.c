#include "search/parts/cohesion.h"

#include "graph/grouping.h"
#include "graph/shares.h"
#include "search/parts/relay.h"

/* As a headroom: a stray joins a neighbour whatever the limits say. */
#define HEEDLESS SIZE_MAX

typedef struct Piece {
    Vertex part;
    uint32_t size;
    double volume;
    double cut;
} Piece;

/* Each part keeps one piece, its core. The others are strays. */
typedef struct Pieces {
    Grouping grouping;
    Piece *each;
    Vertex *cores; /* by part; NO_VERTEX if it has none */
} Pieces;

static bool is_spare_component(Goal goal, const Piece *piece)
{
    return piece->cut == 0 && piece->size <= goal.spare_size;
}

static bool is_better_core(Goal goal, const Piece *piece, const Piece *core)
{
    if (goal.cut_kind == NORMALISED_CUT && goal.min_size == 1 && piece->size > 1 && core->size > 1)
        return cut_ratio(piece->cut, piece->volume) < cut_ratio(core->cut, core->volume);
    return piece->size > core->size;
}

typedef struct CutMeter {
    const Graph *graph;
    const Vertex *labels;
    size_t task_count;
    double *cuts; /* by vertex */
} CutMeter;

static void measure_share(Host *host, void *context, size_t task)
{
    const CutMeter *meter = context;
    const Graph *graph = meter->graph;
    Share share = share_of(graph->vertex_count, meter->task_count, task);

    FOR_RANGE (host, v, share.begin, share.end) {
        double cut = 0;

        FOR_ARCS (host, arc, graph, v)
            cut += graph_weight(graph, arc) *
                   (meter->labels[graph->neighbors[arc]] != meter->labels[v]);
        meter->cuts[v] = cut;
    }
}

static Piece *measure_groups(Host *host, const Graph *graph, Grouping grouping,
                             const Vertex *labels)
{
    Piece *pieces = HOST_ARRAY(host, Piece, grouping.count);
    CutMeter meter = {graph, labels, share_count(pass_over(graph)),
                      LARGE_ARRAY(host, double, graph->vertex_count)};

    run_parallel(host, pass_over(graph), meter.task_count, measure_share, &meter);
    FOR_VERTICES (host, v, graph) {
        Piece *piece = &pieces[grouping.groups[v]];

        piece->part = labels[v];
        piece->size += (uint32_t)graph_size(graph, v);
        piece->volume += graph_volume(graph, v);
        piece->cut += meter.cuts[v];
    }
    host_free(host, meter.cuts);
    return pieces;
}

static Pieces pieces_find(Host *host, const Graph *graph, Goal goal, const Vertex *labels)
{
    Pieces pieces = {connected_groups(host, graph, labels), NULL,
                     HOST_ARRAY(host, Vertex, goal.part_count)};

    pieces.each = measure_groups(host, graph, pieces.grouping, labels);
    host_fill(host, pieces.cores, 0xff, goal.part_count * sizeof(Vertex));
    FOR_RANGE (host, index, 0, pieces.grouping.count) {
        const Piece *piece = &pieces.each[index];
        Vertex *core = &pieces.cores[piece->part];

        if (!is_spare_component(goal, piece) &&
            (*core == NO_VERTEX || is_better_core(goal, piece, &pieces.each[*core])))
            *core = (Vertex)index;
    }
    return pieces;
}

static void pieces_free(Host *host, Pieces *pieces)
{
    host_free(host, pieces->grouping.groups);
    host_free(host, pieces->each);
    host_free(host, pieces->cores);
}

static bool is_stray(const Pieces *pieces, Goal goal, size_t index)
{
    const Piece *piece = &pieces->each[index];

    return !is_spare_component(goal, piece) && pieces->cores[piece->part] != index;
}

static Score score_pieces(Host *host, Goal goal, const Pieces *pieces)
{
    Part *parts = HOST_ARRAY(host, Part, goal.part_count);
    bool *broken = HOST_ARRAY(host, bool, goal.part_count);
    Score score = {0};

    FOR_RANGE (host, index, 0, pieces->grouping.count) {
        const Piece *piece = &pieces->each[index];

        parts[piece->part].size += piece->size;
        parts[piece->part].volume += piece->volume;
        parts[piece->part].cut += piece->cut;
        broken[piece->part] |= goal.connected && is_stray(pieces, goal, index);
    }
    FOR_RANGE (host, index, 0, goal.part_count) {
        Part *part = &parts[index];

        part_set_limits(part, goal, index);
        score.excess += part_excess(part, part->size);
        score.broken += broken[index];
        score.cost +=
            goal.cut_kind == TOTAL_CUT ? part->cut / 2 : cut_ratio(part->cut, part->volume);
    }
    host_free(host, parts);
    host_free(host, broken);
    return score;
}

Score score_labels(Host *host, const Graph *graph, Goal goal, const Vertex *labels)
{
    Pieces pieces = {{(Vertex *)labels, goal.part_count}};

    /* Where pieces do not count, each part can stand as one. */
    if (goal.connected)
        pieces = pieces_find(host, graph, goal, labels);
    else
        pieces.each = measure_groups(host, graph, pieces.grouping, labels);

    Score score = score_pieces(host, goal, &pieces);

    if (goal.connected)
        pieces_free(host, &pieces);
    else
        host_free(host, pieces.each);
    return score;
}

typedef struct Joiner {
    Host *host;
    const Graph *graph;
    Goal goal;
    Vertex *labels;
    size_t headroom;
    Pieces pieces;
    GroupMembers lists;
    Part *parts;
    bool *is_astray; /* by piece */
    Tally tally;
} Joiner;

/* The part to whose core the piece has the most weight, preferring those with room. */
static Vertex best_home(Joiner *joiner, size_t index)
{
    const Graph *graph = joiner->graph;
    Tally *tally = &joiner->tally;
    Vertex best = NO_PART;
    double best_weight = 0;
    bool best_has_room = joiner->headroom != HEEDLESS;
    size_t room = joiner->pieces.each[index].size + (best_has_room ? joiner->headroom : 0);

    FOR_RANGE (joiner->host, i, joiner->lists.starts[index], joiner->lists.starts[index + 1]) {
        FOR_ARCS (joiner->host, arc, graph, joiner->lists.members[i]) {
            Vertex u = graph->neighbors[arc];

            if (!joiner->is_astray[joiner->pieces.grouping.groups[u]])
                tally_add(tally, joiner->labels[u], graph_weight(graph, arc));
        }
    }
    FOR_RANGE (joiner->host, i, 0, tally->count) {
        Vertex part = tally->listed[i];
        double weight = tally_take(tally, part);
        bool has_room =
            part == joiner->pieces.each[index].part || part_has_room(&joiner->parts[part], room);

        if (has_room != best_has_room ? has_room : weight > best_weight) {
            best = part;
            best_weight = weight;
            best_has_room = has_room;
        }
    }
    tally->count = 0;
    return best;
}

static bool join_stray(Joiner *joiner, size_t index)
{
    Piece piece = joiner->pieces.each[index];

    if (joiner->headroom != HEEDLESS && !part_can_spare(&joiner->parts[piece.part], piece.size))
        return false;

    Vertex home = best_home(joiner, index);

    if (home == NO_PART)
        return false;
    FOR_RANGE (joiner->host, i, joiner->lists.starts[index], joiner->lists.starts[index + 1])
        joiner->labels[joiner->lists.members[i]] = home;
    joiner->parts[piece.part].size -= piece.size;
    joiner->parts[home].size += piece.size;
    joiner->is_astray[index] = false;
    return true;
}

/* Goes on while pieces move, since each makes room and may be the way to a core for another. */
static bool join_while_any_can(Joiner *joiner)
{
    size_t joined = 0;

    for (size_t before = SIZE_MAX; before != joined;) {
        before = joined;
        FOR_RANGE (joiner->host, index, 0, joiner->pieces.grouping.count)
            joined += joiner->is_astray[index] && join_stray(joiner, index);
    }
    return joined > 0;
}

Mending join_strays(Host *host, const Graph *graph, Goal goal, Vertex *labels, size_t headroom)
{
    Joiner joiner = {host, graph, goal, labels, headroom};
    size_t stray_count = 0;
    bool joined = false;

    joiner.pieces = pieces_find(host, graph, goal, labels);
    joiner.parts = HOST_ARRAY(host, Part, goal.part_count);
    joiner.is_astray = HOST_ARRAY(host, bool, joiner.pieces.grouping.count);
    FOR_RANGE (host, part, 0, goal.part_count)
        part_set_limits(&joiner.parts[part], goal, part);
    FOR_RANGE (host, index, 0, joiner.pieces.grouping.count) {
        joiner.parts[joiner.pieces.each[index].part].size += joiner.pieces.each[index].size;
        joiner.is_astray[index] = is_stray(&joiner.pieces, goal, index);
        stray_count += joiner.is_astray[index];
    }
    if (stray_count > 0) {
        joiner.lists = group_members_create(host, joiner.pieces.grouping, graph->vertex_count);
        joiner.tally = tally_create(host, goal.part_count);
        joined = join_while_any_can(&joiner);
        group_members_free(host, &joiner.lists);
        tally_free(host, &joiner.tally);
    }

    Score score = score_pieces(host, goal, &joiner.pieces);

    pieces_free(host, &joiner.pieces);
    host_free(host, joiner.parts);
    host_free(host, joiner.is_astray);
    return (Mending){joined ? score_labels(host, graph, goal, labels) : score, joined};
}

Score mend_pieces(Host *host, const Graph *graph, Goal goal, Vertex *labels)
{
    Score score = join_strays(host, graph, goal, labels, 0).score;

    if (score.broken == 0)
        return score;

    size_t bytes = graph->vertex_count * sizeof(Vertex);
    Vertex *trial = HOST_ARRAY(host, Vertex, graph->vertex_count);

    host_copy(host, trial, labels, bytes);
    join_strays(host, graph, goal, trial, HEEDLESS);

    Parts parts = parts_from_labels(host, graph, goal, trial);

    relay_excess(&parts);
    parts_free(&parts);

    Score relayed = score_labels(host, graph, goal, trial);

    if (scores_better(relayed, score)) {
        score = relayed;
        host_copy(host, labels, trial, bytes);
    }
    host_free(host, trial);
    return score;
}
