#include "pg/server.h"

#include "utils/memutils.h"

#include "base/sort.h"
#include "pg/ids/id_order.h"
#include "pg/lookup/found_ids.h"
#include "pg/read/edge_weight.h"

FoundIds found_ids_create(ServerHost *server, EdgeIds *types)
{
    IdRecorder recorder = id_recorder_create(server, types->plain_type);

    return (FoundIds){&server->host, types, recorder, {.equality = recorder.equality}};
}

static const IdRecord *queue(FoundIds *found, Datum id)
{
    IdBatch *waiting = &found->waiting;

    /* A batch would otherwise grow by one id at a time. */
    if (2 * waiting->word_count > waiting->capacity)
        id_batch_grow(found->host, waiting, 4 * waiting->word_count);
    found->waiting_count++;
    return id_recorder_add(&found->recorder, waiting, id);
}

bool found_ids_queue_edge(FoundIds *found, Datum source, Datum target)
{
    size_t start = found->waiting.word_count;

    queue(found, source);

    const IdRecord *second = queue(found, target);
    const IdRecord *first = (const IdRecord *)&found->waiting.words[start];

    if (found->types->has_kinds || first->hash != second->hash ||
        !ids_are_equal(found->recorder.equality, first, second))
        return true;
    found->waiting.word_count = start;
    found->waiting_count -= 2;
    return false;
}

static void number_waiting(FoundIds *found, Vertex *numbers)
{
    id_dictionary_number(found->host, &found->dictionary, &found->waiting, numbers,
                         found->waiting_count);
    found->waiting.word_count = found->waiting_count = 0;
}

void found_ids_number_edges(FoundIds *found, Vertex *ends)
{
    size_t count = found->waiting_count;

    number_waiting(found, ends);
    for (size_t i = 0; i < count && found->types->has_kinds; i++)
        ends[i] = 2 * ends[i] + i % 2;
}

Vertex found_ids_number(FoundIds *found, int end, Datum id)
{
    Vertex number;

    queue(found, id);
    number_waiting(found, &number);
    return found->types->has_kinds ? 2 * number + end : number;
}

static uint32_t *order_integers(const FoundIds *found, const Vertex *vertices, size_t count)
{
    uint64_t *keys = HOST_ARRAY(found->host, uint64_t, count);
    uint32_t *places = HOST_ARRAY(found->host, uint32_t, count);

    FOR_RANGE (found->host, i, 0, count) {
        keys[i] = key_of_integer(DatumGetInt64(found_ids_plain(found, vertices[i])));
        places[i] = (uint32_t)i;
    }
    sort_by_key(found->host, keys, places, count);
    host_free(found->host, keys);
    return places;
}

static uint32_t *order_others(const FoundIds *found, const Vertex *vertices, size_t count)
{
    /* NOLINTNEXTLINE(bugprone-sizeof-expression): it is an array of pointers */
    IdRecord **records = HOST_ARRAY(found->host, IdRecord *, count);

    FOR_RANGE (found->host, i, 0, count)
        records[i] = unconstify(IdRecord *, found_ids_record(found, vertices[i]));

    uint32_t *places = id_order(found->host, found->types->plain_type, records, count);

    host_free(found->host, records);
    return places;
}

/* Keeps the order within each kind. */
static void order_by_kind(const FoundIds *found, const Vertex *vertices, uint32_t *places,
                          size_t count)
{
    int first_end = found->types->nodes->first_end;
    uint64_t *keys = HOST_ARRAY(found->host, uint64_t, count);

    FOR_RANGE (found->host, i, 0, count)
        keys[i] = !found_ids_can_be_in(found, vertices[places[i]], first_end);
    sort_by_key(found->host, keys, places, count);
    host_free(found->host, keys);
}

uint32_t *found_ids_order(const FoundIds *found, const Vertex *vertices, size_t count)
{
    uint32_t *places = found->types->plain_type->kind == INT8OID
                           ? order_integers(found, vertices, count)
                           : order_others(found, vertices, count);

    if (found->types->has_kinds)
        order_by_kind(found, vertices, places, count);
    return places;
}

Datum found_ids_vertex(const FoundIds *found, Vertex v)
{
    const NodeReading *nodes = found->types->nodes;

    if (!found->types->has_kinds)
        return found_ids_plain(found, v);

    const NodeColumn *column = &nodes->columns[found_ids_can_be_in(found, v, TARGET)];

    MemoryContextReset(column->scratch);

    MemoryContext outer = MemoryContextSwitchTo(column->scratch);
    Datum node = node_form(nodes->node, (NodeFields){column->kind, found_ids_plain(found, v)});

    MemoryContextSwitchTo(outer);
    return node;
}
