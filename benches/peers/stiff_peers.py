"""Python's solvers on the stiff workload: `stiff_peers.py SOLVER`.

A case is ε, effort and the five initial numbers.
"""

from __future__ import annotations

import sys
from typing import cast

import numba
import numpy as np
from scipy.integrate import odeint, solve_ivp
from serving import Array, Solver, serve

TIMES = np.array([0.0, 20.0])


@numba.njit(fastmath=True, inline="always")
def write_derivative(x: Array, out: Array, epsilon: float, effort: float) -> None:
    loss = 0.5 + 0.1 * (x[2] + x[3] + x[4]) + 0.2 * x[0]
    out[0] = -0.8 * x[0] + (5 * x[2] + 10 * x[3] + 7.5 * x[4] - x[0] * loss) / epsilon
    out[1] = 0.8 * x[0] - (1 + 0.5 * effort) * x[1]
    for stage in range(2, 5):
        out[stage] = 0.8 * x[stage - 1] - (1 + effort) * x[stage]


@numba.njit(fastmath=True)
def derivative(_: float, x: Array, epsilon: float, effort: float) -> Array:
    out = np.empty(5)
    write_derivative(x, out, epsilon, effort)
    return out


def numbalsoda() -> Solver:
    from numbalsoda import lsoda, lsoda_sig

    @numba.cfunc(lsoda_sig, fastmath=True)
    def compiled(_: float, x: Array, out: Array, case: Array) -> None:
        write_derivative(x, out, case[0], case[1])

    address = compiled.address

    @numba.njit
    def solve(cases: Array, rtol: float) -> Array:
        finals = np.empty((len(cases), 5))
        for run, case in enumerate(cases):
            finals[run] = lsoda(address, case[2:], TIMES, case, rtol, rtol * 1e-3, 10**6)[0][-1]
        return finals

    return cast(Solver, solve)


def with_odeint(cases: Array, rtol: float) -> Array:
    options = {"rtol": rtol, "atol": rtol * 1e-3, "mxstep": 10**6, "tfirst": True}
    return np.array([odeint(derivative, c[2:], TIMES, tuple(c[:2]), **options)[-1] for c in cases])


def with_radau(cases: Array, rtol: float) -> Array:
    options = {"rtol": rtol, "atol": rtol * 1e-3, "method": "Radau"}
    paths = [solve_ivp(derivative, TIMES, c[2:], args=tuple(c[:2]), **options) for c in cases]
    return np.array([path.y[:, -1] for path in paths])


def main(name: str) -> None:
    solve = numbalsoda() if name == "numbalsoda" else {"odeint": with_odeint}.get(name, with_radau)
    serve(solve)


if __name__ == "__main__":
    main(*sys.argv[1:])
