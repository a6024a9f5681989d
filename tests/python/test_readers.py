"""pandas, polars, DuckDB and pyarrow read every kind of table with no options, and agree."""

import io
import json
import os
import subprocess
import zlib

import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

# Every run of the last shard fails, so its parts hold columns that are all null.
FAILING = """
model: stage
solver: {method: dopri5}
grid:
  epsilon: [1, 0.5, 1e-7]
  season: [1, {steps: [[0, 4], [0.25, 0]], period: 1}]
  effort: [0, 0.5]
time: {end: 3, step: 1}
summaries: [final_spawners, eq_spawners, persists, stable, curve_case]
figures: none
"""
# Row groups of several pages, dictionaries of more than a byte, and a few failed runs among many.
LARGE = """
model: maury
parameters: {noise: 0.3}
grid: {density: [ssb, biomass], effort: {from: 0, to: 3, count: 300}}
sample: {size: 40, vary: {a: {normal: {mean: 4, sd: 2}}}}
replicates: 2
time: {end: 300}
series: [ssb]
series_runs: 1
summaries: [final_ssb, persists]
analyses: {sensitivity: {outputs: [final_ssb]}}
figures: none
"""
# Text with nulls among it. `regime` is slow, so these runs are few.
NAMED = """
model: maury
sample: {size: 400, vary: {a: {normal: {mean: 5, sd: 4}}}}
series: []
summaries: [regime]
figures: none
"""
LONG = "{model: maury, time: {end: 40000}, series: [ssb], analyses: {quantiles: {}}, figures: none}"
TABLES = [
    "failing/runs",
    "failing/series",
    "large/runs",
    "large/series",
    "large/analysis/sensitivity.parquet",
    "named/runs",
    "long/runs",
    "long/series",
    "long/analysis/quantiles.parquet",
    "fit/fits.parquet",
]


def fishsweep(*arguments):
    command = [os.environ["FISHSWEEP"], *map(str, arguments)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    home = tmp_path_factory.mktemp("readers")
    for name, text in [("failing", FAILING), ("large", LARGE), ("long", LONG), ("named", NAMED)]:
        (home / f"{name}.yaml").write_text(text)
    for shard in ["0/3", "1/3", "2/3"]:
        fishsweep("run", home / "failing.yaml", "-o", home / "failing", "--shard", shard)
    for name in ["large", "long", "named"]:
        fishsweep("run", home / f"{name}.yaml", "-o", home / name)
    years = os.path.join(os.path.dirname(__file__), "../../scenarios/data/cod-viia-years.csv")
    fishsweep("fit", years, "--stock", "ssb", "--recruits", "recruits", "-o", home / "fit")
    return home


def plain(table):
    """The same table, whichever of Arrow's string types holds its text."""
    texts = [pa.large_string(), pa.string_view()]
    fields = [
        (field.name, pa.string() if field.type in texts else field.type) for field in table.schema
    ]
    return table.cast(pa.schema(fields))


@pytest.mark.parametrize("name", TABLES)
def test_the_readers_agree_on_types_nulls_and_values(home, name):
    path = home / name
    expected = plain(pq.read_table(path))
    assert expected.num_rows > 0
    assert set(expected.schema.types) <= {pa.int64(), pa.float64(), pa.string(), pa.bool_()}

    pattern = path / "*.parquet" if path.is_dir() else path
    assert plain(pl.read_parquet(path).to_arrow()).equals(expected)
    assert plain(pa.table(duckdb.sql(f"FROM '{pattern}'"))).equals(expected)
    # pandas shows a null number as NaN; going back to Arrow makes it null again.
    frame = pd.read_parquet(path)
    assert pa.Table.from_pandas(frame, expected.schema, preserve_index=False).equals(expected)


@pytest.mark.parametrize("name", TABLES)
def test_export_round_trips(home, name):
    folder, table = name.split("/", 1)
    expected = pl.read_parquet(home / name)
    csv = io.BytesIO(fishsweep("export", home / folder, table))
    assert pl.read_csv(csv, schema=expected.schema).equals(expected)


def test_a_part_with_all_null_columns_keeps_the_schema(home):
    parts = [pq.read_table(path) for path in sorted((home / "failing/runs").iterdir())]
    for column in ["final_spawners", "stable", "curve_case"]:
        assert parts[-1][column].null_count == parts[-1].num_rows
    assert parts[0]["final_spawners"].null_count == 0
    assert all(part.schema.equals(parts[0].schema, check_metadata=True) for part in parts)


def test_skipping_row_groups_by_their_statistics_loses_no_row(home):
    for table, column, value in [
        ("runs", "effort", 0),
        ("runs", "cell", 599),
        ("series", "time", 300),
    ]:
        path = home / "large" / table
        count = (pd.read_parquet(path)[column] == value).sum()
        assert count > 0
        assert pq.read_table(path, filters=[(column, "=", value)]).num_rows == count
        assert pl.scan_parquet(path).filter(pl.col(column) == value).collect().height == count
        assert len(duckdb.sql(f"FROM '{path}/*.parquet' WHERE {column} = {value}")) == count


def test_a_part_describes_itself(home):
    part = min((home / "large/runs").iterdir())
    assert part.stem.endswith(f"-{zlib.crc32(part.read_bytes()):08x}")
    schema = pq.read_schema(part)
    assert schema.metadata[b"fishsweep.scenario"] == (home / "large/scenario.yaml").read_bytes()
    descriptions = json.loads(schema.metadata[b"fishsweep.columns"])
    for field in schema:
        assert field.metadata[b"description"].decode() == descriptions[field.name] != ""
