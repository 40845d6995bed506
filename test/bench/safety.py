"""What a call costs the server: its peak memory, and how long it ignores a cancel."""
import time

import numpy as np
import psycopg2.errors

from bench.testbed import (POWER_LAW, VARIANTS, Testbed, available, print_header, print_row,
                           summary)
from support import generators
from support.database import Database
from support.process_status import peak_private_bytes, private_bytes

MEGABYTE = 1 << 20
TIMEOUTS = 5


def peak_of(call: str) -> int:
    db = Database()
    db.run("SELECT pcon_stats(query => 'SELECT 1, 2')")
    idle = private_bytes(db)
    db.run(summary(call))
    peak = peak_private_bytes(db) - idle
    db.close()
    return peak


def peak_memory(testbed: Testbed) -> None:
    cases = [(name, "integer") for name in available("com-DBLP", "road-NY", POWER_LAW)]
    cases += [(name, variant) for name in available("com-DBLP") for variant in list(VARIANTS)[1:]]
    tables = [(name, variant, testbed.variant(name, variant)) for name, variant in cases]
    tables.append(("a matching, 2M sparse ids", "integer", testbed.table(
        "matching", lambda: np.random.default_rng(1).integers(0, 2**62, (10**6, 2)))))
    print_header("graph", "variant", "pcon_de's peak, MB", "peak_bytes over that",
                 "peak over 12 a row + 64 a vertex + 32 MB")
    for name, variant, table in tables:
        peak = peak_of(VARIANTS[variant][1].format(function="pcon_de", table=table))
        [(rows, vertices, reported)] = testbed.db.run(
            f"SELECT row_count, vertex_count, peak_bytes FROM pcon_stats('{table}', weight => %s)",
            "w" if variant == "weighted" else None)
        bound = 12 * rows + 64 * vertices + 32 * MEGABYTE
        print_row(name, variant, f"{peak / MEGABYTE:.0f}", f"{reported / peak:.2f}",
                  f"{peak / bound:.2f}" * (variant == "integer"))

    print_header("on com-DBLP", "peak over pcon_de's")
    for table in map(testbed.named, available("com-DBLP")):
        base = peak_of(f"pcon_de('{table}')")
        for call in ("pcon_best(@, effort => 1)", "pcon_best(@)", "pcon_top(@, effort => 1)",
                     "pcon_partition(@)", "pcon_spectral(@, max_iterations => 2)"):
            peak = peak_of(call.replace("@", repr(table)))
            print_row(f"`{call.replace('@', '...')}`", f"{peak / base:.1f}")


def lateness(testbed: Testbed, statement: str, timeout: float) -> float:
    """How long after its timeout the connection is ready again; 0 if the call ends first."""
    testbed.db.run(f"SET statement_timeout = {round(timeout * 1000)}")
    start = time.perf_counter()
    try:
        testbed.db.run(statement)
        late = 0.0
    except psycopg2.errors.QueryCanceled:
        late = time.perf_counter() - start - timeout
    testbed.db.run("RESET statement_timeout")
    return late


def cancel_latency(testbed: Testbed) -> None:
    large = testbed.named(POWER_LAW)
    small = testbed.table("lfr", lambda: generators.lfr(50_000, 0.3)[0])
    calls = [f"pcon_de('{large}')", f"pcon_peel('{small}')",
             f"pcon_core('{small}', repeats => 'sum')",
             f"pcon_de_as(NULL::text, query => 'SELECT src::text, dst::text FROM {small}')",
             f"pcon_spectral('{small}', max_iterations => 10)", f"pcon_local('{small}', '{{1}}')",
             f"pcon_improve('{small}', ARRAY(SELECT generate_series(0, 9999)), 'simple_local')",
             f"pcon_best('{small}', effort => 2)", f"pcon_top('{small}', effort => 1)",
             f"pcon_partition('{small}')", f"pcon_profile('{small}')"]
    print_header("call", "longest gap between checks", "in phase", "latest of 5 timeouts")
    for call in calls:
        [run] = testbed.time(summary(call))
        phase, _, gap = max(run.phases, key=lambda phase: phase[2])
        late = max(lateness(testbed, summary(call), run.seconds * (i + 0.5) / TIMEOUTS)
                   for i in range(TIMEOUTS))
        print_row(call.split("(")[0], f"{gap:.0f} ms", phase, f"{late * 1000:.0f} ms")
