#include "pg/server.h"

#include "base/sort.h"
#include "pg/lookup/found_rows.h"
#include "pg/read/edge_weight.h"

#define WAITING_WORDS 1024

FoundRows found_rows_create(ServerHost *server, EdgeIds *types, const GraphArguments *arguments)
{
    return (FoundRows){.ids = found_ids_create(server, types),
                       .repeats = arguments->repeats,
                       .is_weighted = arguments->weight || arguments->repeats == REPEATS_SUM};
}

void found_rows_flush(FoundRows *rows, int end)
{
    size_t first = 2 * rows->count - rows->ids.waiting_count;

    if (rows->count > UINT32_MAX)
        host_fail(rows->ids.host, HOST_TOO_MANY_ROWS);
    HOST_RESERVE(rows->ids.host, rows->ends, rows->end_capacity, 2 * rows->count);
    found_ids_number_edges(&rows->ids, &rows->ends[first]);
    for (size_t i = first; i < 2 * rows->count && end == TARGET; i += 2) {
        Vertex source = rows->ends[i];

        rows->ends[i] = rows->ends[i + 1];
        rows->ends[i + 1] = source;
    }
}

static inline bool is_null_id(const FoundIds *ids, const NullableDatum *fields, int end)
{
    const EdgeIds *types = ids->types;

    return fields[end].isnull ||
           (types->nodes && !types->has_kinds &&
            node_reading_row_id(types->nodes, ids->recorder.server, end, fields[end].value).isnull);
}

static inline Datum plain_id(const EdgeIds *types, const NullableDatum *fields, int end)
{
    if (types->plain_type->kind != INT8OID)
        return fields[end].value;
    return Int64GetDatum(integer_of_datum(fields[end].value, types->field_types[end]));
}

void found_rows_add(FoundRows *rows, int end, const NullableDatum *fields)
{
    const EdgeIds *types = rows->ids.types;

    if (is_null_id(&rows->ids, fields, SOURCE) || is_null_id(&rows->ids, fields, TARGET))
        return;

    double weight = edge_weight_of(types->field_types, fields, types->vertex_type.scratch);

    if (weight == 0 || !found_ids_queue_edge(&rows->ids, plain_id(types, fields, SOURCE),
                                             plain_id(types, fields, TARGET)))
        return;
    if (rows->is_weighted) {
        HOST_RESERVE(rows->ids.host, rows->weights, rows->weight_capacity, rows->count + 1);
        rows->weights[rows->count] = weight;
    }
    rows->count++;
    if (rows->ids.waiting.word_count >= WAITING_WORDS)
        found_rows_flush(rows, end);
}

/* Replaces the rows' ends by their ranks in id order, and returns the vertices by rank. */
static Vertex *rank_ends(FoundRows *rows)
{
    Host *host = rows->ids.host;
    Vertex *distinct = HOST_ARRAY(host, Vertex, 2 * rows->count);
    size_t count = 0;

    HOST_RESERVE(host, rows->ranks, rows->rank_capacity, found_ids_bound(&rows->ids));
    FOR_RANGE (host, i, 0, 2 * rows->count) {
        distinct[count] = rows->ends[i];
        count += !rows->ranks[rows->ends[i]];
        rows->ranks[rows->ends[i]] = 1;
    }

    Vertex *by_rank = found_ids_order(&rows->ids, distinct, count);

    FOR_RANGE (host, rank, 0, count) {
        by_rank[rank] = distinct[by_rank[rank]];
        rows->ranks[by_rank[rank]] = (Vertex)rank;
    }
    FOR_RANGE (host, i, 0, 2 * rows->count)
        rows->ends[i] = rows->ranks[rows->ends[i]];
    FOR_RANGE (host, i, 0, count)
        rows->ranks[distinct[i]] = 0;
    host_free(host, distinct);
    return by_rank;
}

/* `keys` are the rows' pairs of ranks, sorted, and `places` say which rows those are. */
static NeighborLists group_by_owner(const FoundRows *rows, const uint64_t *keys,
                                    const uint32_t *places, const Vertex *by_rank)
{
    Host *host = rows->ids.host;
    size_t owner_count = 0;

    FOR_RANGE (host, i, 0, rows->count)
        owner_count += i == 0 || keys[i] >> 32 != keys[i - 1] >> 32;

    NeighborLists lists = {.owners = HOST_ARRAY(host, Vertex, owner_count),
                           .offsets = HOST_ARRAY(host, uint64_t, owner_count + 1),
                           .arcs = arcs_create(host, rows->count, rows->is_weighted)};

    FOR_RANGE (host, i, 0, rows->count) {
        if (i == 0 || keys[i] >> 32 != keys[i - 1] >> 32)
            lists.owners[lists.count++] = by_rank[keys[i] >> 32];
        lists.offsets[lists.count] = i + 1;
        lists.arcs.ends[i] = by_rank[(uint32_t)keys[i]];
        if (places)
            lists.arcs.weights[i] = rows->weights[places[i]];
    }
    return lists;
}

NeighborLists found_rows_take_lists(FoundRows *rows)
{
    Host *host = rows->ids.host;
    Vertex *by_rank = rank_ends(rows);
    uint64_t *keys = HOST_ARRAY(host, uint64_t, rows->count);
    uint32_t *places = rows->is_weighted ? HOST_ARRAY(host, uint32_t, rows->count) : NULL;

    FOR_RANGE (host, i, 0, rows->count) {
        keys[i] = key_of_pair(rows->ends[2 * i], rows->ends[2 * i + 1]);
        if (places)
            places[i] = (uint32_t)i;
    }
    sort_by_key(host, keys, places, rows->count);

    NeighborLists lists = group_by_owner(rows, keys, places, by_rank);

    merge_repeats(host, (AdjacencyLists){lists.offsets, lists.arcs}, lists.count, rows->repeats);
    host_free(host, by_rank);
    host_free(host, keys);
    host_free(host, places);
    rows->count = 0;
    return lists;
}
