"""What threads gain: two against one, and what each call's serial share predicts for more."""
import re
import statistics
import time
from typing import NamedTuple

from bench.safety import TIMEOUTS, lateness
from bench.testbed import Testbed, available, print_header, print_row, seconds, summary
from support import generators

CALLS = ("pcon_de(@)", "pcon_partition(@)", "pcon_best(@)", "pcon_top(@)", "pcon_split(@, 16)",
         "pcon_split(@, 8, imbalance => 0.03)", "pcon_tree(@)", "pcon_spectral(@)")
PHASE = re.compile(r"phase (\w+) took ([\d.]+) ms, longest gap [\d.]+ ms, divisible ([\d.]+) ms")
LOAD_AND_ROWS = ("read", "ids", "build", "components", "rows")
PREDICTED_THREADS = 16
REPEATS = 3


class Share(NamedTuple):
    """Seconds in all, and in parallel regions less the longest task of each."""
    total: float
    divisible: float

    def serial(self) -> float:
        return 1 - self.divisible / self.total

    def predicted_speedup(self) -> float:
        return 1 / (self.serial() + (1 - self.serial()) / PREDICTED_THREADS)


class Timing(NamedTuple):
    call: Share
    search: Share


def on_threads(count: int, statement: str) -> str:
    return f"SET LOCAL pcon.max_threads = {count}; {statement}"


def timing_of(testbed: Testbed, statement: str) -> Timing:
    start = time.perf_counter()
    testbed.db.run(statement)
    elapsed = time.perf_counter() - start
    phases = [(name, Share(float(total) / 1000, float(divisible) / 1000))
              for name, total, divisible in PHASE.findall("".join(testbed.db.messages))]
    search = [share for name, share in phases if name not in LOAD_AND_ROWS]
    return Timing(Share(elapsed, sum(share.divisible for _, share in phases)),
                  Share(*map(sum, zip(*search))))


def print_speedups(testbed: Testbed, label: str, call: str) -> float:
    """Returns the call's seconds on two threads."""
    turns = [[timing_of(testbed, on_threads(count, summary(call))) for count in (1, 2)]
             for _ in range(REPEATS)]
    one, two = (statistics.median_low(timings) for timings in zip(*turns))
    print_row(f"`{label.replace('@', '...')}`", seconds(one.call.total), seconds(two.call.total),
              *[cell for alone, helped in zip(one, two)
                for cell in (f"{alone.total / helped.total:.2f}", f"{alone.serial():.0%}",
                             f"{alone.predicted_speedup():.1f}")])
    return float(two.call.total)


def speedups(testbed: Testbed) -> None:
    """A serial share is measured on one thread, and predicts by Amdahl's law."""
    name = next(iter(available("com-DBLP")), "LFR")
    table = (testbed.table("lfr", lambda: generators.lfr(50_000, 0.3)[0]) if name == "LFR"
             else testbed.named(name))
    calls = [call.replace("@", repr(table)) for call in CALLS]
    print_header(f"on {name}", "one thread", "two", "call: two over one", "serial share",
                 f"predicted for {PREDICTED_THREADS}", "search alone: two over one",
                 "serial share", f"predicted for {PREDICTED_THREADS}")
    durations = [print_speedups(testbed, label, call) for label, call in zip(CALLS, calls)]

    print_header("threads", f"latest of {TIMEOUTS} timeouts in each of the first three calls")
    for count in 2, 8, 64:
        testbed.db.run(f"SET pcon.max_threads = {count}")
        late = max(lateness(testbed, summary(call), duration * (i + 0.5) / TIMEOUTS)
                   for call, duration in zip(calls[:3], durations) for i in range(TIMEOUTS))
        print_row(count, f"{late * 1000:.0f} ms")
    testbed.db.run("RESET pcon.max_threads")
