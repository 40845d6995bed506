"""The benchmark's connection, its tables and its stopwatch."""
import contextlib
import os
import statistics
import time
from typing import Any, Callable, Iterable, Iterator, NamedTuple

import numpy as np

from support import generators, real_graphs
from support.database import Database

POWER_LAW = "power law, 10M"
MATCHING = "matching, 2M sparse ids"

# A virtual machine's cores may differ in speed, so some figures are taken on each of these.
CORES = sorted(os.sched_getaffinity(0))[:2]

# The same graph with weights or with other ids: its columns, and a call on it.
VARIANTS = {
    "integer": ("src, dst", "{function}('{table}')"),
    "weighted": ("src, dst, 1 + 9 * random() AS w", "{function}('{table}', weight => 'w')"),
    "text": ("'user' || src AS src, 'user' || dst AS dst", "{function}_as(NULL::text, '{table}')"),
    "uuid": ("encode(int8send(hashint8extended(src, 1)) || int8send(src), 'hex')::uuid AS src, "
             "encode(int8send(hashint8extended(dst, 1)) || int8send(dst), 'hex')::uuid AS dst",
             "{function}_as(NULL::uuid, '{table}')"),
}


class Run(NamedTuple):
    seconds: float
    rows: list[Any]
    phases: list[tuple[str, float, float]]


class Testbed:
    def __init__(self) -> None:
        self.db = Database()
        self.db.run("CREATE EXTENSION IF NOT EXISTS pg_prewarm; SET client_min_messages = debug1;"
                    "SET pcon.progress_interval = 0; SELECT setseed(0)")

    def table(self, name: str, edges: Callable[[], np.ndarray]) -> str:
        """A warm table of those edges, made on first use."""
        table = "g_" + "".join(letter if letter.isalnum() else "_" for letter in name.lower())
        if not self.db.value("SELECT to_regclass(%s)", table):
            self.db.load(table, edges())
        self.db.run("SELECT pg_prewarm(%s)", table)
        return table

    def named(self, name: str) -> str:
        if name == POWER_LAW:
            return self.table(name, lambda: generators.power_law(10**7))
        if name == MATCHING:
            return self.table(
                name, lambda: np.random.default_rng(1).integers(0, 2**62, (10**6, 2)))
        return self.table(name, lambda: real_graphs.edges_of(real_graphs.KNOWN[name].file))

    def variant(self, name: str, variant: str) -> str:
        base = self.named(name)
        if variant == "integer":
            return base
        table = f"{base}_{variant}"
        if not self.db.value("SELECT to_regclass(%s)", table):
            self.db.run(f"CREATE UNLOGGED TABLE {table} AS "
                        f"SELECT {VARIANTS[variant][0]} FROM {base}")
            self.db.run(f"VACUUM (FREEZE, ANALYZE) {table}")
        self.db.run("SELECT pg_prewarm(%s)", table)
        return table

    @contextlib.contextmanager
    def on_cores(self, cores: Iterable[int]) -> Iterator[None]:
        """Confines the backend, and the threads that it starts."""
        backend = self.db.connection.get_backend_pid()
        allowed = os.sched_getaffinity(backend)
        os.sched_setaffinity(backend, cores)
        try:
            yield
        finally:
            os.sched_setaffinity(backend, allowed)

    def time(self, *statements: str, repeats: int = 1) -> list[Run]:
        """Each statement's median run. They take turns, so that a slow spell falls on all."""
        runs: list[list[Run]] = [[] for _ in statements]
        for _ in range(repeats):
            for statement, own in zip(statements, runs):
                start = time.perf_counter()
                rows = self.db.run(statement)
                own.append(Run(time.perf_counter() - start, rows, self.db.phases()))
        return [statistics.median_low(own) for own in runs]


def available(*names: str) -> list[str]:
    return [name for name in names if name not in real_graphs.KNOWN or real_graphs.FOLDER.is_dir()]


def scan(table: str) -> str:
    return f"SELECT max(src), max(dst) FROM {table}"


def summary(call: str) -> str:
    return f"SELECT min(conductance), count(*) FROM {call}"


def print_row(*cells: object) -> None:
    print("|", " | ".join(str(cell) for cell in cells), "|", flush=True)


def print_header(*titles: str) -> None:
    print()
    print_row(*titles)
    print_row(*["---"] * len(titles))


def seconds(value: float) -> str:
    return f"{value * 1000:.0f} ms" if value < 1 else f"{value:.1f} s"
