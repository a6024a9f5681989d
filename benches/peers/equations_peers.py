"""Compiled solvers on two users' models: `equations_peers.py MODEL SOLVER`.

A case is the model's two drawn parameters.
"""

from __future__ import annotations

import sys
from typing import cast

import numba
import numpy as np
from scipy.integrate import odeint
from serving import Array, Solver, serve

PATCHES = 200


@numba.njit(fastmath=True, inline="always")
def coast(n: Array, out: Array, movement: float, effort: float) -> None:
    for p in range(PATCHES):
        spread = n[max(p - 1, 0)] - 2 * n[p] + n[min(p + 1, PATCHES - 1)]
        out[p] = n[p] * (1 - n[p] - (effort if p >= 50 else 0.0)) + movement * spread


@numba.njit(fastmath=True, inline="always")
def predator(x: Array, out: Array, r: float, effort: float) -> None:
    eaten = 0.02 * x[0] * x[1] / (1 + 0.004 * x[0])
    out[0] = r * x[0] * (1 - x[0] / 1000) - eaten - effort * x[0]
    out[1] = 0.1 * eaten - 0.25 * x[1]


# Each model's equations, its start, its output times, and the states that are compared.
MODELS = {
    "coast": (coast, np.full(PATCHES, 0.5), np.array([0.0, 20.0]), np.array([0, 49, 199])),
    "predator": (predator, np.array([500.0, 10.0]), np.array([0.0, 50.0]), np.array([0, 1])),
}


def from_numbalsoda(model: str, name: str) -> Solver:
    import numbalsoda

    equations, start, times, compared = MODELS[model]
    method = getattr(numbalsoda, name)

    @numba.cfunc(numbalsoda.lsoda_sig, fastmath=True)
    def compiled(_: float, x: Array, out: Array, case: Array) -> None:
        equations(x, out, case[0], case[1])

    address = compiled.address

    @numba.njit
    def solve(cases: Array, rtol: float) -> Array:
        finals = np.empty((len(cases), len(compared)))
        for run, case in enumerate(cases):
            path = method(address, start.copy(), times.copy(), case, rtol, rtol * 1e-3, 10**6)[0]
            finals[run] = path[-1][compared]
        return finals

    return cast(Solver, solve)


def banded(model: str) -> Solver:
    """SciPy's LSODA, which unlike numbalsoda can be told that the Jacobian is tridiagonal."""
    equations, start, times, compared = MODELS[model]

    @numba.njit(fastmath=True)
    def rates(x: Array, _: float, first: float, second: float) -> Array:
        out = np.empty(len(x))
        equations(x, out, first, second)
        return out

    def solve(cases: Array, rtol: float) -> Array:
        options = {"ml": 1, "mu": 1, "rtol": rtol, "atol": rtol * 1e-3, "mxstep": 10**6}
        return np.array(
            [odeint(rates, start, times, tuple(c), **options)[-1, compared] for c in cases]
        )

    return solve


def main(model: str, solver: str) -> None:
    solve = banded(model) if solver == "banded" else from_numbalsoda(model, solver)
    serve(solve)


if __name__ == "__main__":
    main(*sys.argv[1:])
