"""pcon_partition and pcon_tree: quality, the dial, warm starts, speed and memory."""
import functools
import random
import statistics
from typing import Callable, Mapping

import numpy as np

from bench import peers
from bench.safety import peak_of
from bench.testbed import Run, Testbed, available, print_header, print_row, seconds, summary
from support import generators, planted, real_graphs, scores
from support.real_graphs import KNOWN

Score = Callable[[Mapping[int, int]], float]

LABELLED = {"email-Eu-core": "email-Eu-core-department-labels.txt", "football": "football.clusters",
            "polbooks": "polbooks.clusters", "karate": "karate.clusters"}
MOST_VERTICES_FOR_REPEATS = 10_000
NIGHTS = 10

# The phases that only read a table.
LOAD_PHASES = {"read", "ids", "build", "components", "clusters"}

GENERATED: dict[str, Callable[[], np.ndarray]] = {
    "LFR, 1M edges": lambda: generators.lfr(100_000, 0.3)[0],
    "2,000 groups, 2M edges": lambda: planted.nested([2000], 100, [6, 14])[0],
    "Holme-Kim, 1M edges": lambda: generators.holme_kim(10**6),
    "power law, 1M edges": lambda: generators.power_law(10**6),
    "LFR, 10M edges": lambda: generators.lfr(1_000_000, 0.3)[0],
}
NESTED: list[tuple[list[int], int, list[float]]] = [
    ([8, 8], 50, [1, 4, 12]), ([100, 20], 50, [1, 4, 14]), ([10, 10, 10], 40, [0.5, 1.5, 4, 14])]
MILLION_EDGES = ("com-DBLP", *list(GENERATED)[:-1])


def table_of(testbed: Testbed, name: str) -> str:
    return testbed.table(name, GENERATED[name]) if name in GENERATED else testbed.named(name)


def less_load(run: Run) -> float:
    return run.seconds - sum(took for phase, took, _ in run.phases if phase in LOAD_PHASES) / 1000


def search_seconds(run: Run) -> float:
    return sum(took for phase, took, _ in run.phases if phase == "partition") / 1000


def clusters_of(testbed: Testbed, arguments: str) -> dict[int, int]:
    return dict(testbed.db.run(f"SELECT vertex, cluster FROM pcon_partition({arguments})"))


def nmi_with(labels: np.ndarray) -> Score:
    return lambda found: scores.nmi(
        {v: cluster for v, cluster in found.items() if v < len(labels)}, dict(enumerate(labels)))


def compare(testbed: Testbed, name: str, table: str, measure: str, score: Score) -> None:
    """On a small or public graph Leiden's figures are medians of 9 runs; Infomap's on a small."""
    ids, matrix = peers.export(testbed.db, table, False)
    small = len(ids) <= MOST_VERTICES_FOR_REPEATS
    call = summary(f"pcon_partition('{table}')")

    def median_score(labellings: list[np.ndarray]) -> str:
        each = [score(dict(zip(ids.tolist(), labels))) for labels in labellings]
        return f"{statistics.median(each):.3f}" if each else ""

    random.seed(1)
    turns = [(*peers.leiden(matrix), *testbed.time(call, repeats=3))
             for _ in range(9 if small or name in KNOWN else 1)]
    infomap = [peers.as_igraph(matrix).community_infomap(trials=3).membership
               for _ in range(9 * small)]
    speed_ups = (statistics.median(took / ours.seconds for _, took, ours in turns),
                 statistics.median(took / less_load(ours) for _, took, ours in turns))
    print_row(name, measure, f"{score(clusters_of(testbed, repr(table))):.3f}",
              median_score([labels for labels, _, _ in turns]), median_score(infomap),
              *["" if small else f"{speed_up:.1f}" for speed_up in speed_ups])


def against_peers(testbed: Testbed) -> None:
    print_header("graph", "score", "pcon_partition", "Leiden", "Infomap", "Leiden's time over ours",
                 "over ours less the load")
    for name in available(*LABELLED):
        labels = {vertex: label for vertex, label in real_graphs.rows_of(LABELLED[name])}
        compare(testbed, name, testbed.named(name), "NMI",
                functools.partial(scores.nmi, labels=labels))
    for name, edges, communities in [
            ("Amazon sample", "amazon-1.90.ungraph.txt", "amazon-1.90.cmty.txt"),
            ("com-DBLP", KNOWN["com-DBLP"].file, "com-dblp.top5000.cmty.txt")]:
        if real_graphs.FOLDER.is_dir():
            compare(testbed, name, testbed.table(name, lambda: real_graphs.edges_of(edges)), "F1",
                    functools.partial(scores.mean_f1, communities=real_graphs.rows_of(communities)))
    for mixing in np.arange(1, 7) / 10:
        rows, groups = generators.lfr(100_000, mixing)
        compare(testbed, f"LFR, mixing {mixing}", testbed.table(f"LFR {mixing}", lambda: rows),
                "NMI", nmi_with(groups))
    for name, graph in [("6 families, 5 hubs", planted.families_with_hubs(6, 12, 5)),
                        ("60 families, 12 hubs", planted.families_with_hubs(60, 14, 12))]:
        compare(testbed, name, testbed.table(name, lambda: graph.edges), "NMI",
                nmi_with(graph.labels))

    print_header("every pair linked", "weight inside / across / noise", "clusters", "NMI")
    for count, size, weights in (4, 50, (0.7, 0.3, 0)), (12, 100, (0.55, 0.45, 0.1)):
        graph = planted.similarities(count, size, *weights)
        testbed.db.load("dense", graph.edges, graph.weights)
        found = clusters_of(testbed, "'dense', weight => 'w'")
        print_row(f"{count} groups of {size}", " / ".join(map(str, weights)),
                  len(set(found.values())), f"{nmi_with(graph.labels)(found):.3f}")


