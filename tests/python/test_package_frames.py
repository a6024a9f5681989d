"""The Python package's `evaluate` and `fit`, against the binary."""

import multiprocessing
import os
import signal
import subprocess
import threading
from pathlib import Path

import fishsweep
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

COD = Path(__file__).parents[2] / "scenarios/data/cod-viia-years.csv"
FRAMES = {
    "pandas": lambda frame: frame,
    "nullable": lambda frame: frame.convert_dtypes(),
    "polars": pl.from_pandas,
    "arrow": pa.Table.from_pandas,
    "stream": lambda frame: pa.Table.from_pandas(frame).to_reader(7),
    "records": lambda frame: frame.to_records(index=False),
    "dict": lambda frame: frame.to_dict("list"),
}


def command(*arguments):
    subprocess.run([os.environ["FISHSWEEP"], *map(str, arguments)], check=True)


@pytest.mark.parametrize("kind", FRAMES)
def test_evaluate_gives_the_commands_bits(kind, tmp_path):
    random = np.random.default_rng(3)
    cases = pd.DataFrame(
        {
            "effort": random.uniform(0, 8, 99),
            "natural_mortality[2]": random.uniform(0.1, 0.4, 99),
            "recruitment_lag": random.integers(1, 3, 99),
            "plus_group": random.random(99) < 0.5,
            "density": pd.Categorical(random.choice(["ssb", "biomass"], 99)),
        }
    )
    summaries = ["final_ssb", "persists", "loop_peak_effort", "regime"]
    cases.to_csv(tmp_path / "cases.csv", index=False)
    (tmp_path / "s.yaml").write_text(
        "{model: maury, seed: 5, table: cases.csv, parameters: {noise: 0.2}, time: {end: 30},"
        f" figures: none, summaries: {summaries}}}"
    )
    command("run", tmp_path / "s.yaml", "-o", tmp_path / "out")
    options = {"seed": 5, "parameters": {"noise": 0.2}, "time": {"end": 30}}
    found = fishsweep.evaluate("maury", FRAMES[kind](cases), summaries, **options)
    found.validate(full=True)
    assert found.equals(pq.read_table(tmp_path / "out/runs").select(["status", *summaries]))
    assert 0 < found["loop_peak_effort"].null_count < 99


def test_single_values_vectors_and_schedules_in_a_dict():
    ramp, vectors = {"linear": [[0, 0], [5, 1]]}, np.array([[0.5] * 5, [0.3] * 5])
    table = {"effort": 0.5, "mortality": vectors, "effort_profile": [ramp, 1]}
    both = fishsweep.evaluate("stage", table, "final_spawners")
    fixed = {"mortality": 0.5, "effort_profile": ramp}
    first = fishsweep.evaluate("stage", {"effort": 0.5}, "final_spawners", parameters=fixed)
    second = fishsweep.evaluate("stage", {"effort": 0.5, "mortality": 0.3}, "final_spawners")
    assert both.equals(pa.concat_tables([first, second]))


def test_a_failed_run_has_nulls_and_a_warning():
    with pytest.warns(fishsweep.FishsweepWarning, match=r"1 of 2 runs failed \(1 too_stiff\)"):
        found = fishsweep.evaluate(
            "stage", {"epsilon": [1, 1e-7]}, "final_x0", solver={"method": "dopri5"}
        )
    assert found["final_x0"].is_null().to_pylist() == [False, True]


@pytest.mark.parametrize(
    "table, words",
    [
        ({"efort": [1]}, "did you mean `effort`"),
        ({"effort": [1, -1]}, "row 1 "),
        ({"effort": [1, np.nan]}, "row 1 "),
        ({"effort": [1, None]}, "row 1 .*missing"),
        ({"effort": np.ma.array([1, 2], mask=[0, 1])}, "row 1 .*missing"),
        (pd.DataFrame({"effort": pd.array([1, None])}), "row 1 "),
        ({"effort": [1, 2], "alpha": [1]}, "`effort` has 2, `alpha` has 1"),
        ({"effort": []}, "at least one row"),
        (np.ones((3, 2)), "named columns"),
    ],
)
def test_a_bad_table_is_refused(table, words):
    with pytest.raises(fishsweep.InputError, match=words):
        fishsweep.evaluate("stage", table, "final_x0")


