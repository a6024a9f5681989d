"""NumPy and numba on the noisy ramp: `ramp_peers.py PEER RUNS`.

Prints the seconds per run, then the mean and standard deviation of `final_ssb` and of `mean_ssb`.
Both peers are handed each year's survival ready made. Starting up and compiling are not timed.
"""

from __future__ import annotations

import sys
import time

import numba
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

A, B, NOISE, YEARS = 5.0, 9e-5, 0.2, 251
WEIGHT = 1e-4 * (25 * (1 - np.exp(-0.9 * np.arange(1, 5)))) ** 3
MATURE_WEIGHT = WEIGHT * [1, 1, 1, 0]
SURVIVAL = np.exp(-0.2 - np.outer(np.arange(YEARS) / 10, [0.08, 0.08, 0.8, 0.8]))
SURVIVORS = np.exp(-0.2 * np.arange(4))
INITIAL = SURVIVORS * np.log(A * SURVIVORS @ MATURE_WEIGHT) / B / (SURVIVORS @ WEIGHT)


def with_numpy(random: np.random.Generator, runs: int) -> tuple[Array, Array]:
    # The constants are folded into one product, and every operation is in place.
    weights = np.array([-B * np.exp(-(NOISE**2) / 2) * WEIGHT, A * MATURE_WEIGHT])
    numbers = np.repeat(INITIAL[:, None], runs, axis=1)
    sums, total, noise = np.empty((2, runs)), np.zeros(runs), np.empty(runs)
    for survival in SURVIVAL:
        np.matmul(weights, numbers, out=sums)
        total += sums[1]
        random.standard_normal(out=noise)
        noise *= NOISE
        np.exp(noise, out=noise)
        noise *= sums[0]
        np.exp(noise, out=noise)
        for age in (3, 2, 1):
            np.multiply(numbers[age - 1], survival[age - 1], out=numbers[age])
        np.multiply(noise, sums[1], out=numbers[0])
    return sums[1] / A, total / (A * YEARS)


@numba.njit(fastmath=True)
def with_numba(random: np.random.Generator, runs: int) -> tuple[Array, Array]:
    # Runs are the inner loop, so that one's exp does not wait for another's.
    numbers = np.empty((4, runs))
    for age in range(4):
        numbers[age] = INITIAL[age]
    ssb, total = np.empty(runs), np.zeros(runs)
    for survival in SURVIVAL:
        noise = random.standard_normal(runs)
        for run in range(runs):
            n0, n1, n2, n3 = numbers[0, run], numbers[1, run], numbers[2, run], numbers[3, run]
            ssb[run] = n0 * WEIGHT[0] + n1 * WEIGHT[1] + n2 * WEIGHT[2]
            total[run] += ssb[run]
            crowding = B * (ssb[run] + n3 * WEIGHT[3]) * np.exp(NOISE * noise[run] - NOISE**2 / 2)
            numbers[0, run] = A * ssb[run] * np.exp(-crowding)
            numbers[1, run], numbers[2, run] = n0 * survival[0], n1 * survival[1]
            numbers[3, run] = n2 * survival[2]
    return ssb, total / YEARS


def main(name: str, runs: int) -> None:
    simulate, batch = (with_numpy, 16_000) if name == "NumPy" else (with_numba, 1_000)
    random = np.random.Generator(np.random.SFC64(1))
    simulate(random, 10)
    start = time.perf_counter()
    batches = [simulate(random, batch) for _ in range(runs // batch)]
    seconds = (time.perf_counter() - start) / (len(batches) * batch)
    finals, means = np.concatenate(batches, axis=1)
    print(seconds, finals.mean(), finals.std(), means.mean(), means.std())


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
