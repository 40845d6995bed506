/* Eigenvalues are held to SciPy's in test/python. Here the residual is recomputed. */
#include "cluster/spectral/spectral.h"
#include "dense.h"

TEST(the_fiedler_vector_solves_its_equation_and_meets_cheegers_bound)
{
    for (int trial = 0; trial < 600; trial++) {
        Dense dense = dense_random(random, 40, trial % WEIGHT_KINDS, true);
        Graph graph = dense_to_graph(host, &dense);
        Fiedler fiedler = fiedler_exact(host, &graph, 1e-8, 1000);
        double squares = 0;
        double mean = 0;

        FOR_MEMBERS (v, all_of(&dense)) {
            double degree = dense_degree(&dense, v, all_of(&dense));
            double residual = (1 - fiedler.value) * degree * fiedler.vector[v];

            FOR_MEMBERS (u, all_of(&dense))
                residual -= dense.weights[v][u] * fiedler.vector[u];
            squares += residual * residual / degree;
            mean += degree * fiedler.vector[v];
        }
        CHECK(fiedler.converged && sqrt(squares) < 1e-7);
        CHECK(fabs(mean) < 1e-9 * sqrt(graph_total_volume(&graph)));
        host_free(host, fiedler.vector);

        for (SpectralMethod method = SPECTRAL_EXACT; method <= SPECTRAL_POWER; method++) {
            SpectralOptions options = {method, method == SPECTRAL_EXACT ? 1e-6 : 0.2, 1000};
            Cluster cluster = spectral_cluster(host, &graph, options, &fiedler);
            double conductance = dense_conductance(&dense, check_cluster(&dense, cluster));

            CHECK(conductance <= sqrt(2 * (fabs(fiedler.value) + 1e-12)));
            cluster_free(host, &cluster);
        }
        graph_free(host, &graph);
    }
}