@pytest.mark.parametrize("kind", FRAMES)
def test_fit_gives_the_commands_table(kind, tmp_path):
    options = ["--lag", 1, "--bootstrap", 100, "--curve", "ricker,shepherd"]
    command("fit", COD, "--stock", "ssb", "--recruits", "recruits", *options, "-o", tmp_path)
    data = FRAMES[kind](pd.read_csv(COD, comment="#"))
    curves = ["ricker", "shepherd"]
    with pytest.warns(fishsweep.FishsweepWarning, match="dropped 1 row"):
        found = fishsweep.fit(data, "ssb", "recruits", lag=1, bootstrap=100, curve=curves)
    assert found.equals(pq.read_table(tmp_path / "fits.parquet"))


def test_fit_takes_groups_an_index_of_years_and_gaps(tmp_path):
    stock = np.arange(1.0, 13.0)
    ricker = [
        pd.DataFrame({"id": a, "year": range(12), "s": stock, "r": a * stock * np.exp(-stock / 5)})
        for a in (2, 3)
    ]
    data = pd.concat(ricker).assign(seen=pd.Timestamp(0)).set_index(["id", "year"])
    data.iloc[4, 1] = np.nan
    with pytest.warns(fishsweep.FishsweepWarning, match="row 5"):
        fits = fishsweep.fit(data, "s", "r", by="id", curve="ricker", bootstrap=0, output=tmp_path)
    assert fits.select(["group", "n"]).to_pydict() == {"group": ["2", "3"], "n": [11, 12]}
    assert fits["a"].to_pylist() == pytest.approx([2, 3])
    assert (tmp_path / "figures/fit-2.png").exists()
    with pytest.raises(fishsweep.InputError, match="did you mean `ricker`"):
        fishsweep.fit(data, "s", "r", curve="riker")


@pytest.mark.filterwarnings("ignore::fishsweep.FishsweepWarning")
def test_fit_takes_the_commands_options_and_years_in_an_unnamed_index(tmp_path):
    flags = ["--lag=1", "--where=year>=1970", "--skip-years=1980,1981", "--break=6000"]
    command("fit", COD, *flags, "--stock-error=0.1", "--bootstrap=0", "-o", tmp_path)
    frame = pd.read_csv(COD).set_index("year").rename_axis(None).assign(age=1)
    options = {"where": "year>=1970", "skip_years": range(1980, 1982), "break_at": 6000}
    for data, lag in [(frame, "age"), (COD, 1)]:
        found = fishsweep.fit(data, lag=lag, stock_error=0.1, bootstrap=0, **options)
        assert found.equals(pq.read_table(tmp_path / "fits.parquet"))


def test_fit_draws_from_a_frame_of_an_assessment(tmp_path):
    stock = COD.with_name("invented-stock.csv")
    command("fit", stock, "--draws=20", "--fbar-ages=2,5", "-o", tmp_path / "command")
    frame = pd.read_csv(stock)
    draws = fishsweep.fit(frame, draws=20, fbar_ages=(2, 5), output=tmp_path / "frame")
    written = pd.read_csv(tmp_path / "command/draws.csv")
    assert draws.to_pydict() == written.to_dict("list")
    for name in ["draws.csv", "stock.csv"]:
        assert (tmp_path / "frame" / name).read_text() == (tmp_path / "command" / name).read_text()


def test_a_parameter_left_in_the_index_is_named():
    frame = pd.DataFrame({"effort": [0.0, 3.0], "epsilon": 0.1}).set_index("effort")
    with pytest.warns(fishsweep.FishsweepWarning, match="index `effort` is not used"):
        fishsweep.evaluate("stage", frame, "persists")


