/* Numbers the vertices that look-ups meet. The memory goes with the host. */
#ifndef PCON_FOUND_IDS_H
#define PCON_FOUND_IDS_H

#include "pg/ids/id_records.h"
#include "pg/lookup/edge_select.h"

/* A vertex's number is its plain id's; where each column is a kind, twice that plus the column. */
typedef struct FoundIds {
    Host *host;
    EdgeIds *types;
    IdRecorder recorder;
    IdDictionary dictionary;
    IdBatch waiting; /* ids that have no number yet */
    size_t waiting_count;
} FoundIds;

FoundIds found_ids_create(ServerHost *server, EdgeIds *types);

/* Queues the plain ids of a row's ends, unless they are one vertex. Says whether it did. */
bool found_ids_queue_edge(FoundIds *found, Datum source, Datum target);

/* Numbers the queued ids as vertices: each row's source, then its target. */
void found_ids_number_edges(FoundIds *found, Vertex *ends);

/* Numbers one plain id from the column `end`. The queue must be empty. */
Vertex found_ids_number(FoundIds *found, int end, Datum id);

/* A new array of the places of distinct vertices, in the order that a loaded graph gives them. */
uint32_t *found_ids_order(const FoundIds *found, const Vertex *vertices, size_t count);

/* A value of the vertex type. A node lasts until the next call. */
Datum found_ids_vertex(const FoundIds *found, Vertex v);

/* All numbers are below this. */
static inline size_t found_ids_bound(const FoundIds *found)
{
    return found->dictionary.count << found->types->has_kinds;
}

static inline const IdRecord *found_ids_record(const FoundIds *found, Vertex v)
{
    return found->dictionary.records[v >> found->types->has_kinds];
}

static inline Datum found_ids_plain(const FoundIds *found, Vertex v)
{
    return id_of_record(found->types->plain_type, found_ids_record(found, v));
}

static inline bool found_ids_can_be_in(const FoundIds *found, Vertex v, int end)
{
    return !found->types->has_kinds || (int)(v & 1) == end;
}

#endif