def dial(testbed: Testbed) -> None:
    graphs = {f"10 nearest in {dimensions} dimensions":
              planted.nearest_neighbours(5000, dimensions).edges for dimensions in (2, 64)}
    if real_graphs.FOLDER.is_dir():
        graphs["digits"] = real_graphs.edges_of("digits-10nn.edges")
    resolutions = [2.0**i for i in range(-2, 4)]
    print_header("clusters at resolution", *[f"{resolution:g}" for resolution in resolutions])
    for name, edges in graphs.items():
        table = testbed.table(name, lambda: edges)
        print_row(name, *[len(set(clusters_of(testbed, f"'{table}', NULL, {resolution}").values()))
                          for resolution in resolutions])


def warm_starts(testbed: Testbed) -> None:
    db = testbed.db
    calls = "'grown'", "'grown', previous => 'old'"
    print_header("graph", "moved by a far edge", "ids kept, worst night",
                 "code length over a fresh run's", "time over a fresh run's, less the load")
    for name in available("email-Eu-core", "email-Enron", "com-DBLP", "LFR, 1M edges"):
        edges = np.unique(np.sort(peers.copy_out(db, table_of(testbed, name))), axis=0)
        db.load("grown", edges)
        db.run("DROP TABLE IF EXISTS old;"
               "CREATE TABLE old AS SELECT * FROM pcon_partition('grown')")
        found = clusters_of(testbed, calls[0])
        db.run("INSERT INTO grown VALUES (-1, -2)")
        moved = len(found.items() - clusters_of(testbed, calls[1]).items())
        kept = []
        for night in range(NIGHTS):
            edges = planted.grown(edges, 0.01, night)
            db.load("grown", edges)
            if night == NIGHTS - 1:
                cold, warm = testbed.time(*[summary(f"pcon_partition({call})") for call in calls],
                                          repeats=3)
            db.run(f"CREATE TABLE new AS SELECT * FROM pcon_partition({calls[1]})")
            kept.append(db.value("SELECT avg((old.cluster = new.cluster)::int) "
                                 "FROM old JOIN new USING (vertex)"))
            db.run("DROP TABLE old; ALTER TABLE new RENAME TO old")
        ratio = (planted.code_length(edges, dict(db.run("SELECT vertex, cluster FROM old")))
                 / planted.code_length(edges, clusters_of(testbed, calls[0])))
        print_row(name, moved, f"{min(kept):.1%}", f"{ratio:.4f}",
                  f"{less_load(warm) / less_load(cold):.2f}")


def trees(testbed: Testbed) -> None:
    print_header("groups in groups", "levels", "NMI of each", "time over pcon_partition's")
    for branching, size, degrees in NESTED:
        name = " x ".join(map(str, [*branching, size]))
        edges, scales = planted.nested(branching, size, degrees)
        table = testbed.table(name, lambda: edges)
        flat, tree = testbed.time(summary(f"pcon_partition('{table}')"),
                                  summary(f"pcon_tree('{table}')"), repeats=3)
        rows = testbed.db.run(f"SELECT level, vertex, cluster FROM pcon_tree('{table}')")
        each = [nmi_with(labels)({v: cluster for at, v, cluster in rows if at == level})
                for level, labels in enumerate(scales)]
        print_row(name, rows[-1][0] + 1, " / ".join(f"{score:.3f}" for score in each),
                  f"{tree.seconds / flat.seconds:.1f}")


def speed(testbed: Testbed) -> None:
    print_header("graph", "pcon_partition", "less the load", "search on one thread over two",
                 "pcon_tree over it", "with max_size 10")
    for name in available(*MILLION_EDGES):
        table = table_of(testbed, name)
        call = summary(f"pcon_partition('{table}')")
        one, two, *deep = testbed.time(
            f"SET LOCAL pcon.max_threads = 1; {call}", f"SET LOCAL pcon.max_threads = 2; {call}",
            summary(f"pcon_tree('{table}')"), summary(f"pcon_tree('{table}', 10)"), repeats=3)
        print_row(name, seconds(two.seconds), seconds(less_load(two)),
                  f"{search_seconds(one) / search_seconds(two):.2f}",
                  *[f"{run.seconds / two.seconds:.1f}" for run in deep])


def scale_and_memory(testbed: Testbed) -> None:
    functions = "pcon_partition", "pcon_tree"
    print_header("graph", *[f"{function}: {title}" for function in functions
                            for title in ("ns an edge", "peak over pcon_de's")])
    for name in available("road-NY", *MILLION_EDGES, "LFR, 10M edges"):
        table = table_of(testbed, name)
        edge_count = testbed.db.value(f"SELECT edge_count FROM pcon_stats('{table}')")
        base = peak_of(f"pcon_de('{table}')")
        cells = []
        for call in [f"{function}('{table}')" for function in functions]:
            [run] = testbed.time(summary(call))
            cells += [f"{run.seconds / edge_count * 1e9:.0f}", f"{peak_of(call) / base:.1f}"]
        print_row(name, *cells)
