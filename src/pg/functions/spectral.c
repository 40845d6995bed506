/* pcon_spectral. */
#include "pg/server.h"

#include "cluster/spectral/spectral.h"
#include "pg/call/unit_graph.h"

#define EXACT_TOLERANCE 1e-4
#define POWER_TOLERANCE 0.1
#define EXACT_ITERATIONS 1000

enum {
    METHOD,
    TOLERANCE,
    MAX_ITERATIONS
};

static const Signature SIGNATURE = {
    .arguments = {[METHOD] = {"method", TEXTOID},
                  [TOLERANCE] = {"tolerance", FLOAT8OID},
                  [MAX_ITERATIONS] = {"max_iterations", INT4OID}},
    .columns = ONE_CLUSTER_COLUMNS,
};

GRAPH_FUNCTION(pcon_spectral, SIGNATURE)
{
    static const char *const methods[] = {
        [SPECTRAL_EXACT] = "exact", [SPECTRAL_POWER] = "power", NULL};
    SpectralOptions options = {.method = choice_argument(call->arguments[METHOD], methods)};
    Fiedler report;

    options.tolerance =
        number_argument(call->arguments[TOLERANCE], STRICTLY_BETWEEN(0, 1),
                        options.method == SPECTRAL_EXACT ? EXACT_TOLERANCE : POWER_TOLERANCE);

    /* The power method's tolerance fixes its count of steps, so it needs no other bound. */
    options.max_iterations =
        count_argument(call->arguments[MAX_ITERATIONS],
                       options.method == SPECTRAL_EXACT ? EXACT_ITERATIONS : PG_INT32_MAX);
    if (!call_load(call))
        return NO_VALUE;

    Cluster cluster = spectral_cluster(call->host, call_unit_graph(call), options, &report);

    ereport(DEBUG1, errmsg("pcon: eigenvalue %.10g, residual %.3g, after %zu iterations",
                           report.value, report.residual, report.iterations));
    if (!report.converged)
        ereport(WARNING,
                errmsg("the eigenvector stopped short of its tolerance after %zu iterations, with "
                       "residual %.3g",
                       report.iterations, report.residual),
                errdetail("The result is the best cut along it. The eigenvalue is at most %.6g.",
                          report.value),
                errhint("Raise max_iterations or tolerance."));
    return call_return_cluster(call, call_measure_on(call, call->graph, cluster));
}
