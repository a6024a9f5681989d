"""How the time changes with more threads, with more runs, and for a very small sweep."""

from __future__ import annotations

import json
from functools import partial

from harness import ROOT, WORKLOADS, Bench, Row, Sweep, Timing, compare

SHORT_RUNS = ("series=[]", "time.end=20", "summaries=[final_ssb]")
SMALL = "{model: stage, grid: {effort: {from: 0, to: 2, count: 1000}}, figures: none}"


def measure(bench: Bench) -> list[Row]:
    rows = [two_threads(bench, "stiff"), two_threads(bench, "noisy-ramp")]
    rows += [ten_times_the_runs(bench), small_sweep(bench)]
    # Each sweep fails if it takes too much memory.
    for scenario, *settings in [
        ("benches/workloads/stiff.yaml", "sample.size=10000000"),
        ("benches/workloads/trajectories.yaml", "replicates=400000"),
        ("scenarios/loop-concealment.yaml", "replicates=100000", "figures=none"),
    ]:
        sweep = bench.sweep(ROOT / scenario, *settings, threads=2)
        print(f"{scenario}, {settings[0]}: {sweep.seconds:.1f} s, {sweep.megabytes:.0f} MB")
    return rows


def seconds_outside_workers(sweep: Sweep) -> float:
    manifest = json.loads((sweep.folder / "manifest.json").read_text())
    return sweep.seconds - float(manifest["timing"]["seconds"])


def two_threads(bench: Bench, name: str) -> Row:
    outside = []

    def timed(threads: int) -> float:
        sweep = bench.sweep(WORKLOADS / f"{name}.yaml", threads=threads)
        outside.append(seconds_outside_workers(sweep))
        return sweep.seconds

    two, one = bench.rounds(partial(timed, 2), partial(timed, 1))
    detail = f"{Timing(outside)} outside the workers."
    return compare(f"`{name}`, two threads", two, "one thread", one, unit=None, detail=detail)


def ten_times_the_runs(bench: Bench) -> Row:
    peaks = []

    def timed(runs: int) -> float:
        sweep = bench.sweep(WORKLOADS / "trajectories.yaml", f"replicates={runs}", *SHORT_RUNS)
        peaks.append(sweep.megabytes)
        return sweep.seconds

    many, few = bench.rounds(partial(timed, 10_000_000), partial(timed, 1_000_000))
    task, name = "ten million runs of 20 years", "ten sweeps of a million"
    return compare(task, many, name, few.scaled(10), unit=f"in {max(peaks):.0f} MB", as_cost=True)


def small_sweep(bench: Bench) -> Row:
    scenario = bench.scratch / "small.yaml"
    scenario.write_text(SMALL)
    (ours,) = bench.rounds(lambda: bench.sweep(scenario).seconds)
    task = "1,000 stiff runs with all their series"
    print(f"{task}: {ours}")
    return Row(task, ours.in_units(), "", "")
