#include "load/integer_map.h"

#include "base/random.h"
#include "base/sort.h"

#define FIRST_SLOT_BITS 4
#define PREFETCH_DISTANCE 24

/* 12 bytes and a load of at most 5/8 keep the peak, while doubling, under 64 bytes an id. */
typedef struct __attribute__((packed, aligned(4))) IntegerSlot {
    int64_t id;
    uint32_t number_plus_one;
} IntegerSlot;

static inline size_t slot_count(const IntegerMap *map)
{
    return map->slots ? (size_t)1 << map->slot_bits : 0;
}

static inline uint64_t hash_of(const IntegerMap *map, int64_t id)
{
    return mix_bits((uint64_t)id ^ map->salt);
}

/* Starts from the hash's high bits, so that doubling reads and writes in order. */
static inline IntegerSlot *find_slot(const IntegerMap *map, int64_t id, uint64_t hash)
{
    size_t index = hash >> (64 - map->slot_bits);
    size_t mask = ((size_t)1 << map->slot_bits) - 1;

    while (map->slots[index].id != id && map->slots[index].number_plus_one != 0)
        index = (index + 1) & mask;
    return &map->slots[index];
}

static void grow(Host *host, IntegerMap *map)
{
    IntegerSlot *old_slots = map->slots;
    size_t old_count = slot_count(map);
    int slot_bits = old_slots ? map->slot_bits + 1 : FIRST_SLOT_BITS;

    map->slots = HOST_ARRAY(host, IntegerSlot, (size_t)1 << slot_bits);
    map->slot_bits = slot_bits;
    FOR_RANGE (host, i, 0, old_count) {
        if (old_slots[i].number_plus_one != 0)
            *find_slot(map, old_slots[i].id, hash_of(map, old_slots[i].id)) = old_slots[i];
    }
    host_free(host, old_slots);
}

void integer_map_number(Host *host, IntegerMap *map, const int64_t *ids, Vertex *numbers,
                        size_t count)
{
    uint64_t hashes[INTEGER_MAP_BATCH];

    if (!map->slots)
        grow(host, map);
    for (size_t ahead = 0; ahead < count + PREFETCH_DISTANCE; ahead++) {
        if (ahead < count) {
            hashes[ahead] = hash_of(map, ids[ahead]);

            const char *home = (const char *)&map->slots[hashes[ahead] >> (64 - map->slot_bits)];

            __builtin_prefetch(home);
            __builtin_prefetch(home + 2 * sizeof(IntegerSlot) - 1);
        }
        if (ahead < PREFETCH_DISTANCE)
            continue;

        size_t i = ahead - PREFETCH_DISTANCE;
        IntegerSlot *slot = find_slot(map, ids[i], hashes[i]);

        if (slot->number_plus_one != 0) {
            numbers[i] = slot->number_plus_one - 1;
            continue;
        }
        if (map->count == MAX_VERTICES)
            host_fail(host, HOST_TOO_MANY_VERTICES);
        numbers[i] = (Vertex)map->count++;
        *slot = (IntegerSlot){ids[i], (uint32_t)map->count};
        if (map->count * 8 > slot_count(map) * 5)
            grow(host, map);
    }
    host_work(host, count);
}

int64_t *integer_map_finish(Host *host, IntegerMap *map, Vertex **ranks)
{
    uint64_t *keys = HOST_ARRAY(host, uint64_t, map->count + 1);
    Vertex *numbers = HOST_ARRAY(host, Vertex, map->count + 1);
    int64_t *ids = (int64_t *)keys;
    size_t count = 0;

    /* Writes every slot and keeps the used ones: a branch here would be a coin toss. */
    FOR_RANGE (host, i, 0, slot_count(map)) {
        keys[count] = key_of_integer(map->slots[i].id);
        numbers[count] = map->slots[i].number_plus_one - 1;
        count += map->slots[i].number_plus_one != 0;
    }
    host_free(host, map->slots);
    map->slots = NULL;
    sort_by_key(host, keys, numbers, count);
    *ranks = HOST_ARRAY(host, Vertex, count);
    FOR_RANGE (host, rank, 0, count) {
        ids[rank] = integer_of_key(keys[rank]);
        (*ranks)[numbers[rank]] = (Vertex)rank;
    }
    host_free(host, numbers);
    return ids;
}
