"""The figures and report of 1,000,000 stored runs, beside pandas and matplotlib."""

from __future__ import annotations

import json
from pathlib import Path

import numpy as np
import pandas as pd
from harness import Bench, Row, compare
from matplotlib.figure import Figure

SCENARIO = """
model: stage
grid:
  effort: {from: 0, to: 2.475, step: 0.025}
  epsilon: {from: 1e-3, to: 1, count: 100, scale: log}
sample:
  size: 100
  vary:
    initial: {uniform: [0, 30]}
time: {end: 5, step: 0.1}
series: [spawners, recruitment]
series_runs: 2
summaries: [final_spawners, mean_catch, collapse_effort]
"""
LIKE_THE_PEER = "[heatmap, {kind: scatter, x: effort, y: final_spawners, facet: initial_1}]"
MEMORY_LIMIT = 512
REPORT_LIMIT = 10


def with_matplotlib(folder: Path, target: Path) -> pd.DataFrame:
    """The same heat map and thinned scatter plot, as SVG and PNG of the same size."""
    names = ["effort", "epsilon", "initial_1", "final_spawners", "collapse_effort"]
    runs = pd.read_parquet(folder / "runs", columns=names)
    cells = runs.groupby(["epsilon", "effort"])[names[3:]].median()
    medians = cells.final_spawners.unstack()
    heatmap, scatter = Figure(figsize=(7.5, 4.7)), Figure(figsize=(7.5, 6.5))
    axes = heatmap.subplots()
    heatmap.colorbar(axes.pcolormesh(medians.columns, medians.index, medians, norm="log"))
    axes.plot(cells.collapse_effort.unstack().iloc[:, 0], medians.index)
    axes.set(yscale="log", xlabel="Fishing effort", ylabel="ε")
    shown = runs.sample(12_000, random_state=0)
    quarters = shown.groupby(shown.initial_1 // 7.5)
    for panel, (_, quarter) in zip(scatter.subplots(2, 2).flat, quarters, strict=True):
        panel.plot(quarter.effort, quarter.final_spawners, ".", markersize=2, alpha=0.5)
    for name, figure in [("heatmap", heatmap), ("scatter", scatter)]:
        for extension in ["svg", "png"]:
            figure.savefig(target / f"{name}.{extension}", dpi=300)
    return medians


def our_heat_map(folder: Path) -> list[float]:
    block = (folder / "report.html").read_text().split('<script type="application/json">')[1]
    figure = json.loads(block.split("</script>")[0])
    shades: list[float] = figure["rows"][0]["panels"][0]["marks"][0]["shades"]
    return shades


def measure(bench: Bench) -> list[Row]:
    folder, scenario = bench.scratch / "drawing", bench.scratch / "drawing.yaml"
    scenario.write_text(SCENARIO)
    bench.run("run", scenario, "-o", folder, "--quiet", "--set", "figures=none")

    def report(figures: str) -> float:
        options = ["--threads", "1", "--quiet", "--set", f"figures={figures}"]
        return bench.run("report", folder, *options)

    memory = bench.run("report", folder, "--quiet", "--set", "figures=auto")
    size = (folder / "report.html").stat().st_size / 1e6
    count = len(list((folder / "figures").glob("*.png")))
    assert memory < MEMORY_LIMIT, f"drawing took {memory:.0f} MB"
    assert size < REPORT_LIMIT, f"the report is {size:.1f} MB"

    report(LIKE_THE_PEER)
    medians = with_matplotlib(folder, bench.scratch)
    np.testing.assert_allclose(our_heat_map(folder), medians.to_numpy().ravel(), rtol=1e-12)

    automatic, ours, theirs = bench.race(
        lambda: report("auto"),
        lambda: report(LIKE_THE_PEER),
        lambda: with_matplotlib(folder, bench.scratch),
    )
    detail = (
        f"With `figures: auto` ({count} figures) it takes {automatic}, and {memory:.0f} MB of "
        f"memory on all threads. The report is {size:.1f} MB."
    )
    task = "two figures of a million runs"
    return [compare(task, ours, "pandas and matplotlib", theirs, detail=detail)]
