"""Times a piece of our work beside a peer's, in the same run."""

from __future__ import annotations

import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TIME_LIMIT = 300.0


@dataclass(frozen=True)
class Bench:
    """What each benchmark is given."""

    binary: Path
    scratch: Path
    repeats: int

    def run(self, *arguments: str | Path, simd: str | None = None) -> float:
        """Runs the whole command and returns its peak memory in MB."""
        environment = os.environ | ({"FISHSWEEP_SIMD": simd} if simd else {})
        # GNU time forks the command itself; a child of Python would inherit Python's peak.
        with tempfile.NamedTemporaryFile("r") as usage:
            subprocess.run(
                ["/usr/bin/time", "-f", "%M", "-o", usage.name, self.binary, *arguments],
                check=True,
                env=environment,
                stdout=subprocess.DEVNULL,
                timeout=TIME_LIMIT,
            )
            return int(usage.read()) * 1024 / 1e6

    def race(self, *contestants: Callable[[], object]) -> list[Timing]:
        """Times the contestants in turn, so that a drifting machine treats them alike."""
        rounds = [[seconds(work) for work in contestants] for _ in range(self.repeats)]
        return [Timing(times) for times in zip(*rounds, strict=True)]


@dataclass(frozen=True)
class Timing:
    """The seconds that each repeat took."""

    times: Sequence[float]

    @property
    def median(self) -> float:
        return statistics.median(self.times)

    def scaled(self, factor: float) -> Timing:
        return Timing([each * factor for each in self.times])

    def __str__(self) -> str:
        spread = (max(self.times) - min(self.times)) / 2 / self.median
        scales = [(1.0, "s"), (1e-3, "ms"), (0.0, "µs")]
        floor, unit = next(scale for scale in scales if self.median >= scale[0])
        value = float(f"{self.median / (floor or 1e-6):.3g}")
        return f"{value:g} {unit} ±{spread:.0%}"


@dataclass(frozen=True)
class Comparison:
    """A row of the published table."""

    task: str
    ours: Timing
    peer_name: str
    peer: Timing | None
    note: str = ""


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start
