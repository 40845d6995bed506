/* pcon_local. */
#include "pg/server.h"

#include "cluster/diffusion/crd.h"
#include "pg/call/unit_graph.h"
#include "pg/call/vertex_arguments.h"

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

static const Signature SIGNATURE = {
    .arguments = {[SEEDS] = {"seeds", VERTEX_ARRAY_TYPE},
                  [METHOD] = {"method", TEXTOID},
                  [ALPHA] = {"alpha", FLOAT8OID},
                  [EPSILON] = {"epsilon", FLOAT8OID},
                  [TIME] = {"t", FLOAT8OID},
                  [STEPS] = {"steps", INT4OID},
                  [EDGE_CAPACITY] = {"u", FLOAT8OID},
                  [HEIGHT] = {"h", INT4OID},
                  [GROWTH] = {"w", FLOAT8OID},
                  [ROUNDS] = {"rounds", INT4OID}},
    .columns = ONE_CLUSTER_COLUMNS,
};

/* A bit for each method that takes the argument. */
static const unsigned METHODS_TAKING[OWN_COUNT] = {
    [ALPHA] = 1 << PPR,         [EPSILON] = 1 << PPR | 1 << HEAT_KERNEL | 1 << NIBBLE,
    [TIME] = 1 << HEAT_KERNEL,  [STEPS] = 1 << NIBBLE,
    [EDGE_CAPACITY] = 1 << CRD, [HEIGHT] = 1 << CRD,
    [GROWTH] = 1 << CRD,        [ROUNDS] = 1 << CRD,
};

typedef struct LocalOptions {
    LocalMethod method;
    double alpha;
    double epsilon; /* 0 for one over the number of edges */
    double t;
    size_t steps;
    CrdOptions crd;
} LocalOptions;

static LocalOptions parse_options(const Argument *arguments)
{
    LocalMethod method = choice_argument(arguments[METHOD], METHOD_NAMES);

    for (int i = ALPHA; i < OWN_COUNT; i++) {
        if (!(METHODS_TAKING[i] & 1U << method))
            reject_foreign_argument(arguments[i], METHOD_NAMES[method]);
    }
    return (LocalOptions){
        .method = method,
        .alpha = number_argument(arguments[ALPHA], STRICTLY_BETWEEN(0, 1), 0.01),
        .epsilon = number_argument(arguments[EPSILON], STRICTLY_BETWEEN(0, 1), 0),
        .t = number_argument(arguments[TIME], ABOVE(0), 10),
        .steps = count_argument(arguments[STEPS], 30),
        .crd = {.edge_capacity = number_argument(arguments[EDGE_CAPACITY], ABOVE(0), 3),
                .height = count_argument(arguments[HEIGHT], 10),
                .growth = number_argument(arguments[GROWTH], ABOVE(1), 2),
                .rounds = count_argument(arguments[ROUNDS], 20)}};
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

GRAPH_FUNCTION(pcon_local, SIGNATURE)
{
    LocalOptions options = parse_options(call->arguments);

    if (!call_load(call))
        return NO_VALUE;

    Graph *graph = call_unit_graph(call);
    Cluster seeds = call_measure_on(
        call, graph, call_proper_cluster_argument(call, call->arguments[SEEDS], "seed"));
    Diffusion diffusion = diffusion_create(call->host, graph, seeds);
    Cluster cluster = run_method(&diffusion, options);

    diffusion_free(&diffusion);
    cluster_free(call->host, &seeds);
    return call_return_cluster(call, call_measure_on(call, call->graph, cluster));
}
