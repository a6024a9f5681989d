"""The Python peers' side of the protocol of `peer_solver` in benches/solvers.py."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
# From cases and rtol: each run's final values. atol is a thousandth of rtol.
Solver = Callable[[Array, float], Array]


def serve(solve: Solver) -> None:
    for line in sys.stdin:
        rtol, file = line.rstrip("\n").split(" ", 1)
        cases = np.loadtxt(file, ndmin=2)
        start = time.perf_counter()
        finals = solve(cases, float(rtol))
        print((time.perf_counter() - start) / len(cases), *finals.ravel(), flush=True)
