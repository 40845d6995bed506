/*
 * Mass that spreads from seeds. It is held only for the vertices that it reaches, so a diffusion
 * costs what it touches. A total of 1 starts on the seeds, in proportion to their degrees.
 *
 * Thresholds of "epsilon times degree" measure degree in mean edge weights, so that the unit of the
 * weights does not matter.
 */
#ifndef PCON_DIFFUSION_H
#define PCON_DIFFUSION_H

#include "cluster/cluster.h"
#include "graph/vertex_set.h"

typedef struct Mass {
    double degree;  /* in mean edge weights */
    double settled; /* the method's answer */
    double moving;
    double arriving; /* what moves in the next step */
} Mass;

typedef struct Diffusion {
    Host *host;
    Graph *graph;
    VertexSet touched; /* the seeds come first */
    Mass *masses;      /* by place in `touched` */
    size_t capacity;
    size_t seed_count;
    double seed_degree; /* of all seeds */
    double mean_weight;
} Diffusion;

Diffusion diffusion_create(Host *host, Graph *graph, Cluster seeds);
void diffusion_free(Diffusion *diffusion);
uint32_t diffusion_add(Diffusion *diffusion, Vertex v);

/* The place of v. Adding a vertex may move `masses`. */
static inline uint32_t diffusion_touch(Diffusion *diffusion, Vertex v)
{
    uint32_t place = vertex_set_place(&diffusion->touched, v);

    return place != NO_VERTEX ? place : diffusion_add(diffusion, v);
}

/* Adds `amount` to the arriving mass of the neighbours, in proportion to the edges' weights. */
void diffusion_spread(Diffusion *diffusion, size_t place, double amount);

/* Sweeps the settled mass over degree, downwards, and returns the best set with all the seeds. */
Cluster diffusion_sweep(Diffusion *diffusion);

/*
 * Personalised PageRank by pushes (Andersen, Chung and Lang 2006), for a walk that stops with
 * probability alpha. It falls short of the true value by less than epsilon times the degree.
 */
void diffuse_pagerank(Diffusion *diffusion, double alpha, double epsilon);

/* The heat kernel at time t (Kloster and Gleich 2014), with the same bound. */
void diffuse_heat(Diffusion *diffusion, double t, double epsilon);

/*
 * The lazy walk that drops entries below epsilon times the degree (Spielman and Teng 2004), after
 * `steps` steps, or the last step that left anything.
 */
void diffuse_truncated_walk(Diffusion *diffusion, size_t steps, double epsilon);

#endif
