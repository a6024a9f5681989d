"""Times fishsweep and another tool on the same task, in the same run."""

from __future__ import annotations

import os
import shutil
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
WORKLOADS = ROOT / "benches/workloads"
PEERS = ROOT / "benches/peers"
TIME_LIMIT = 600.0
MEMORY_LIMIT = 256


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
            # Python's own time limit polls, which would round each time up to 50 ms.
            wrappers = ["timeout", str(TIME_LIMIT), "/usr/bin/time", "-f", "%M", "-o", usage.name]
            command = [*wrappers, self.binary, *arguments]
            subprocess.run(command, check=True, env=environment, stdout=subprocess.DEVNULL)
            return int(usage.read()) * 1024 / 1e6

    def sweep(
        self, scenario: Path, *settings: str, threads: int = 1, simd: str | None = None
    ) -> Sweep:
        """Times `run` into an empty folder, which lasts until the next sweep."""
        folder = self.scratch / "sweep"
        shutil.rmtree(folder, ignore_errors=True)
        # Otherwise the sweep would wait for the disk to finish earlier work.
        os.sync()
        options = [word for setting in settings for word in ("--set", setting)]
        options += ["-o", str(folder), "--threads", str(threads), "--quiet"]
        start = time.perf_counter()
        megabytes = self.run("run", scenario, *options, simd=simd)
        assert megabytes < MEMORY_LIMIT, f"{scenario.name} {settings} took {megabytes:.0f} MB"
        return Sweep(folder, time.perf_counter() - start, megabytes)

    def report(self, folder: Path) -> float:
        """Makes a folder's analyses again on one thread, and returns the peak memory in MB."""
        megabytes = self.run("report", folder, "--threads", "1", "--quiet")
        assert megabytes < MEMORY_LIMIT, f"the analysis took {megabytes:.0f} MB"
        return megabytes

    def once(self) -> Bench:
        """With one round, for slow work whose result is not close."""
        return replace(self, repeats=1)

    @contextmanager
    def in_memory(self) -> Iterator[Bench]:
        """With the scratch folder on a RAM disk."""
        with tempfile.TemporaryDirectory(dir="/dev/shm") as folder:
            yield replace(self, scratch=Path(folder))

    def rounds(self, *functions: Callable[[], float]) -> list[Timing]:
        """Calls functions that time themselves in turn, so that changes in load affect all alike."""
        rounds = [[work() for work in functions] for _ in range(self.repeats)]
        return [Timing(times) for times in zip(*rounds, strict=True)]

    def race(self, *functions: Callable[[], object]) -> list[Timing]:
        """Like `rounds`, and times each whole call."""
        return self.rounds(*(partial(seconds, work) for work in functions))


@dataclass(frozen=True)
class Sweep:
    folder: Path
    seconds: float
    megabytes: float


@dataclass(frozen=True)
class Timing:
    """The seconds that each repeat took."""

    times: Sequence[float]

    @property
    def median(self) -> float:
        return statistics.median(self.times)

    def scaled(self, factor: float) -> Timing:
        return Timing([each * factor for each in self.times])

    def over(self, other: Timing) -> float:
        """The median of the rounds' ratios."""
        return statistics.median(a / b for a, b in zip(self.times, other.times, strict=True))

    def in_units(self, digits: int = 2) -> str:
        scales = [(1.0, "s"), (1e-3, "ms"), (0.0, "µs")]
        floor, unit = next(scale for scale in scales if self.median >= scale[0])
        return f"{rounded(self.median / (floor or 1e-6), digits)} {unit}"

    def __str__(self) -> str:
        return f"{self.in_units(3)} ±{(max(self.times) - min(self.times)) / 2 / self.median:.0%}"


@dataclass(frozen=True)
class Row:
    """A row of the published table. A row with no task continues the one above."""

    task: str
    our_time: str
    compared_with: str
    result: str


def rounded(number: float, digits: int = 2) -> str:
    near = float(f"{number:.{digits}g}")
    return f"{near:,.0f}" if near >= 10 ** (digits - 1) else f"{near:#.{digits}g}"


def compare(
    task: str,
    ours: Timing,
    name: str,
    theirs: Timing,
    *,
    unit: str | None = "",
    as_cost: bool = False,
    detail: str = "",
) -> Row:
    """Prints both times, and returns the row. `unit` follows our time, and `None` leaves it out."""
    is_cost = as_cost or theirs.over(ours) < 1
    ratio, words = (ours.over(theirs), "the time") if is_cost else (theirs.over(ours), "as fast")
    times = f"{task or '…'}: {ours}; {name}: {theirs}"
    print(f"{times}; {rounded(ratio, 3)}× {words}. {detail}", flush=True)
    result = f"{rounded(ratio)}× {words}"
    our_time = "" if unit is None else f"{ours.in_units()} {unit}".strip()
    return Row(task, our_time, name, result if is_cost else f"**{result}**")


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def peer_environment() -> dict[str, str]:
    """One thread. A fixed OpenBLAS kernel, if the machine sets one, would slow NumPy."""
    environment = {key: value for key, value in os.environ.items() if "OPENBLAS" not in key}
    return environment | {"OPENBLAS_NUM_THREADS": "1"}


def peer_numbers(*command: str | Path) -> list[list[float]]:
    """The lines of numbers that a peer's own process prints."""
    text = subprocess.check_output(command, env=peer_environment(), text=True, timeout=TIME_LIMIT)
    return [[float(word) for word in line.split()] for line in text.splitlines()]


@cache
def rust_peers() -> Path:
    """Builds the Rust peers for this processor."""
    native = 'build.rustflags=["-Ctarget-cpu=native"]'
    command = [
        "cargo",
        "build",
        "--quiet",
        "--release",
        "--config",
        native,
        "--target-dir",
        "target",
    ]
    subprocess.run(command, cwd=PEERS, check=True)
    return PEERS / "target/release/peers"


def print_share_of_peak(multiply_adds: float, ours: Timing) -> None:
    """For the arithmetic and the time of one run."""
    least = multiply_adds / peer_numbers(rust_peers(), "peak")[0][0]
    print(f"{multiply_adds:.0f} multiply-adds per run: {least / ours.median:.2f} of the peak rate")


def instruction_sets() -> dict[str, str | None]:
    """The sets that this processor lets us compare, by label, with the value of FISHSWEEP_SIMD."""
    flags = Path("/proc/cpuinfo").read_text().split()
    found = [("AVX2", "avx2", "avx2"), ("AVX-512", "avx512", "avx512_vbmi2")]
    sets: dict[str, str | None] = {label: name for label, name, flag in found if flag in flags}
    return sets or {"native": None}
