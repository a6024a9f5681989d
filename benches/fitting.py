"""Seven curves with 1,000 bootstrap samples on 60 years, beside SciPy's `least_squares`.

The peer has every advantage that we could give it: MINPACK with analytic Jacobians, no bounds, and
one start per sample, at the estimate. fishsweep searches each sample globally, and its time includes
starting, reading the file, and writing the table and the figure.
"""

from __future__ import annotations

import os
from collections.abc import Callable
from unittest import mock

import numpy as np
import pyarrow.parquet as pq
from harness import Bench, Row, compare
from numpy.typing import NDArray
from scipy import stats
from scipy.optimize import least_squares

YEARS = 60
SAMPLES = 1000

Array = NDArray[np.float64]
# From (ln b, gamma) and the stocks: ln(R / a), and its derivative by each of those parameters.
Shape = Callable[[Array, Array], tuple[Array, list[Array]]]


def ricker(p: Array, s: Array) -> tuple[Array, list[Array]]:
    load = np.exp(p[0]) * s
    return np.log(s) - load, [-load]


def beverton_holt(p: Array, s: Array) -> tuple[Array, list[Array]]:
    load = np.exp(p[0]) * s
    return np.log(s / (1 + load)), [-load / (1 + load)]


def parabola(p: Array, s: Array) -> tuple[Array, list[Array]]:
    left = np.maximum(1 - np.exp(p[0]) * s, 1e-12)
    return np.log(s * left), [1 - 1 / left]


def schnute(p: Array, s: Array) -> tuple[Array, list[Array]]:
    load, gamma = np.exp(p[0]) * s, p[1]
    left = np.maximum(1 - gamma * load, 1e-12)
    fall, slope = np.log(left) / gamma, -load / left
    return np.log(s) + fall, [slope, (slope - fall) / gamma]


def shepherd(p: Array, s: Array) -> tuple[Array, list[Array]]:
    log_load = p[0] + np.log(s)
    left = 1 / (1 + np.exp(p[1] * log_load))
    return np.log(s * left), [p[1] * (left - 1), log_load * (left - 1)]


def hockey_stick(p: Array, s: Array) -> tuple[Array, list[Array]]:
    log_s = np.log(s)
    return np.minimum(log_s, -p[0]), [-1.0 * (log_s > -p[0])]


def depensatory(p: Array, s: Array) -> tuple[Array, list[Array]]:
    log_s = np.log(s)
    left = 1 / (1 + np.exp(p[0] + p[1] * log_s))
    return p[1] * log_s + np.log(left), [left - 1, log_s * left]


# With a start for (ln a, ln b, gamma).
CURVES: dict[str, tuple[Shape, list[float]]] = {
    "ricker": (ricker, [1.5, 0]),
    "beverton-holt": (beverton_holt, [1.5, 0]),
    "parabola": (parabola, [1.5, -1]),
    "schnute": (schnute, [1.5, 0, -0.5]),
    "shepherd": (shepherd, [1.5, 0, 1.5]),
    "hockey-stick": (hockey_stick, [1.5, 1]),
    "depensatory": (depensatory, [1.5, 0, 1.5]),
}


def solve(shape: Shape, start: Array, stock: Array, logs: Array) -> tuple[Array, Array]:
    """The parameters and the fitted ln R."""
    ones = np.ones_like(stock)
    found = least_squares(
        lambda p: p[0] + shape(p[1:], stock)[0] - logs,
        start,
        jac=lambda p: np.array([ones, *shape(p[1:], stock)[1]]).T,
        method="lm",
    )
    return found.x, logs + found.fun


def peer(stock: Array, recruits: Array) -> dict[str, tuple[float, Array]]:
    """Each curve's sum of squares, and its interval for ln a."""
    logs, random = np.log(recruits), np.random.default_rng(1)
    results = {}
    for name, (shape, start) in CURVES.items():
        estimate, fitted = solve(shape, np.array(start), stock, logs)
        freedom = YEARS - len(start)
        errors = (logs - fitted) * np.sqrt(YEARS / freedom)
        samples = fitted + random.choice(errors, (SAMPLES, YEARS))
        estimates = [solve(shape, estimate, stock, sample)[0] for sample in samples]
        tail = stats.norm.cdf(stats.t.ppf(0.025, freedom))
        ends = np.quantile(estimates, [tail, 1 - tail], axis=0)
        results[name] = (float(np.sum((logs - fitted) ** 2)), ends[:, 0])
    return results


def measure(bench: Bench) -> list[Row]:
    random = np.random.default_rng(0)
    stock = random.uniform(0.03, 1.5, YEARS)
    recruits = 5 * stock / (1 + (2 * stock) ** 1.5) * random.lognormal(0, 0.3, YEARS)
    data, folder = bench.scratch / "stock.csv", bench.scratch / "fit"
    columns = np.column_stack([stock, recruits])
    np.savetxt(data, columns, delimiter=",", header="ssb,recruits", comments="")

    def ours() -> None:
        with mock.patch.dict(os.environ, RAYON_NUM_THREADS="1"):
            bench.run("fit", data, "--stock", "ssb", "--recruits", "recruits", "-o", folder)

    ours()
    expected = peer(stock, recruits)
    for row in pq.read_table(folder / "fits.parquet").to_pylist():
        rss, ends = expected[row["curve"]]
        # Only a fit that is `ok` is bootstrapped, so any other status would give us less work.
        assert row["status"] == "ok", row
        np.testing.assert_allclose(row["rss"], rss, rtol=1e-6)
        our_ends = np.log([row["a_low"], row["a_high"]])
        np.testing.assert_allclose(our_ends, ends, atol=0.2 * (ends[1] - ends[0]))

    our_time, peer_time = bench.race(ours, lambda: peer(stock, recruits))
    task = f"`fit`: seven curves, {SAMPLES:,} bootstrap samples"
    return [compare(task, our_time, "SciPy's `least_squares`", peer_time)]
