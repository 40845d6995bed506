#include "load/id_dictionary.h"

#include "base/bytes.h"

#define GROUP_SLOTS 5
#define MAX_MEAN_LOAD 3
#define STEP_IDS 256

/*
 * One cache line, whose hashes are compared at once: probing slot by slot would mispredict on most
 * ids. A full group overflows into the next.
 */
typedef struct IdGroup {
    uint32_t hashes[GROUP_SLOTS];
    uint32_t count;
    IdRecord *records[GROUP_SLOTS];
} IdGroup;

/* By the hash's high bits, so that doubling reads and writes in order. */
static inline IdGroup *home_of(const IdDictionary *dictionary, uint32_t hash)
{
    return &dictionary->groups[hash * dictionary->group_count >> 32];
}

static inline IdGroup *next_group(Host *host, const IdDictionary *dictionary, IdGroup *group)
{
    host_work(host, 1);
    return group + 1 < dictionary->groups + dictionary->group_count ? group + 1
                                                                    : dictionary->groups;
}

/* A bit for each used slot with this hash. */
static inline unsigned matching_slots(const IdGroup *group, uint32_t hash)
{
    unsigned slots = 0;

#pragma GCC unroll 5
    for (int slot = 0; slot < GROUP_SLOTS; slot++)
        slots |= (unsigned)(group->hashes[slot] == hash) << slot;
    return slots & ((1U << group->count) - 1);
}

static inline void insert(Host *host, IdDictionary *dictionary, uint32_t hash, IdRecord *record)
{
    IdGroup *group = home_of(dictionary, hash);

    while (group->count == GROUP_SLOTS)
        group = next_group(host, dictionary, group);
    group->hashes[group->count] = hash;
    group->records[group->count++] = record;
}

static IdRecord *keep_record(Host *host, IdDictionary *dictionary, const IdRecord *given,
                             Vertex number)
{
    size_t bytes = id_record_words(given->size) * sizeof(uint64_t);

    if (bytes > dictionary->arena_left) {
        dictionary->arena_left = host_slab_bytes(dictionary->arena_total, bytes);
        dictionary->arena = host_array(host, dictionary->arena_left, 1);
        dictionary->arena_total += dictionary->arena_left;
    }

    IdRecord *record = (IdRecord *)dictionary->arena;

    copy_bytes(record, given, bytes);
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
    IdGroup *old_groups = dictionary->groups;
    size_t old_count = dictionary->group_count;

    dictionary->group_count = greater(2 * old_count, 1);
    dictionary->groups = HOST_ARRAY(host, IdGroup, dictionary->group_count);
    FOR_RANGE (host, i, 0, old_count) {
        for (uint32_t slot = 0; slot < old_groups[i].count; slot++)
            insert(host, dictionary, old_groups[i].hashes[slot], old_groups[i].records[slot]);
    }
    host_free(host, old_groups);
}

/* Of equal spellings, such as 1.0 and 1.00, the least is kept, whichever came first. */
static bool is_lesser_spelling(const IdRecord *a, const IdRecord *b)
{
    return a->size < b->size || (a->size == b->size && memcmp(a->image, b->image, a->size) < 0);
}

/* The slot of an equal id, or NULL. */
static inline IdRecord **find(Host *host, const IdDictionary *dictionary, const IdRecord *record)
{
    for (IdGroup *group = home_of(dictionary, record->hash);;
         group = next_group(host, dictionary, group)) {
        for (unsigned slots = matching_slots(group, record->hash); slots != 0; slots &= slots - 1) {
            IdRecord **slot = &group->records[__builtin_ctz(slots)];

            if (ids_are_equal(dictionary->equality, *slot, record))
                return slot;

            /* A type's own hash may be equal for any number of ids. */
            host_work(host, 16);
        }
        if (group->count < GROUP_SLOTS)
            return NULL;
    }
}

__attribute__((noinline)) static Vertex number_record(Host *host, IdDictionary *dictionary,
                                                      const IdRecord *record)
{
    IdRecord **slot = find(host, dictionary, record);

    if (slot) {
        if (dictionary->equality.test && is_lesser_spelling(record, *slot))
            *slot = keep_record(host, dictionary, record, (*slot)->number);
        return (*slot)->number;
    }
    if (dictionary->count == MAX_VERTICES)
        host_fail(host, HOST_TOO_MANY_VERTICES);

    Vertex number = (Vertex)dictionary->count++;

    insert(host, dictionary, record->hash, keep_record(host, dictionary, record, number));
    if (dictionary->count > MAX_MEAN_LOAD * dictionary->group_count)
        grow(host, dictionary);
    return number;
}

/* What is most likely the id's record. It may be another, or NULL. */
static inline const IdRecord *guess_record(const IdGroup *group, uint32_t hash)
{
    size_t slot = 0;

#pragma GCC unroll 4
    for (size_t other = 1; other < GROUP_SLOTS; other++)
        slot += other * (group->hashes[other] == hash);
    return group->records[lesser(slot, GROUP_SLOTS - 1)];
}

/*
 * Returns the record after the last. A prefetch that misses the TLB holds up all behind it, so each
 * kind has a short loop of its own, in which many wait together.
 */
static const IdRecord *number_some(Host *host, IdDictionary *dictionary, const IdRecord *next,
                                   Vertex *numbers, size_t count)
{
    const IdRecord *records[STEP_IDS];
    const IdGroup *homes[STEP_IDS];
    const IdRecord *guesses[STEP_IDS];

    for (size_t i = 0; i < count; i++, next = id_record_next(next)) {
        records[i] = next;
        homes[i] = home_of(dictionary, next->hash);
        __builtin_prefetch(homes[i]);
    }
    for (size_t i = 0; i < count; i++)
        guesses[i] = guess_record(homes[i], records[i]->hash);
    for (size_t i = 0; i < count; i++) {
        __builtin_prefetch(guesses[i]);
        __builtin_prefetch(
            (const void *)((uintptr_t)guesses[i] + sizeof(IdRecord) + records[i]->size - 1));
    }
    for (size_t i = 0; i < count; i++)
        numbers[i] = guesses[i] && id_records_match(guesses[i], records[i])
                         ? guesses[i]->number
                         : number_record(host, dictionary, records[i]);
    return next;
}

void id_dictionary_number(Host *host, IdDictionary *dictionary, const IdBatch *batch,
                          Vertex *numbers, size_t count)
{
    const IdRecord *next = (const IdRecord *)batch->words;

    if (dictionary->group_count == 0)
        grow(host, dictionary);
    for (size_t done = 0; done < count; done += STEP_IDS)
        next = number_some(host, dictionary, next, &numbers[done], lesser(count - done, STEP_IDS));
    host_work(host, batch->word_count);
}

IdRecord **id_dictionary_finish(Host *host, IdDictionary *dictionary)
{
    host_free(host, dictionary->groups);
    return dictionary->records;
}
