/*
 * Exact ranks for the degree ratios k/d of an unweighted graph. Ranking every distinct degree could
 * take as much memory as the graph, so the table takes them from the smallest up to a budget. The
 * few vertices above that are hubs, and are compared by ratio_key instead.
 */
#ifndef PCON_RATIO_TABLE_H
#define PCON_RATIO_TABLE_H

#include "graph/graph.h"

typedef struct RatioTable {
    size_t max_degree; /* larger degrees are hubs */
    uint32_t *bases;   /* by degree */
    uint32_t *ranks;   /* k/d has the rank ranks[bases[d] + k], for k < d */
    uint64_t *keys;    /* by rank */
    size_t rank_count;
} RatioTable;

/* floor(2^64 k/d) for k < d < 2^32. Two such fractions that differ are over 2^-64 apart. */
static inline uint64_t ratio_key(uint32_t k, uint32_t d)
{
    uint64_t scaled = (uint64_t)k << 32;

    return (scaled / d) << 32 | ((scaled % d) << 32) / d;
}

/* Whether ratio_key(k, d) < key, without a division. */
static inline bool ratio_key_is_below(uint32_t k, uint32_t d, uint64_t key)
{
    return (unsigned __int128)k << 64 < (unsigned __int128)key * d;
}

RatioTable ratio_table_create(Host *host, const Graph *graph, size_t largest_degree);
void ratio_table_free(Host *host, RatioTable *table);

#endif
