#include "graph/id_dictionary.h"

#include <string.h>

#define FIRST_SLOT_BITS 3
#define PREFETCH_DISTANCE ((size_t)16)

typedef struct __attribute__((packed, aligned(4))) IdSlot {
    IdRecord *record;
    uint32_t hash;
} IdSlot;

static inline size_t home_of(const IdDictionary *dictionary, uint32_t hash)
{
    return hash >> (32 - dictionary->slot_bits);
}

static inline size_t next_slot(const IdDictionary *dictionary, size_t index)
{
    return (index + 1) & (((size_t)1 << dictionary->slot_bits) - 1);
}

/* The first slot from `index` on that is empty or has this hash. */
static inline size_t probe(const IdDictionary *dictionary, size_t index, uint32_t hash)
{
    while (dictionary->slots[index].hash != hash && dictionary->slots[index].record)
        index = next_slot(dictionary, index);
    return index;
}

static IdRecord *keep_record(Host *host, IdDictionary *dictionary, const IdRecord *given,
                             Vertex number)
{
    size_t bytes = id_record_words(given->size) * sizeof(uint64_t);

    if (bytes > dictionary->arena_left) {
        dictionary->arena_left = greater(bytes, lesser(dictionary->arena_total, HOST_SLAB_BYTES));
        dictionary->arena = host_array(host, dictionary->arena_left, 1);
        dictionary->arena_total += dictionary->arena_left;
    }

    IdRecord *record = memcpy(dictionary->arena, given, bytes);

    dictionary->arena += bytes;
    dictionary->arena_left -= bytes;
    record->number = number;
    /* NOLINTNEXTLINE(bugprone-sizeof-expression): it is an array of pointers */
    HOST_RESERVE(host, dictionary->records, dictionary->record_capacity, (size_t)number + 1);
    dictionary->records[number] = record;
    return record;
}

static void grow(Host *host, IdDictionary *dictionary)
{
    IdSlot *old_slots = dictionary->slots;
    size_t old_count = old_slots ? (size_t)1 << dictionary->slot_bits : 0;

    dictionary->slot_bits = old_slots ? dictionary->slot_bits + 1 : FIRST_SLOT_BITS;
    dictionary->slots = HOST_ARRAY(host, IdSlot, (size_t)1 << dictionary->slot_bits);
    FOR_RANGE (host, i, 0, old_count) {
        size_t index = home_of(dictionary, old_slots[i].hash);

        if (!old_slots[i].record)
            continue;
        while (dictionary->slots[index].record)
            index = next_slot(dictionary, index);
        dictionary->slots[index] = old_slots[i];
    }
    host_free(host, old_slots);
}

/* Of equal spellings, such as 1.0 and 1.00, the least is kept, whichever came first. */
static bool is_lesser_spelling(const IdRecord *a, const IdRecord *b)
{
    return a->size < b->size || (a->size == b->size && memcmp(a->image, b->image, a->size) < 0);
}

static Vertex number_record(Host *host, IdDictionary *dictionary, const IdRecord *record)
{
    uint32_t hash = record->hash;
    size_t index = probe(dictionary, home_of(dictionary, hash), hash);

    for (; dictionary->slots[index].record;
         index = probe(dictionary, next_slot(dictionary, index), hash)) {
        const IdRecord *known = dictionary->slots[index].record;

        if (ids_are_equal(dictionary->equality, known, record)) {
            if (is_lesser_spelling(record, known))
                dictionary->slots[index].record =
                    keep_record(host, dictionary, record, known->number);
            return known->number;
        }

        /* A type's own hash may be equal for any number of ids. */
        host_work(host, 16);
    }
    if (dictionary->count == MAX_VERTICES)
        host_fail(host, HOST_TOO_MANY_VERTICES);

    Vertex number = (Vertex)dictionary->count++;

    dictionary->slots[index] = (IdSlot){keep_record(host, dictionary, record, number), hash};
    if (dictionary->count * 8 > (size_t)5 << dictionary->slot_bits)
        grow(host, dictionary);
    return number;
}

PREFETCHER prefetch_home(const IdDictionary *dictionary, const IdRecord *record)
{
    const char *home = (const char *)&dictionary->slots[home_of(dictionary, record->hash)];

    __builtin_prefetch(home);
    __builtin_prefetch(home + 2 * sizeof(IdSlot) - 1);
}

/* Prefetches and returns the first known record with the same hash, or NULL. */
static inline const IdRecord *fetch_guess(const IdDictionary *dictionary, const IdRecord *record)
{
    size_t index = probe(dictionary, home_of(dictionary, record->hash), record->hash);
    const IdRecord *guess = dictionary->slots[index].record;

    if (guess) {
        __builtin_prefetch(guess);
        __builtin_prefetch((const char *)guess->image + record->size - 1);
    }
    return guess;
}

/* A pipeline: an id's slot is fetched, some ids later its record, and later again it is used. */
void id_dictionary_number(Host *host, IdDictionary *dictionary, const IdBatch *batch,
                          Vertex *numbers, size_t count)
{
    const IdRecord *lead = (const IdRecord *)batch->words;
    const IdRecord *middle = lead;
    const IdRecord *last = lead;
    const IdRecord *guesses[PREFETCH_DISTANCE];

    if (!dictionary->slots)
        grow(host, dictionary);
    for (size_t i = 0; i < count + 2 * PREFETCH_DISTANCE; i++) {
        const IdRecord **guess = &guesses[i % PREFETCH_DISTANCE];

        if (i >= 2 * PREFETCH_DISTANCE) {
            *numbers++ = *guess && id_records_match(*guess, last)
                             ? (*guess)->number
                             : number_record(host, dictionary, last);
            last = id_record_next(last);
        }
        if (i >= PREFETCH_DISTANCE && i < count + PREFETCH_DISTANCE) {
            *guess = fetch_guess(dictionary, middle);
            middle = id_record_next(middle);
        }
        if (i < count) {
            prefetch_home(dictionary, lead);
            lead = id_record_next(lead);
        }
    }
    host_work(host, batch->word_count);
}

IdRecord **id_dictionary_finish(Host *host, IdDictionary *dictionary)
{
    host_free(host, dictionary->slots);
    return dictionary->records;
}
