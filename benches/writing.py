"""Simulating and writing ten million rows, beside pyarrow merely writing them."""

from __future__ import annotations

import itertools
import shutil
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
from harness import ROOT, Bench, Comparison

WORKLOAD = ROOT / "benches/workloads/trajectories.yaml"
ROWS = 40_000 * 251


def measure(bench: Bench) -> list[Comparison]:
    return [against_pyarrow(bench), at_ten_times_the_runs(bench)]


def sweep(bench: Bench, folder: Path, *overrides: str) -> float:
    sets = [word for override in overrides for word in ("--set", override)]
    return bench.run("run", WORKLOAD, "-o", folder, "--threads", "1", "--quiet", *sets)


def against_pyarrow(bench: Bench) -> Comparison:
    # Each round writes new files, so that neither side pays for deleting old ones.
    home = bench.scratch / "writing"
    paths = (home / str(number) for number in itertools.count())
    first = next(paths)
    megabytes = sweep(bench, first)
    table = pq.read_table(first / "series").combine_chunks().replace_schema_metadata()
    pa.set_cpu_count(1)

    def write() -> Path:
        path = next(paths)
        pq.write_table(table, path, compression="snappy", use_dictionary=False)
        return path

    if table.num_rows != ROWS or not pq.read_table(write()).equals(table):
        raise RuntimeError("pyarrow and fishsweep do not write the same table")
    ours, peer = bench.race(lambda: sweep(bench, next(paths)), write)
    shutil.rmtree(home)
    note = f"only ours simulates, checksums and waits for the disk; {megabytes:.0f} MB of memory"
    return Comparison("`trajectories.yaml`", ours, "pyarrow, only writing", peer, note)


def at_ten_times_the_runs(bench: Bench) -> Comparison:
    home = bench.scratch / "scaling"
    paths = (home / str(number) for number in itertools.count())
    peaks = []

    def short_runs(count: int) -> None:
        overrides = (f"replicates={count}", "series=[]", "time.end=20", "summaries=[final_ssb]")
        peaks.append(sweep(bench, next(paths), *overrides))

    many, few = bench.race(lambda: short_runs(10_000_000), lambda: short_runs(1_000_000))
    shutil.rmtree(home)
    peer = "ten sweeps of a million"
    return Comparison(
        "ten million short runs", many, peer, few.scaled(10), f"{max(peaks):.0f} MB of memory"
    )
