"""Runs the benchmarks, prints their details, and rewrites their rows in docs/performance.md.

python benches/run.py            all of them
python benches/run.py stiff      one; the other rows stay as they are
"""

from __future__ import annotations

import argparse
import importlib
import platform
import re
import subprocess
import sys
import tempfile
import time
import tomllib
import traceback
from collections.abc import Callable
from dataclasses import astuple
from functools import partial
from importlib.metadata import distributions
from pathlib import Path

from harness import PEERS, ROOT, Bench, Row

PAGE = ROOT / "docs/performance.md"
BENCHMARKS = [
    "stiff",
    "ramp",
    "cliffs",
    "equations",
    "harvest",
    "writing",
    "scaling",
    "sensitivity",
    "discovery",
    "fitting",
    "drawing",
    "evaluate",
]
HEADER = ["| Task | Our time | Compared with | Result |", "|---|---|---|---|"]


def with_rows(table: str, name: str, rows: list[Row]) -> str:
    """Replaces one benchmark's rows. A comment in each row says which benchmark it is from."""
    lines = []
    for each in BENCHMARKS:
        end = f" <!-- {each} --> |"
        if each == name:
            lines += [f"| {' | '.join(astuple(row))}{end}" for row in rows]
        else:
            lines += [line for line in table.splitlines() if line.endswith(end)]
    return "\n".join(HEADER + lines)


def machine(repeats: int) -> str:
    def output(*command: str) -> str:
        return subprocess.check_output(command, text=True).strip()

    cpu = dict(re.findall(r"^(.+?):\s+(.*)$", output("lscpu"), re.MULTILINE))
    crates = tomllib.loads((PEERS / "Cargo.lock").read_text())["package"]
    python = ["numpy", "scipy", "numba", "numbalsoda", "pyarrow", "SALib", "ema_workbench"]
    installed = {package.name: package.version for package in distributions()}
    versions = [
        " ".join(output("rustc", "--version").split()[:2]),
        f"Python {platform.python_version()}",
        *(f"{name} {installed[name]}" for name in python if name in installed),
        output(
            "Rscript",
            "-e",
            'cat("R", format(getRversion()), "with deSolve", format(packageVersion("deSolve")))',
        ),
        *(f"{c['name']} {c['version']}" for c in crates if c["name"] in ("diffsol", "ode_solvers")),
    ]
    return (
        f"- Hardware: {cpu['Model name']} (family {cpu.get('CPU family')}, model {cpu.get('Model')}), "
        f"{cpu['CPU(s)']} cores, {platform.system()}.\n- Versions: {', '.join(versions)}.\n"
        f"- Rounds: {repeats}."
    )


def publish(part: str, rewrite: Callable[[str], str]) -> None:
    """Replaces the text between the page's two marks for `part`."""
    start, end = f"<!-- {part} -->\n\n", f"\n\n<!-- /{part} -->"
    before, rest = PAGE.read_text().split(start)
    old, after = rest.split(end)
    PAGE.write_text(f"{before}{start}{rewrite(old)}{end}{after}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="|".join(BENCHMARKS))
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--binary", type=Path, help="default: a fresh release build")
    options = parser.parse_args()
    if unknown := set(options.names) - set(BENCHMARKS):
        parser.error(f"no such benchmark: {', '.join(sorted(unknown))}")
    if not options.binary:
        subprocess.run(["cargo", "build", "--release"], cwd=ROOT, check=True)
    binary = (options.binary or ROOT / "target/release/fishsweep").resolve()
    publish("machine", lambda _: machine(options.repeats))
    failed = []
    for name in options.names or BENCHMARKS:
        start = time.perf_counter()
        try:
            with tempfile.TemporaryDirectory() as scratch:
                bench = Bench(binary, Path(scratch), options.repeats)
                rows = importlib.import_module(name).measure(bench)
            publish("table", partial(with_rows, name=name, rows=rows))
        except Exception:  # noqa: BLE001, one failure must not cost the others their rows
            traceback.print_exc()
            failed.append(name)
        print(f"-- {name} took {time.perf_counter() - start:.0f} s\n", flush=True)
    if failed:
        sys.exit(f"These failed, and their old rows are still in the table: {', '.join(failed)}")


if __name__ == "__main__":
    main()
