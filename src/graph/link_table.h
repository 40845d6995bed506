/*
 * Adds up weights by label, like a Tally, but in a hash table of the size of one neighbourhood. So
 * it stays in the cache, and each of many threads can have one.
 */
#ifndef PCON_LINK_TABLE_H
#define PCON_LINK_TABLE_H

#include "graph/graph.h"

/* So sparse that a second probe, whose branch cannot be predicted, is rare. */
#define LEAST_LINK_BITS 10
#define SLOTS_PER_LINK 2

typedef struct Link {
    double weight;
    Vertex label_plus_one; /* 0 in an empty slot */
} Link;

typedef struct LinkTable {
    Link *slots;
    uint32_t *listed; /* the slots in use, in order of first sight */
    size_t slot_capacity;
    size_t listed_capacity;
    size_t count;
    int bits;
} LinkTable;

/* For at most so many labels. The table must be empty. Counts no work, as lanes require. */
static inline void link_table_prepare(Host *host, LinkTable *table, size_t most_labels)
{
    table->bits = LEAST_LINK_BITS;
    while ((size_t)1 << table->bits < SLOTS_PER_LINK * most_labels)
        table->bits++;
    HOST_RESERVE(host, table->slots, table->slot_capacity, (size_t)1 << table->bits);
    HOST_RESERVE(host, table->listed, table->listed_capacity, most_labels + 1);
}

/* The label's slot, or the empty one that it would take. */
static inline size_t link_table_find(const LinkTable *table, Vertex label)
{
    size_t slot = (label * UINT64_C(0x9e3779b97f4a7c15)) >> (64 - table->bits);

    /* The product is 0 for an empty slot and for the label's own, and makes one branch of both. */
    while ((uint64_t)table->slots[slot].label_plus_one *
               (table->slots[slot].label_plus_one ^ (label + 1)) !=
           0)
        slot = (slot + 1) & (((size_t)1 << table->bits) - 1);
    return slot;
}

/* Returns the sum so far. */
static inline double link_table_add(LinkTable *table, Vertex label, double weight)
{
    size_t slot = link_table_find(table, label);

    table->listed[table->count] = (uint32_t)slot;
    table->count += table->slots[slot].label_plus_one == 0;
    table->slots[slot].label_plus_one = label + 1;
    return table->slots[slot].weight += weight;
}

/* Reads the i-th link and clears it. Take them all, then set the count to 0. */
static inline Vertex link_table_take(LinkTable *table, size_t i, double *weight)
{
    Link *link = &table->slots[table->listed[i]];
    Vertex label = link->label_plus_one - 1;

    *weight = link->weight;
    link->weight = 0;
    link->label_plus_one = 0;
    return label;
}

static inline void link_table_free(Host *host, LinkTable *table)
{
    host_free(host, table->slots);
    host_free(host, table->listed);
}

#endif
