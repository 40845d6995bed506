"""How good the clusters of pcon_best and pcon_top are, and what they cost."""
import numpy as np

from bench import peers
from bench.safety import peak_of
from bench.testbed import Testbed, available, print_header, print_row, seconds, summary
from support import generators, scores
from support.real_graphs import KNOWN

STAR_LEAVES = 300_000


def best_cluster(testbed: Testbed) -> None:
    calls = {"pcon_de": "pcon_de(@)", "pcon_best, effort 1": "pcon_best(@, effort => 1)",
             "pcon_best": "pcon_best(@)", "min_share 0.45": "pcon_best(@, min_share => 0.45)"}
    names = ("METIS", "SciPy Fiedler", "igraph Leiden")
    print_header("graph", "best known", *calls, *names)
    for name in available(*KNOWN):
        table = testbed.named(name)
        graph = f"'{table}', largest_component => true"
        runs = testbed.time(*[summary(call.replace("@", graph)) for call in calls.values()],
                            repeats=3)
        outcomes = [peers.run_peer(peer, table, True) for peer in names]
        print_row(name, f"{KNOWN[name].best:.4g}",
                  *[f"{run.rows[0][0]:.4g} ({seconds(run.seconds)})" for run in runs],
                  *[f"{outcome.conductance:.4g} ({seconds(outcome.own_seconds)})" if outcome
                    else f"over {peers.TIME_LIMIT} s" for outcome in outcomes])
        if name == "com-DBLP" and outcomes[-1]:
            print(f"\nOn com-DBLP, effort 1 takes {runs[1].seconds / runs[0].seconds:.2f} times as "
                  f"long as pcon_de, and the default "
                  f"{runs[2].seconds / outcomes[-1].own_seconds:.2f} of Leiden alone.")


def planted_groups(testbed: Testbed) -> None:
    sizes = np.geomspace(10, 190, 20).astype(int).tolist()
    print_header("background", "leak", "mean F1", "time over pcon_de's")
    for name, background in ("ER", generators.erdos_renyi), ("power law", generators.power_law):
        for leak in 0.1, 0.3:
            edges, groups = generators.planted_groups(background(10**6), sizes, leak)
            table = testbed.table(f"planted {name} {leak}", lambda: edges)
            base, top = testbed.time(
                summary(f"pcon_de('{table}')"),
                f"SELECT vertex, cluster FROM pcon_top('{table}', 20, 10, 200, effort => 1)",
                repeats=3)
            print_row(name, leak, f"{scores.mean_f1(dict(top.rows), groups):.3f}",
                      f"{top.seconds / base.seconds:.2f}")


def search_costs(testbed: Testbed) -> None:
    calls = ("pcon_best(@)", "pcon_best(@, min_share => 0.45)", "pcon_top(@)",
             "pcon_top(@, min_size => 10, max_size => 200)", "pcon_profile(@)")
    ends = np.arange(1, STAR_LEAVES + 1)
    made = {"power law, 1M": lambda: generators.power_law(10**6),
            "LFR 0.3": lambda: generators.lfr(100_000, 0.3)[0],
            "star, 300,000 leaves": lambda: np.column_stack([0 * ends, ends])}
    graphs = {name: f"'{testbed.named(name)}'" for name in available("com-DBLP", "road-NY")}
    graphs |= {name: f"'{testbed.table(name, edges)}'" for name, edges in made.items()}
    graphs |= {f"{name}, weighted": f"'{testbed.variant(name, 'weighted')}', weight => 'w'"
               for name in available("com-DBLP")}
    print("\nCells give the time, and the peak memory over pcon_de's.")
    print_header("graph", "pcon_de", *[f"`{call.replace('@', '...')}`" for call in calls])
    for name, graph in graphs.items():
        filled = [call.replace("@", f"{graph}, largest_component => true")
                  for call in ("pcon_de(@)", *calls)]
        runs = testbed.time(*map(summary, filled))
        peaks = [peak_of(call) for call in filled]
        print_row(name, *[f"{seconds(run.seconds)}, {peak / peaks[0]:.1f}"
                          for run, peak in zip(runs, peaks)])
