/* Capacity releasing diffusion (Wang, Fountoulakis, Henzinger, Mahoney and Rao 2017). */
#ifndef PCON_CRD_H
#define PCON_CRD_H

#include "cluster/diffusion/diffusion.h"

typedef struct CrdOptions {
    double edge_capacity; /* U: the most that an edge carries in a round, for each unit of weight */
    size_t height;        /* h: the highest label */
    double growth;        /* w: multiplies the mass each round, and bounds it over degree */
    size_t rounds;
} CrdOptions;

/* The best set with all the seeds that a sweep after any round finds. */
Cluster crd_cluster(Diffusion *diffusion, CrdOptions options);

#endif
