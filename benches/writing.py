"""Simulating and writing ten million rows, beside pyarrow merely writing them."""

from __future__ import annotations

import os
from functools import partial
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
from harness import WORKLOADS, Bench, Row, compare, seconds

WORKLOAD = WORKLOADS / "trajectories.yaml"
ROWS = 40_000 * 251


def write_table(table: pa.Table, path: Path) -> None:
    pq.write_table(table, path, compression="snappy", use_dictionary=False)


def with_pyarrow(table: pa.Table, path: Path) -> float:
    took = seconds(partial(write_table, table, path))
    # Left there, the file would go to the disk during the next timing.
    path.unlink()
    return took


def plain_copy(stored: bytes, path: Path) -> float:
    """The least that the disk needs for these bytes."""

    def write() -> None:
        with path.open("wb") as file:
            file.write(stored)
            file.flush()
            os.fsync(file)

    took = seconds(write)
    path.unlink()
    return took


def ours(bench: Bench, threads: int = 1) -> float:
    return bench.sweep(WORKLOAD, threads=threads).seconds


def measure(bench: Bench) -> list[Row]:
    folder = bench.sweep(WORKLOAD).folder
    stored = b"".join(part.read_bytes() for part in folder.rglob("*.parquet"))
    table = pq.read_table(folder / "series").combine_chunks().replace_schema_metadata()
    pa.set_cpu_count(1)
    write_table(table, bench.scratch / "peer")
    assert table.num_rows == ROWS and pq.read_table(bench.scratch / "peer").equals(table)
    (bench.scratch / "peer").unlink()

    with bench.in_memory() as memory:
        one, peer_in_memory, two = bench.rounds(
            partial(ours, memory),
            partial(with_pyarrow, table, memory.scratch / "peer"),
            partial(ours, memory, 2),
        )
    on_disk, peer, copy = bench.rounds(
        partial(ours, bench),
        partial(with_pyarrow, table, bench.scratch / "peer"),
        partial(plain_copy, stored, bench.scratch / "copy"),
    )
    task, cost = "`trajectories` to", partial(compare, as_cost=True)
    return [
        cost(f"{task} a RAM disk", one, "pyarrow, only writing", peer_in_memory),
        compare(f"{task} a RAM disk, two threads", two, "one thread", one, unit=None),
        cost(f"{task} the disk", on_disk, "pyarrow, not waiting for the disk", peer),
        cost("", on_disk, f"copying its {len(stored) / 1e6:.0f} MB to the disk", copy, unit=None),
    ]
