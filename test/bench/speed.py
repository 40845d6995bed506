"""What a call costs, in scans of its table."""
import numpy as np

from bench.testbed import (POWER_LAW, VARIANTS, Run, Testbed, available, print_header, print_row,
                           scan, seconds, summary)
from support import generators
from support.servers import Server
from support.shards import connect_shards

PHASES = ("read", "ids", "build", "components", "peel", "rows")
ONE_THREAD = "SET LOCAL pcon.max_threads = 1; "


def phase_shares(run: Run) -> list[str]:
    took = {name: milliseconds for name, milliseconds, _ in run.phases}
    return [f"{took[phase] / 1000 / run.seconds:.0%}" for phase in PHASES]


def calls_in_scans(testbed: Testbed) -> None:
    """Every ratio is to a scan of the table with integer ids and no weights."""
    cases = [("pcon_de", "integer"), ("pcon_core", "integer"), ("pcon_de", "weighted"),
             ("pcon_core", "weighted"), ("pcon_de", "text"), ("pcon_de", "uuid")]
    print_header("graph", "call", "time", "scans", "over integer", "scans on one thread", *PHASES)
    for name in available("com-DBLP", "road-NY", POWER_LAW):
        calls = [summary(VARIANTS[variant][1].format(function=function,
                                                     table=testbed.variant(name, variant)))
                 for function, variant in cases]
        yardstick, *runs = testbed.time(scan(testbed.named(name)), *calls,
                                        *[ONE_THREAD + call for call in calls],
                                        repeats=3 if name == POWER_LAW else 9)
        print_row(name, "one scan", seconds(yardstick.seconds), *[""] * (3 + len(PHASES)))
        for (function, variant), run, alone in zip(cases, runs, runs[len(cases):]):
            over_integer = f"{run.seconds / runs[0].seconds:.2f}" * (variant in ("text", "uuid"))
            print_row("", f"{function}, {variant}", seconds(run.seconds),
                      f"{run.seconds / yardstick.seconds:.2f}", over_integer,
                      f"{alone.seconds / yardstick.seconds:.2f}", *phase_shares(run))


def awkward_shapes(testbed: Testbed) -> None:
    million = np.arange(10**6)
    shapes = {
        "random": lambda: generators.erdos_renyi(10**6),
        "random, ids times 2^32": lambda: generators.erdos_renyi(10**6) << 32,
        "path": lambda: np.column_stack([million, million + 1]),
        "star": lambda: np.column_stack([0 * million, million + 1]),
        "clique": lambda: np.column_stack(np.triu_indices(1415, 1)),
        "one edge, repeated": lambda: np.column_stack([0 * million, 0 * million + 1]),
    }
    print_header("a million rows", "pcon_de, scans", "pcon_core, scans")
    for name, edges in shapes.items():
        table = testbed.table(name, edges)
        yardstick, *runs = testbed.time(scan(table), summary(f"pcon_de('{table}')"),
                                        summary(f"pcon_core('{table}')"), repeats=3)
        print_row(name, *[f"{run.seconds / yardstick.seconds:.2f}" for run in runs])
    yardstick, rows = testbed.time(
        scan(table), summary("generate_series(1, 1e6::bigint) AS conductance"), repeats=3)
    print(f"\nA million rows from generate_series cost {rows.seconds / yardstick.seconds:.2f}.")
    table = testbed.table("one edge", lambda: np.array([[1, 2]]))
    [run] = testbed.time(summary(f"pcon_de('{table}')"), repeats=101)
    print(f"\nA whole call on a table of one edge takes {run.seconds * 1000:.2f} ms.")


def ten_times_larger(testbed: Testbed) -> None:
    print_header("power-law edges", "pcon_de", "ns an edge", "over 10M", *PHASES)
    per_edge = []
    for count in 10**7, 10**8:
        table = (testbed.named(POWER_LAW) if count == 10**7
                 else testbed.table("100M", lambda: generators.power_law(count)))
        [run] = testbed.time(summary(f"pcon_de('{table}')"), repeats=3 if count == 10**7 else 1)
        per_edge.append(run.seconds / count)
        print_row(f"{count:,}", seconds(run.seconds), f"{per_edge[-1] * 1e9:.0f}",
                  f"{per_edge[-1] / per_edge[0]:.2f}", *phase_shares(run))
    testbed.db.run(f"DROP TABLE {table}")


def foreign_shards(testbed: Testbed) -> None:
    db = testbed.db
    local = testbed.table("random", lambda: generators.erdos_renyi(10**6))
    shards = [Server().start() for _ in range(3)]
    connect_shards(db, shards)
    for number, shard in enumerate(shards):
        shard.connect().load("links", generators.erdos_renyi(10**6)[number::3])
    print_header("fetch_size", "async_capable", "pcon_de", "over a local table")
    for fetch_size, is_async in (100, False), (100, True), (10_000, False), (10_000, True):
        for number in range(3):
            db.run(f"ALTER SERVER shard{number} OPTIONS (SET fetch_size '{fetch_size}', "
                   f"SET async_capable '{is_async}')")
        near, far = testbed.time(summary(f"pcon_de('{local}')"), summary("pcon_de('links')"),
                                 repeats=3)
        print_row(fetch_size, str(is_async).lower(), seconds(far.seconds),
                  f"{far.seconds / near.seconds:.1f}")
    for shard in shards:
        shard.remove()
