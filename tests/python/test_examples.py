"""The worked examples run and show what they set out to, and the docs hold their very text."""

import re
import subprocess
import sys
from pathlib import Path

import fishsweep
import numpy as np
import pytest

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "bindings/examples"
PAGES = {".py": ("python.md", "python"), ".R": ("r.md", "r")}


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.*")), ids=lambda path: path.name)
def test_the_docs_include_the_file(path):
    page, language = PAGES[path.suffix]
    assert f"```{language}\n{path.read_text()}```" in (ROOT / "docs" / page).read_text()


def rows_of_numbers(name, folder):
    command = [sys.executable, "-W", "error::UserWarning", EXAMPLES / name]
    done = subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, text=True)
    rows = (re.findall(r"(?<![\w\[])-?\d+\.?\d*", line) for line in done.stdout.splitlines())
    return [[float(number) for number in row] for row in rows if row]


def test_effort_by_epsilon(tmp_path):
    collapse = dict(rows_of_numbers("effort_epsilon.py", tmp_path))
    assert collapse[1] == 1.18 < collapse[0.1] < collapse[0.01]
    assert (tmp_path / "effort-epsilon.png").exists()


def test_salib_agrees_with_the_sensitivity_analysis(tmp_path):
    bounds = {"effort": [0, 1], "alpha": [0.6, 1], "mortality[2]": [0.1, 0.4]}
    vary = {name: {"uniform": ends} for name, ends in (bounds | {"epsilon": [0.001, 0.1]}).items()}
    scenario = {
        "model": "stage",
        "sample": {"method": "saltelli", "size": 4096, "vary": vary},
        "time": {"end": 20, "burn_in": 10},
        "series": [],
        "analyses": {"sensitivity": {"outputs": ["mean_catch"]}},
        "figures": "none",
    }
    ours = fishsweep.run(scenario, tmp_path / "ours").analysis("sensitivity").to_pandas()
    ours = ours.set_index("parameter").loc[["effort", "alpha", "mortality_2", "epsilon"]]
    expected = pytest.approx(ours[["s1", "st"]].to_numpy(), abs=0.02)
    assert np.array(rows_of_numbers("salib_sobol.py", tmp_path)) == expected


def test_duckdb_agrees_with_pandas(tmp_path):
    efforts, rebuilt, years = zip(*rows_of_numbers("duckdb_join.py", tmp_path), strict=True)
    assert (efforts, rebuilt) == ((0, 0.4, 0.8, 1.2), (200,) * 4)
    result = fishsweep.open(tmp_path / "output/rebuilding")
    rows = result.series.to_pandas().merge(result.runs.to_pandas())
    first = rows.query("spawners >= 0.9 * eq_spawners").groupby(["effort", "run_id"])["time"].min()
    assert years == pytest.approx(list(first.groupby("effort").median()), abs=0.051)
