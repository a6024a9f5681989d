"""`fishsweep.evaluate` beside the command, on the same runs. It needs the release wheel."""

from __future__ import annotations

import itertools
import shutil

import fishsweep
import pyarrow as pa
import pyarrow.parquet as pq
from harness import ROOT, Bench, Row, compare

WORKLOAD = ROOT / "benches/workloads/stiff.yaml"
ROWS = 100_000
CALLS = 1_000
SWEPT = ["epsilon", "effort", *(f"initial_{stage}" for stage in range(5))]
SUMMARIES = [f"final_x{stage}" for stage in range(5)]


def evaluate(table: object) -> pa.Table:
    fixed = {"catchability": [0, 0.5, 1, 1, 1]}
    return fishsweep.evaluate("stage", table, SUMMARIES, parameters=fixed, threads=1)


def measure(bench: Bench) -> list[Row]:
    home = bench.scratch / "evaluate"
    folders = (home / str(number) for number in itertools.count())

    def command() -> None:
        size = f"sample.size={ROWS}"
        bench.run("run", WORKLOAD, "-o", next(folders), "--set", size, "--threads", "1", "--quiet")

    command()
    runs = pq.read_table(home / "0/runs")
    frame = runs.select(SWEPT).to_pandas()
    if not evaluate(frame).equals(runs.select(["status", *SUMMARIES])):
        raise RuntimeError("evaluate and the command do not give the same bits")
    rows = [frame[row : row + 1] for row in range(CALLS)]

    ours, peer = bench.race(lambda: evaluate(frame), command)
    (singly,) = bench.race(lambda: [evaluate(row) for row in rows])
    shutil.rmtree(home)
    task, one_row = f"Python's `evaluate` on {ROWS:,} rows of `stiff`", singly.scaled(1 / CALLS)
    return [
        compare(task, ours, "the command", peer, unit=None, as_cost=True),
        Row("Python's `evaluate` on one row", one_row.in_units(), "", ""),
    ]
