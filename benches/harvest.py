"""Reference points under a harvest rule, beside NumPy."""

from __future__ import annotations

import sys

import numpy as np
import pandas as pd
from harness import PEERS, ROOT, WORKLOADS, Bench, Row, compare, peer_numbers

WORKLOAD = WORKLOADS / "harvest-rule.yaml"
STOCK = ROOT / "scenarios/data/invented-stock.csv"
POPULATIONS, TARGETS, YEARS = 1000, 40, 201
CAPS = ("parameters.max_rise=0.25", "parameters.max_cut=0.2")


def measure(bench: Bench) -> list[Row]:
    ours = pd.read_parquet(bench.sweep(WORKLOAD).folder / "analysis/yield_curve.parquet")

    def peer_time() -> float:
        command = [sys.executable, str(PEERS / "harvest_peer.py"), str(STOCK), str(POPULATIONS)]
        (seconds,), *rows = peer_numbers(*command)
        _, landings, ssb, ssb_p05, mean_risk, *_ = np.array(rows).T
        # The two draw different random numbers, so they agree only to a few per cent.
        for name, values in [("yield", landings), ("median_ssb", ssb), ("ssb_p05", ssb_p05)]:
            assert np.allclose(ours[name], values, rtol=0.04), name
        assert np.allclose(ours["mean_risk"], mean_risk, atol=0.02)
        return seconds

    peer, plain, capped = bench.rounds(
        peer_time,
        lambda: bench.sweep(WORKLOAD).seconds,
        lambda: bench.sweep(WORKLOAD, *CAPS).seconds,
    )
    large = bench.sweep(WORKLOAD, f"replicates={10 * POPULATIONS}")
    detail = (
        f"{plain.median / (POPULATIONS * TARGETS * YEARS) * 1e9:.0f} ns per population and year. "
        f"Ten times the populations take {large.seconds:.1f} s and {large.megabytes:.0f} MB."
    )
    task = "`harvest-rule` with caps on the quota"
    return [
        compare("`harvest-rule`", plain, "NumPy", peer, detail=detail),
        compare(task, capped, "no caps", plain, unit=None, as_cost=True),
    ]
