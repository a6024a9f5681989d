"""Sobol' indices of 65,536 x (8 + 2) stored runs, with 200 bootstrap resamples, beside SALib."""

from __future__ import annotations

import numpy as np
import pandas as pd
from harness import ROOT, Bench, Row, compare
from SALib.analyze import sobol

SIZE = 65_536
RESAMPLES = 200
OUTPUT = "eq_spawners"


def measure(bench: Bench) -> list[Row]:
    folder = bench.scratch / "sensitivity"
    settings = [f"sample.size={SIZE}", f"summaries=[{OUTPUT}]", "figures=none"]
    options = [word for setting in settings for word in ("--set", setting)]
    bench.run("run", ROOT / "scenarios/sensitivity.yaml", "-o", folder, "--quiet", *options)

    ours = pd.read_parquet(folder / "analysis/sensitivity.parquet")
    values = pd.read_parquet(folder / "runs").sort_values("run_id")[OUTPUT].to_numpy()
    problem = {"num_vars": len(ours), "names": list(ours.parameter)}
    assert len(values) == SIZE * (8 + 2)

    def salib(resamples: int = RESAMPLES) -> dict[str, np.ndarray]:
        indices: dict[str, np.ndarray] = sobol.analyze(
            problem, values, calc_second_order=False, num_resamples=resamples, seed=1
        )
        return indices

    theirs = salib(resamples=2)
    np.testing.assert_allclose(ours.s1, theirs["S1"], atol=1e-12)
    np.testing.assert_allclose(ours.st, theirs["ST"], atol=1e-12)

    detail = f"{bench.report(folder):.0f} MB."
    our_time, their_time = bench.once().race(lambda: bench.report(folder), salib)
    task = f"Sobol' indices of {len(values):,} runs"
    return [compare(task, our_time, "SALib", their_time, detail=detail)]
