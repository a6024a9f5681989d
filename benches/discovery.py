"""Scenario discovery on 100,000 stored runs of ten parameters, beside EMA Workbench's PRIM."""

from __future__ import annotations

import numpy as np
import pandas as pd
from ema_workbench.analysis import prim
from harness import WORKLOADS, Bench, Row, compare

SIZE = 100_000
DENSITY = 0.8


def inside(limits: pd.DataFrame, values: pd.DataFrame) -> pd.Series:
    """Whether each run is in a box that has one row of limits per parameter."""
    within = pd.Series(True, index=values.index)
    for name, low, high in zip(limits.parameter, limits.low, limits.high, strict=True):
        within &= ~((values[name] < low) | (values[name] > high))
    return within


def measure(bench: Bench, size: int = SIZE) -> list[Row]:
    scenario = WORKLOADS / "discovery.yaml"
    fresh = pd.read_parquet(bench.sweep(scenario, f"sample.size={size}", "seed=2").folder / "runs")
    folder = bench.sweep(scenario, f"sample.size={size}").folder
    runs = pd.read_parquet(folder / "runs")
    values = runs.select_dtypes("float")
    is_lost = (~runs.persists.astype(bool)).to_numpy(dtype=int)
    assert values.shape == (size, 10)

    def ema() -> prim.PrimBox:
        return prim.Prim(values, is_lost, threshold=DENSITY).find_box()

    # Its user chooses from the peeled boxes: here, the widest that is dense enough.
    box = ema()
    limits = box.box_lims[int(np.argmax(box.peeling_trajectory.density >= DENSITY))]
    theirs = limits.T.set_axis(["low", "high"], axis=1).reset_index(names="parameter")
    theirs = theirs[(limits != box.box_lims[0]).any().to_numpy()]
    ours = pd.read_parquet(folder / "analysis/discovery.parquet").query("box == 1")

    def scores(limits: pd.DataFrame) -> tuple[float, float]:
        """Coverage and density, on runs that neither has seen."""
        within, lost = inside(limits, fresh), ~fresh.persists.astype(bool)
        return float(within[lost].mean()), float(lost[within].mean())

    (our_coverage, our_density), (their_coverage, their_density) = scores(ours), scores(theirs)
    assert our_coverage * our_density > their_coverage * their_density - 0.02
    assert set(ours.parameter[:2]) <= set(theirs.parameter)

    our_time, their_time = bench.race(lambda: bench.report(folder), ema)
    detail = (
        f"{bench.report(folder):.0f} MB. On fresh runs, coverage and density: ours "
        f"{our_coverage:.0%} and {our_density:.0%}, its {their_coverage:.0%} and "
        f"{their_density:.0%}. Parameters restricted: ours {len(ours)}, its {len(theirs)}."
    )
    task = f"scenario discovery on {size:,} runs"
    return [compare(task, our_time, "EMA Workbench's PRIM", their_time, detail=detail)]
