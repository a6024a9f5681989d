"""Compares our solver with another at matched accuracy."""

from __future__ import annotations

import subprocess
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from harness import TIME_LIMIT, WORKLOADS, Bench, peer_environment
from numpy.typing import NDArray

Array = NDArray[np.float64]
# From cases and rtol: the seconds per run, and each run's final values.
Solver = Callable[[Array, float], tuple[float, Array]]

CHECKED = 200
# Our default, and what the other solvers run at. atol is always a thousandth of rtol.
RTOL = 1e-6
LADDER = [float(f"{digit}e-{power}") for power in range(4, 10) for digit in (7, 5, 4, 3, 2, 1)]


@dataclass(frozen=True)
class Workload:
    name: str
    runs: int
    inputs: tuple[str, ...] = ()
    method: str = "rosenbrock"
    size_key: str = "sample.size"

    @property
    def path(self) -> Path:
        return WORKLOADS / f"{self.name}.yaml"

    def settings(self, runs: int, rtol: float | None) -> list[str]:
        solver = f"solver={{method: {self.method}, rtol: {rtol}, atol: {(rtol or 0) * 1e-3}}}"
        return [f"{self.size_key}={runs}", *([solver] if rtol else [])]

    def seconds(self, bench: Bench, rtol: float | None = None, simd: str | None = None) -> float:
        """Per run."""
        settings = self.settings(self.runs, rtol)
        return bench.sweep(self.path, *settings, simd=simd).seconds / self.runs


@cache
def checked(bench: Bench, workload: Workload, rtol: float) -> tuple[Array, Array]:
    """The inputs and the final values of the first few runs."""
    sweep = bench.sweep(workload.path, *workload.settings(CHECKED, rtol))
    runs = pd.read_parquet(sweep.folder / "runs")
    return runs[list(workload.inputs)].to_numpy(), runs.filter(like="final_").to_numpy()


def worst_error(finals: Array, exact: Array) -> float:
    return float(np.max(np.abs(finals[: len(exact)] - exact) / (np.abs(exact) + 1e-3)))


def our_error(bench: Bench, workload: Workload, rtol: float, exact: Array) -> float:
    return worst_error(checked(bench, workload, rtol)[1], exact)


def matching_rtol(bench: Bench, workload: Workload, exact: Array, error: float) -> float:
    """The loosest tolerance at which our error is no greater than `error`."""
    return next(rtol for rtol in LADDER if our_error(bench, workload, rtol, exact) <= error)


def peer_seconds(solve: Solver, cases: Array, runs: int) -> float:
    """Per run, over so many runs that go through the cases in turn."""
    return solve(np.resize(cases, (runs, cases.shape[1])), RTOL)[0]


@contextmanager
def peer_solver(bench: Bench, cases: Array, *command: str | Path) -> Iterator[Solver]:
    """Starts a peer once, since some take long to compile, and warms it up on two of the cases.

    A peer reads lines of `RTOL FILE`, where the file has one line of inputs per run. It answers each
    with one line: its seconds per run, and then every run's final values.
    """
    file = bench.scratch / "cases.txt"
    with subprocess.Popen(
        ["timeout", str(TIME_LIMIT), *command],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        env=peer_environment(),
    ) as process:

        def solve(cases: Array, rtol: float) -> tuple[float, Array]:
            assert process.stdin and process.stdout
            np.savetxt(file, cases)
            print(rtol, file, file=process.stdin, flush=True)
            answer: Sequence[str] = next(filter(None, map(str.split, process.stdout)), [])
            if not answer:
                raise RuntimeError(f"no answer from {command}")
            seconds, *finals = map(float, answer)
            return seconds, np.reshape(finals, (len(cases), -1))

        solve(cases[:2], 1e-3)
        yield solve
