/* Normalised mutual information of two labellings, from a stream of label pairs. */
#ifndef PCON_NMI_H
#define PCON_NMI_H

#include "load/integer_map.h"

typedef struct Histogram {
    uint64_t *counts;
    size_t capacity;
} Histogram;

typedef struct Contingency {
    Host *host;
    IntegerMap pairs;
    Histogram first;
    Histogram second;
    Histogram joint;
    uint64_t total;
} Contingency;

Contingency contingency_create(Host *host, uint64_t salt);

/* Each labelling numbers its labels from 0. */
void contingency_add(Contingency *table, uint32_t first, uint32_t second);

/* Over the arithmetic mean of the entropies; 1 if both labellings are a single cluster. */
double contingency_nmi(const Contingency *table);

#endif
