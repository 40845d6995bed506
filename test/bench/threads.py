"""What threads gain: two against one, and what each call's serial share predicts for more."""
import re
import statistics
from typing import NamedTuple

from bench.safety import TIMEOUTS, lateness
from bench.testbed import CORES, Testbed, available, print_header, print_row, seconds, summary
from support import generators

CALLS = ("pcon_de(@)", "pcon_partition(@)", "pcon_best(@)", "pcon_top(@)", "pcon_split(@, 16)",
         "pcon_split(@, 8, imbalance => 0.03)", "pcon_tree(@)", "pcon_spectral(@)")
PHASE = re.compile(r"phase (\w+) took ([\d.]+) ms, longest gap [\d.]+ ms, divisible ([\d.]+) ms")
LOAD_AND_ROWS = ("read", "ids", "build", "components", "rows")
PREDICTED_THREADS = 16
REPEATS = 5


class Share(NamedTuple):
    """Seconds in all, and in parallel regions less the longest task of each."""
    total: float
    divisible: float

    def serial(self) -> float:
        return 1 - self.divisible / self.total

    def predicted_speedup(self) -> float:
        return 1 / (self.serial() + (1 - self.serial()) / PREDICTED_THREADS)


class Timing(NamedTuple):
    call: float
    search: Share


def timing_on(testbed: Testbed, cores: list[int], call: str) -> Timing:
    """With a thread for each of those cores."""
    with testbed.on_cores(cores):
        [run] = testbed.time(f"SET LOCAL pcon.max_threads = {len(cores)}; {summary(call)}")
    search = [Share(float(total) / 1000, float(divisible) / 1000)
              for name, total, divisible in PHASE.findall("".join(testbed.db.messages))
              if name not in LOAD_AND_ROWS]
    return Timing(run.seconds, Share(*map(sum, zip(*search))))


def print_speedups(testbed: Testbed, label: str, call: str) -> float:
    """Returns the call's seconds on two threads."""
    turns = [[timing_on(testbed, cores, call) for cores in [CORES, *[[core] for core in CORES]]]
             for _ in range(REPEATS)]
    two, *alone = (statistics.median_low(timings) for timings in zip(*turns))
    ratios = [[one.search.total / both.search.total for one in ones] for both, *ones in turns]
    gains = [(statistics.harmonic_mean(each), min(each), max(each)) for each in ratios]
    one = min(alone).search
    print_row(f"`{label.replace('@', '...')}`", " / ".join(seconds(each.call) for each in alone),
              seconds(two.call),
              *[f"{statistics.median(column):.2f}" for column in zip(*gains)],
              f"{one.serial():.0%}", f"{one.predicted_speedup():.1f}")
    return float(two.call)


def speedups(testbed: Testbed) -> None:
    """A serial share is measured on one thread, and predicts by Amdahl's law."""
    name = next(iter(available("com-DBLP")), "LFR")
    table = (testbed.table("lfr", lambda: generators.lfr(50_000, 0.3)[0]) if name == "LFR"
             else testbed.named(name))
    calls = [call.replace("@", repr(table)) for call in CALLS]
    print_header(f"on {name}", "one thread, on each core", "two",
                 "search alone: two over a core of the mean speed", "over the faster core",
                 "over the slower", "serial share", f"predicted for {PREDICTED_THREADS}")
    durations = [print_speedups(testbed, label, call) for label, call in zip(CALLS, calls)]

    print_header("threads", f"latest of {TIMEOUTS} timeouts in each of the first three calls")
    for count in 2, 8, 64:
        testbed.db.run(f"SET pcon.max_threads = {count}")
        late = max(lateness(testbed, summary(call), duration * (i + 0.5) / TIMEOUTS)
                   for call, duration in zip(calls[:3], durations) for i in range(TIMEOUTS))
        print_row(count, f"{late * 1000:.0f} ms")
    testbed.db.run("RESET pcon.max_threads")
