"""Users' own equations beside the built-in models, rxode2 and numbalsoda.

rxode2 comes from conda-forge: `micromamba create -p DIR -c conda-forge r-rxode2`. Set RXODE2_PREFIX
to that DIR, or its row is left out.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from harness import PEERS, Bench, Row, compare
from solvers import (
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

STIFF_INPUTS = ("epsilon", "effort", *(f"initial_x_{stage}" for stage in range(5)))
STIFF = Workload("stiff-equations", 200_000, STIFF_INPUTS)
RAMP = Workload("noisy-ramp-equations", 200_000, size_key="replicates")
COAST = Workload("coast", 2000, ("movement", "effort"))
PREDATOR = Workload("predator", 200_000, ("r", "effort"))
TIGHT = 1e-12


def peer_error(solve: Solver, cases: Array, exact: Array) -> float:
    # Our tight solution is the reference, once the peer's own tight solution has agreed with it.
    assert worst_error(solve(cases[:10], TIGHT)[1], exact[:10]) < 1e-7
    return worst_error(solve(cases, RTOL)[1], exact)


def beside_built_in(bench: Bench, workload: Workload, model: str) -> Row:
    built_in = replace(workload, name=workload.name.removesuffix("-equations"))
    ours, theirs = bench.rounds(partial(workload.seconds, bench), partial(built_in.seconds, bench))
    name = f"our built-in `{model}`"
    return compare(f"`{workload.name}`", ours, name, theirs, unit=None, as_cost=True)


def beside_peer(
    bench: Bench,
    task: str,
    workload: Workload,
    name: str,
    command: Sequence[str | Path],
    peer_runs: int,
    rtol: float | None = None,
) -> Row:
    """Without `rtol`, we match the peer's accuracy."""
    cases, exact = checked(bench, replace(workload, method="rosenbrock"), TIGHT)
    with peer_solver(bench, cases, *command) as solve:
        their_error = peer_error(solve, cases, exact)
        rtol = rtol or matching_rtol(bench, workload, exact, their_error)
        ours, theirs = bench.rounds(
            partial(workload.seconds, bench, rtol), partial(peer_seconds, solve, cases, peer_runs)
        )
    error = our_error(bench, workload, rtol, exact)
    detail = f"Our rtol {rtol:g}; our error {error:.1e}, its error {their_error:.1e}."
    return compare(task, ours, name, theirs, unit="per run" if task else None, detail=detail)


def measure(bench: Bench) -> list[Row]:
    rows = []
    if prefix := os.environ.get("RXODE2_PREFIX"):
        rxode2: list[str | Path] = ["micromamba", "run", "-p", prefix, "Rscript"]
        rxode2 += [PEERS / "rxode2.R", PEERS / "serving.R"]
        task = "`stiff-equations` at our default tolerances"
        rows.append(beside_peer(bench, task, STIFF, "rxode2", rxode2, 10_000, RTOL))
    rows += [beside_built_in(bench, STIFF, "stage"), beside_built_in(bench, RAMP, "maury")]
    explicit = replace(PREDATOR, method="runge-kutta")
    for task, workload, name, solver, runs in [
        ("`coast`, 200 states", COAST, "numbalsoda", "lsoda", 100),
        ("", COAST, "SciPy's banded `odeint`, model in numba", "banded", 400),
        ("`predator`, not stiff", PREDATOR, "numbalsoda", "lsoda", 20_000),
        ("`predator` with `runge-kutta`", explicit, "numbalsoda's `dop853`", "dop853", 20_000),
    ]:
        peer: list[str | Path] = [sys.executable, PEERS / "equations_peers.py"]
        rows.append(beside_peer(bench, task, workload, name, [*peer, workload.name, solver], runs))
    return rows
