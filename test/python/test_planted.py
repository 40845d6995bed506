"""Recovery of planted structure, and ids that last."""
import networkx as nx
import numpy as np
import pytest

from support import generators, scores


@pytest.mark.parametrize("background", [generators.erdos_renyi, generators.power_law])
def test_top_recovers_planted_groups(db, background):
    sizes = np.geomspace(10, 190, 20).astype(int).tolist()
    edges, groups = generators.planted_groups(background(1_000_000), sizes)
    db.load("edges", edges)
    found = db.run("SELECT vertex, cluster FROM pcon_top('edges', 20, 10, 200, effort => 1)")
    assert scores.mean_f1(dict(found), groups) >= 0.95


def test_top_keeps_apart_two_groups_that_share_an_edge(db):
    cliques = [(a + first, b + first) for first in (5000, 6000)
               for a in range(20) for b in range(a)]
    leaks = [(first + i, 7 * i + first // 100) for first in (5000, 6000) for i in range(10)]
    db.load("edges", np.vstack([generators.erdos_renyi(20_000), cliques, leaks, [(5019, 6019)]]))
    assert db.run("SELECT cluster, count(*) FROM pcon_top('edges', 2, 10, 200) "
                  "GROUP BY 1 ORDER BY 1") == [(5000, 20), (6000, 20)]


@pytest.mark.parametrize("mixing", [0.1, 0.5])
def test_partition_recovers_lfr_communities(db, mixing):
    edges, labels = generators.lfr(20_000, mixing)
    db.load("edges", edges)
    found = dict(db.run("SELECT vertex, cluster FROM pcon_partition('edges')"))
    assert scores.nmi(found, labels) >= 0.97


def test_ids_survive_a_change_of_one_edge_in_a_hundred(db):
    edges, _ = generators.lfr(20_000, 0.3)
    db.load("edges", edges)
    db.run("CREATE TABLE old AS SELECT ~cluster AS cluster, vertex FROM pcon_partition('edges')")
    db.load("edges", generators.rewired(edges, 0.01))
    db.run("CREATE TABLE new AS SELECT * FROM pcon_partition('edges', previous => 'old')")
    assert db.value("SELECT avg((old.cluster = new.cluster)::int) "
                    "FROM old JOIN new USING (vertex)") >= 0.99
    assert db.value("SELECT count(DISTINCT cluster) FROM new") == db.value(
        "SELECT count(DISTINCT cluster) FROM pcon_partition('edges')")


@pytest.mark.parametrize("seed", range(4))
def test_best_joins_heavy_edges_that_lie_apart(db, seed):
    """Shortest paths between three of them bound the optimum."""
    graph = nx.powerlaw_cluster_graph(20_000, 4, 0.5, seed)
    rng = np.random.default_rng(seed)
    nx.set_edge_attributes(graph, {edge: 1 + rng.pareto(2) for edge in graph.edges}, "weight")
    heavy = [(v, max(graph[v])) for v in range(12_000, 20_000, 1000)]
    graph.add_edges_from(heavy, weight=100_000)
    joined = {v for edge in heavy[:3] for end in edge for v in nx.shortest_path(
        graph, heavy[0][0], end, weight=lambda a, b, _: graph.degree(b))}
    weights = np.array([weight for _, _, weight in graph.edges(data="weight")])
    db.load("edges", np.array(graph.edges), weights)
    _, found = db.cluster("pcon_best('edges', weight => 'w', min_size => %s, max_size => 40)",
                          len(joined))
    assert found <= nx.conductance(graph, joined, weight="weight")


def test_best_goes_on_until_it_meets_tight_limits(db):
    club = nx.karate_club_graph()
    db.load("edges", np.array(club.edges) + 1)
    members, _ = db.cluster("pcon_best('edges', min_size => 20)")
    inside = club.subgraph(np.array(members) - 1)
    assert len(inside) >= 20 and nx.is_connected(inside)
    assert nx.volume(club, inside) <= club.number_of_edges()
