/* SC and ASC: a sweep along the Fiedler vector. */
#ifndef PCON_SPECTRAL_H
#define PCON_SPECTRAL_H

#include "cluster/cluster.h"
#include "cluster/spectral/fiedler.h"

typedef enum SpectralMethod {
    SPECTRAL_EXACT,
    SPECTRAL_POWER
} SpectralMethod;

typedef struct SpectralOptions {
    SpectralMethod method;
    double tolerance;
    size_t max_iterations;
} SpectralOptions;

/* `report` gets all but the vector. */
Cluster spectral_cluster(Host *host, Graph *graph, SpectralOptions options, Fiedler *report);

#endif
