"""fishsweep beside itself: more threads, more runs, and a sweep so small that starting is all."""

from __future__ import annotations

import json
import subprocess
import sys
from functools import partial

from harness import ROOT, WORKLOADS, Bench, Comparison, Sweep, Timing

# Each workload's key for its number of runs, and that number.
SIZES = {
    "stiff.yaml": ("sample.size", 1_000_000),
    "noisy-ramp.yaml": ("replicates", 1_000_000),
    "trajectories.yaml": ("replicates", 40_000),
}


def measure(bench: Bench) -> list[Comparison]:
    rows = [row for name in SIZES for row in threads_and_size(bench, name)]
    return [*rows, small_sweep(bench), concealment(bench)]


def seconds_outside_workers(sweep: Sweep) -> float:
    manifest = json.loads((sweep.folder / "manifest.json").read_text())
    return sweep.seconds - float(manifest["timing"]["seconds"])


def threads_and_size(bench: Bench, name: str) -> list[Comparison]:
    key, runs = SIZES[name]
    outside = []

    def seconds(threads: int) -> float:
        sweep = bench.sweep(WORKLOADS / name, threads=threads)
        outside.append(seconds_outside_workers(sweep))
        return sweep.seconds

    two, one = bench.rounds(partial(seconds, 2), partial(seconds, 1))
    fixed = Timing(outside).median
    serial = (
        f"{fixed * 1e3:.0f} ms outside the workers, {fixed / one.median:.1%} of one thread's time"
    )
    tenth = bench.sweep(WORKLOADS / name, f"{key}={runs // 10}", threads=2)
    tenfold = bench.sweep(WORKLOADS / name, f"{key}={runs * 10}", threads=2)
    share = seconds_outside_workers(tenfold) / (10 * one.median)
    memory = f"{share:.1%} outside the workers; {tenfold.megabytes:.0f} MB, and {tenth.megabytes:.0f} MB at a hundredth of the runs"
    assert tenfold.megabytes < 256, memory
    return [
        Comparison(f"`{name}`, two threads", two, "one thread", one, serial),
        Comparison(
            "ten times its runs", Timing([tenfold.seconds]), "ten sweeps", two.scaled(10), memory
        ),
    ]


def small_sweep(bench: Bench) -> Comparison:
    scenario = bench.scratch / "small.yaml"
    scenario.write_text(
        "{model: stage, grid: {effort: {from: 0, to: 2, count: 1000}}, figures: none}"
    )
    (numpy,) = bench.race(
        lambda: subprocess.run([sys.executable, "-c", "import numpy"], check=True)
    )
    two, one = bench.rounds(
        *(partial(lambda n: bench.sweep(scenario, threads=n).seconds, n) for n in (2, 1))
    )
    note = f"one thread takes {one}"
    return Comparison(
        "1,000 runs with all series, two threads", two, "Python importing NumPy", numpy, note
    )


def concealment(bench: Bench) -> Comparison:
    settings = ["replicates=100000", "figures=none"]
    sweep = bench.sweep(ROOT / "scenarios/loop-concealment.yaml", *settings, threads=2)
    assert sweep.megabytes < 256
    task = "`loop-concealment`, 100,000 replicates a level, two threads"
    return Comparison(task, Timing([sweep.seconds]), "", None, f"{sweep.megabytes:.0f} MB")
