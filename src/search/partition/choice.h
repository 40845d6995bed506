/* Chooses moves for single vertices, against modules that do not change meanwhile. */
#ifndef PCON_CHOICE_H
#define PCON_CHOICE_H

#include "graph/link_table.h"
#include "search/partition/modules.h"

typedef struct Move {
    Vertex vertex;
    Vertex home;
    Vertex target;
    uint32_t rival_count;
    double cut;
    double home_link;
    double target_link;
} Move;

/* A smaller neighbour in the same batch, which may move first. */
typedef struct Rival {
    Vertex vertex;
    Vertex label; /* as the choice saw it */
    double weight;
} Rival;

/* One task's moves, and the rivals of each in turn. Starts as zeros. */
typedef struct Choices {
    Move *moves;
    Rival *rivals;
    size_t move_count;
    size_t rival_count;
    size_t move_capacity;
    size_t rival_capacity;
} Choices;

/* One lane's scratch. Starts as zeros. */
typedef struct Chooser {
    LinkTable links;
    Vertex *seen; /* the labels of some vertices' neighbours, by arc */
    struct Candidate *candidates;
    size_t seen_capacity;
    size_t candidate_capacity;
    char against_false_sharing[CACHE_LINE_BYTES];
} Chooser;

typedef struct Batch {
    Vertex *vertices; /* ascending */
    size_t count;
    uint64_t *members; /* the same as a bit set */
} Batch;

/* Fills `choices` for a share of the batch, and wakes the neighbours of the vertices in it. */
void choose_moves(Host *host, Chooser *chooser, const Modules *modules, Batch batch, Share share,
                  Choices *choices);
void chooser_free(Host *host, Chooser *chooser);

SPECIALIZED Transfer transfer_of(const Graph *graph, const Move *move)
{
    return (Transfer){
        {graph_volume(graph, move->vertex), move->cut, (uint32_t)graph_size(graph, move->vertex)},
        move->home_link,
        move->target_link};
}

#endif
