/* pcon_local. */
#include "pg/server.h"

#include "cluster/diffusion/crd.h"
#include "pg/call/call.h"

typedef enum LocalMethod {
    PPR,
    HEAT_KERNEL,
    NIBBLE,
    CRD
} LocalMethod;

enum {
    SEEDS,
    METHOD,
    ALPHA,
    EPSILON,
    TIME,
    STEPS,
    EDGE_CAPACITY,
    HEIGHT,
    GROWTH,
    ROUNDS,
    OWN_COUNT
};

static const char *const METHOD_NAMES[] = {"ppr", "heat_kernel", "nibble", "crd", NULL};

static const struct {
    const char *name;
    unsigned methods; /* a bit for each that takes it */
} PARAMETERS[OWN_COUNT] = {
    [ALPHA] = {"alpha", 1 << PPR},
    [EPSILON] = {"epsilon", 1 << PPR | 1 << HEAT_KERNEL | 1 << NIBBLE},
    [TIME] = {"t", 1 << HEAT_KERNEL},
    [STEPS] = {"steps", 1 << NIBBLE},
    [EDGE_CAPACITY] = {"u", 1 << CRD},
    [HEIGHT] = {"h", 1 << CRD},
    [GROWTH] = {"w", 1 << CRD},
    [ROUNDS] = {"rounds", 1 << CRD},
};

typedef struct LocalOptions {
    LocalMethod method;
    double alpha;
    double epsilon; /* 0 for one over the number of edges */
    double t;
    size_t steps;
    CrdOptions crd;
} LocalOptions;

static double number(const Call *call, int index, NumberRange range, double fallback)
{
    return number_argument(&call->own[index], PARAMETERS[index].name, range, fallback);
}

static size_t count(const Call *call, int index, size_t fallback)
{
    return count_argument(&call->own[index], PARAMETERS[index].name, fallback);
}

static LocalOptions parse_options(const Call *call)
{
    LocalMethod method = choice_argument(&call->own[METHOD], "method", METHOD_NAMES);

    for (int i = ALPHA; i < OWN_COUNT; i++) {
        if (!(PARAMETERS[i].methods & 1U << method))
            reject_foreign_argument(&call->own[i], PARAMETERS[i].name, METHOD_NAMES[method]);
    }
    return (LocalOptions){.method = method,
                          .alpha = number(call, ALPHA, STRICTLY_BETWEEN(0, 1), 0.01),
                          .epsilon = number(call, EPSILON, STRICTLY_BETWEEN(0, 1), 0),
                          .t = number(call, TIME, ABOVE(0), 10),
                          .steps = count(call, STEPS, 30),
                          .crd = {.edge_capacity = number(call, EDGE_CAPACITY, ABOVE(0), 3),
                                  .height = count(call, HEIGHT, 10),
                                  .growth = number(call, GROWTH, ABOVE(1), 2),
                                  .rounds = count(call, ROUNDS, 20)}};
}

static Cluster run_method(Diffusion *diffusion, LocalOptions options)
{
    double epsilon =
        options.epsilon > 0 ? options.epsilon : 2 / (double)graph_arc_count(diffusion->graph);

    switch (options.method) {
    case PPR:
        diffuse_pagerank(diffusion, options.alpha, epsilon);
        break;
    case HEAT_KERNEL:
        diffuse_heat(diffusion, options.t, epsilon);
        break;
    case NIBBLE:
        diffuse_truncated_walk(diffusion, options.steps, epsilon);
        break;
    case CRD:
        return crd_cluster(diffusion, options.crd);
    }
    return diffusion_sweep(diffusion);
}

GRAPH_FUNCTION(pcon_local, OWN_COUNT, "vf")
{
    LocalOptions options = parse_options(call);

    if (!call_load(call))
        return NO_VALUE;

    Cluster seeds = call_proper_cluster_argument(call, SEEDS, "seed");
    Diffusion diffusion = diffusion_create(call->host, call->graph, seeds);
    Cluster cluster = run_method(&diffusion, options);

    diffusion_free(&diffusion);
    cluster_free(call->host, &seeds);
    return call_return_cluster(call, cluster);
}
