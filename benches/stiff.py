"""The stiff workload beside five other solvers, its work-precision plot, and the arithmetic peak."""

from __future__ import annotations

import subprocess
import sys
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from harness import (
    PEERS,
    ROOT,
    Bench,
    Row,
    compare,
    instruction_sets,
    print_share_of_peak,
    rust_peers,
)
from solvers import (
    CHECKED,
    RTOL,
    Array,
    Solver,
    Workload,
    checked,
    matching_rtol,
    our_error,
    peer_seconds,
    peer_solver,
    worst_error,
)

INPUTS = ("epsilon", "effort", *(f"initial_{stage}" for stage in range(5)))
STIFF = Workload("stiff", 1_000_000, INPUTS)
PLOTTED = [1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8]
PLOTTED_RUNS = 200_000
# The multiplications and multiply-adds in one step of a model with five stages: eight solves with
# their predation terms, the nonlinear term, the results, the factorisation, and the error control.
OPERATIONS_PER_STEP = 145 + 87 + 72 + 54 + 24
PYTHON: list[str | Path] = [sys.executable, PEERS / "stiff_peers.py"]


def peers(bench: Bench) -> dict[str, tuple[list[str | Path], int]]:
    """Each peer's command, and enough runs for its time to be measured."""
    library = bench.scratch / "stage.so"
    compiler = ["cc", "-O3", "-march=native", "-shared", "-fPIC"]
    subprocess.run([*compiler, PEERS / "stage.c", "-o", library], check=True)
    desolve: list[str | Path] = ["Rscript", PEERS / "desolve.R", PEERS / "serving.R", library]
    return {
        "numbalsoda": ([*PYTHON, "numbalsoda"], 10_000),
        "diffsol's BDF": ([rust_peers(), "diffsol"], 3000),
        "R's deSolve, model in C": (desolve, 1000),
        "SciPy's `odeint`, model in numba": ([*PYTHON, "odeint"], 400),
        "ode_solvers' Dopri5": ([rust_peers(), "ode_solvers"], CHECKED),
    }


def mean_steps(bench: Bench, rtol: float) -> float:
    """The sum, over every limit on steps, of the share of runs that it stops."""
    total, limit, stopped = 0.0, 0, 1.0
    while stopped > 0:
        total, limit = total + stopped, limit + 1
        settings = [*STIFF.settings(CHECKED, rtol), f"solver.max_steps={limit}"]
        folder = bench.scratch / f"steps-{limit}"
        options = [word for setting in settings for word in ("--set", setting)]
        # A sweep in which every run fails exits with 1, and is stored all the same.
        subprocess.run(
            [bench.binary, "run", STIFF.path, "-o", folder, *options],
            capture_output=True,
            check=False,
        )
        stopped = float((pd.read_parquet(folder / "runs").status != "ok").mean())
    return total


def plot(curves: dict[str, list[tuple[float, float]]]) -> None:
    colours = ["#000000", "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00"]
    figure, axes = plt.subplots(figsize=(8, 4.2), layout="constrained")
    for (name, points), colour, marker in zip(curves.items(), colours, "os^Dvx", strict=True):
        seconds, errors = np.array(points).T
        axes.loglog(seconds * 1e6, errors, marker=marker, color=colour, label=name.replace("`", ""))
    axes.set(xlabel="Time per run (µs)", ylabel=f"Worst relative error over {CHECKED} runs")
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right upper", frameon=False)
    figure.savefig(ROOT / "docs/work-precision.png", dpi=110)


def measure(bench: Bench) -> list[Row]:
    cases, commands = checked(bench, STIFF, RTOL)[0], peers(bench)
    with ExitStack() as stack:
        solvers = {
            name: (stack.enter_context(peer_solver(bench, cases, *command)), runs)
            for name, (command, runs) in commands.items()
        }
        return beside(bench, cases, solvers)


def beside(bench: Bench, cases: Array, solvers: dict[str, tuple[Solver, int]]) -> list[Row]:
    # The reference is LSODA at a very tight tolerance, checked against Radau.
    exact = solvers["numbalsoda"][0](cases, 1e-12)[1]
    with peer_solver(bench, cases, *PYTHON, "radau") as radau:
        assert worst_error(radau(cases[:10], 1e-11)[1], exact[:10]) < 1e-9

    def ours_at(rtol: float) -> tuple[float, float]:
        seconds = replace(STIFF, runs=PLOTTED_RUNS).seconds(bench, rtol)
        return seconds, our_error(bench, STIFF, rtol, exact)

    curves = {"fishsweep": [ours_at(rtol) for rtol in PLOTTED]}
    for name, (solve, runs) in solvers.items():
        some = np.resize(cases, (max(CHECKED, runs // 5), len(INPUTS)))
        results = [solve(some, rtol) for rtol in PLOTTED]
        curves[name] = [(seconds, worst_error(finals, exact)) for seconds, finals in results]
    errors = {name: curves[name][PLOTTED.index(RTOL)][1] for name in solvers}
    assert max(errors.values()) < 1e-3, errors
    plot(curves)

    # Peers that call for the same tolerance share one timing of ours.
    rtols = {name: matching_rtol(bench, STIFF, exact, error) for name, error in errors.items()}
    sets = instruction_sets()
    usual, *wider = sets
    settings = [(rtol, usual) for rtol in sorted({*rtols.values(), RTOL})]
    settings += [(rtols["numbalsoda"], label) for label in wider]
    timings = bench.rounds(
        *(partial(STIFF.seconds, bench, rtol, sets[label]) for rtol, label in settings),
        *(partial(peer_seconds, solve, cases, runs) for solve, runs in solvers.values()),
    )
    ours = dict(zip(settings, timings[: len(settings)], strict=True))
    theirs = dict(zip(solvers, timings[len(settings) :], strict=True))

    def row(task: str, name: str, rtol: float, label: str = usual) -> Row:
        error = our_error(bench, STIFF, rtol, exact)
        detail = f"Our rtol {rtol:g}; our error {error:.1e}, its error {errors[name]:.1e}."
        unit = "per run" if task else None
        return compare(task, ours[rtol, label], name, theirs[name], unit=unit, detail=detail)

    steps = mean_steps(bench, RTOL)
    print(f"{steps:.0f} steps per run at the default tolerances")
    print_share_of_peak(steps * OPERATIONS_PER_STEP, ours[RTOL, usual])
    first, *others = solvers
    return [
        row(f"`stiff` at matched accuracy, {usual}", first, rtols[first]),
        *(row("", name, rtols[name]) for name in others),
        *(row(f"`stiff` at matched accuracy, {each}", first, rtols[first], each) for each in wider),
        row("`stiff` at our default tolerances", first, RTOL),
    ]