def long_evaluation():
    fishsweep.evaluate("maury", {"noise": [0.1] * 16}, "final_ssb", time={"end": 10**8})


def long_fit():
    stock = np.linspace(1, 9, 2000)
    fishsweep.fit({"s": stock, "r": 2 + np.sin(stock)}, "s", "r", bootstrap=10**6)


@pytest.mark.parametrize("work", [long_evaluation, long_fit])
def test_ctrl_c_stops_the_engine(work):
    threads = len(os.listdir("/proc/self/task"))

    def interrupt():
        # The engine's thread comes on top of this one.
        while len(os.listdir("/proc/self/task")) < threads + 2 and not ended.wait(0.01):
            pass
        if not ended.wait(0.5):
            os.kill(os.getpid(), signal.SIGINT)

    ended = threading.Event()
    threading.Thread(target=interrupt).start()
    try:
        with pytest.raises(KeyboardInterrupt, match="interrupted"):
            work()
    finally:
        ended.set()


def both_calls(_):
    runs = fishsweep.evaluate("stage", {"effort": np.linspace(0, 1, 64)}, ["eq_x1", "eq_spawners"])
    return fishsweep.fit(runs, "eq_spawners", "eq_x1", curve="ricker")["a"].to_pylist()


def test_a_forked_process_can_use_the_engine_too():
    expected = both_calls(None)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(both_calls, [None]).get(timeout=60) == expected


def test_one_row_at_a_time_gives_the_same_bits_as_all_at_once():
    random = np.random.default_rng(4)
    cases = pd.DataFrame(random.uniform(0.1, 1, (40, 2)), columns=["effort", "epsilon"])
    singly = [fishsweep.evaluate("stage", cases[row : row + 1], "mean_catch") for row in range(40)]
    at_once = fishsweep.evaluate("stage", cases.to_dict("list"), "mean_catch")
    assert pa.concat_tables(singly).equals(at_once)


def test_data_frames_give_labels_samples_and_schedules(tmp_path):
    profile = pd.DataFrame({"year": [2025, 2027], "effort": [1, 0]})
    scenario = {
        "model": "maury",
        "table": pd.DataFrame({"area": ["#north", None], "a": [4, 5]}),
        "cases": {"table": {}, 2027: {"effort_profile": {"file": profile}}},
        "sample": {"table": pd.DataFrame({"id": ["007"], "b": [9e-5]})},
        "common_noise": "cells",
        "time": {"start": 2025, "end": 2028},
        "summaries": ["first_catch", "final_catch"],
        "figures": "none",
    }
    runs = fishsweep.run(scenario, tmp_path / "out", progress=False).runs.to_pydict()
    assert runs["area"] == ["#north", "#north", None, None]
    assert (runs["case"], runs["id"]) == (["table", "2027"] * 2, ["007"] * 4)
    assert (runs["first_catch"], runs["final_catch"]) == ([None, 2025] * 2, [0] * 4)

    found = fishsweep.evaluate(
        "maury",
        {"plan": ["low", "high"], "weight_multiplier": [1, 2]},
        "first_catch",
        parameters={"effort_profile": {"file": profile}},
        time=scenario["time"],
    )
    assert found.column_names == ["status", "first_catch", "plan"]
    assert found.to_pylist()[1] == {"status": "ok", "first_catch": 2025, "plan": "high"}


@pytest.mark.parametrize("rows", [1, 100])
def test_evaluate_warns_when_the_stock_passes_the_zero_of_its_curve(rows):
    parameters = {"curve": "parabola", "initial": 1e5}
    with pytest.warns(fishsweep.FishsweepWarning, match="reaches zero"):
        fishsweep.evaluate("maury", {"a": [5] * rows}, "final_ssb", parameters=parameters)
