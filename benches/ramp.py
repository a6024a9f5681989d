"""The noisy ramp beside NumPy and numba."""

from __future__ import annotations

import sys
from functools import partial

import pandas as pd
from harness import (
    PEERS,
    WORKLOADS,
    Bench,
    Comparison,
    instruction_sets,
    peer_numbers,
    seconds_at_peak,
)

WORKLOAD = WORKLOADS / "noisy-ramp.yaml"
RUNS, PEER_RUNS, YEARS = 1_000_000, 320_000, 251
# Multiplications and multiply-adds: two exponentials, half a normal pair, four ages, and the curve.
OPERATIONS_A_YEAR = 2 * 12 + 32 // 2 + 11 + 5


def measure(bench: Bench) -> list[Comparison]:
    runs = pd.read_parquet(bench.sweep(WORKLOAD).folder / "runs")

    def peer_time(name: str) -> float:
        command = [sys.executable, str(PEERS / "ramp_peers.py"), name, str(PEER_RUNS)]
        seconds, *moments = peer_numbers(*command)[0]
        for column, (mean, sd) in [("final_ssb", moments[:2]), ("mean_ssb", moments[2:])]:
            assert abs(mean - runs[column].mean()) < 5 * sd / PEER_RUNS**0.5, (name, column)
            assert abs(sd / runs[column].std() - 1) < 0.01, (name, column)
        return seconds

    def our_time(simd: str | None) -> float:
        return bench.sweep(WORKLOAD, simd=simd).seconds / RUNS

    sets = instruction_sets()
    peers = [partial(peer_time, "NumPy"), partial(peer_time, "numba")]
    numpy, numba, *ours = bench.rounds(*peers, *(partial(our_time, simd) for simd in sets.values()))
    tasks = [f"`noisy-ramp.yaml`, a run, {label}" for label in sets]
    rows = [
        Comparison(task, timing, "NumPy", numpy) for task, timing in zip(tasks, ours, strict=True)
    ]
    (peak,) = bench.rounds(partial(seconds_at_peak, YEARS * OPERATIONS_A_YEAR))
    note = f"{YEARS} years of {OPERATIONS_A_YEAR} multiply-adds"
    return [
        *rows,
        Comparison(tasks[0], ours[0], "numba", numba),
        Comparison("the same run", ours[0], "its arithmetic at the core's peak rate", peak, note),
    ]
