"""The noisy ramp beside NumPy and numba."""

from __future__ import annotations

import sys
from functools import partial

import pandas as pd
from harness import (
    PEERS,
    WORKLOADS,
    Bench,
    Row,
    compare,
    instruction_sets,
    peer_numbers,
    print_share_of_peak,
)

WORKLOAD = WORKLOADS / "noisy-ramp.yaml"
RUNS, PEER_RUNS, YEARS = 1_000_000, 160_000, 251
# Multiplications and multiply-adds: two exponentials, half a normal pair, four ages, and the curve.
OPERATIONS_PER_YEAR = 2 * 12 + 32 // 2 + 11 + 5


def measure(bench: Bench) -> list[Row]:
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
    print_share_of_peak(YEARS * OPERATIONS_PER_YEAR, ours[0])
    rows = [
        compare(f"`noisy-ramp`, {label}", timing, "NumPy", numpy, unit="per run")
        for label, timing in zip(sets, ours, strict=True)
    ]
    return [rows[0], compare("", ours[0], "numba", numba, unit=None), *rows[1:]]
