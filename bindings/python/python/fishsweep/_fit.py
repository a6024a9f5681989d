"""Recruitment curves fitted to a data frame."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Literal

import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray

from . import _frames, _native, _options
from ._listener import Listener


def fit(
    data: Any,
    stock: str,
    recruits: str,
    *,
    year: str | None = None,
    lag: int = 0,
    curve: str | Iterable[str] | None = None,
    errors: Literal["lognormal", "normal"] = "lognormal",
    method: Literal["least-squares", "direct", "direct-mean"] = "least-squares",
    by: str | None = None,
    replacement: float | None = None,
    bootstrap: int = 1000,
    seed: int = 0,
    output: str | os.PathLike[str] | None = None,
) -> pa.Table:
    """Fits recruitment curves to stock and recruits, as `fishsweep fit` does.

    Args:
        data: A pandas, polars or pyarrow table, a structured array, or a dict of columns.
        stock: The column of the spawning stock.
        recruits: The column of the recruits.
        year: The column of the years. The default is `year`, if there is one.
        lag: Pairs each year's stock with the recruits of this many years later.
        curve: One name or several. The default is every curve.
        errors: Least squares on ln R ("lognormal") or on R ("normal").
        method: "direct" is Ricker's regressions; "direct-mean" scales them to the mean.
        by: Fits each value of this column apart.
        replacement: The recruits that replace one unit of stock, for equilibria and surplus.
        bootstrap: Samples for the intervals, or 0 for none.
        seed: Of the bootstrap.
        output: A folder for `fits.parquet` and the figures. Without it nothing is written.

    Returns:
        A row for each curve and group, best first. Read `status` and `note` before the numbers.

    Raises:
        InputError: A column is missing, or holds what cannot be fitted. Rows count from 1.
    """
    options: dict[str, object] = {
        "year": year,
        "lag": _options.whole("lag", lag),
        "curves": [] if curve is None else _options.names(curve),
        "errors": errors,
        "method": method,
        "by": by,
        "replacement": replacement,
        "bootstrap": _options.whole("bootstrap", bootstrap),
        "seed": _options.whole("seed", seed, bits=64),
    }
    folder = None if output is None else Path(output).expanduser()
    found = _native.fit(_parquet(data), stock, recruits, options, folder, Listener())
    arrays = [_frames.from_buffers(*buffers) for *_, buffers in found]
    fields = [
        pa.field(name, array.type, metadata={"description": description})
        for (name, description, _), array in zip(found, arrays, strict=True)
    ]
    return pa.Table.from_arrays(arrays, schema=pa.schema(fields))


def _parquet(data: Any) -> bytes:
    """The command's own reader takes these bytes, so a frame is judged as a file would be."""
    if _frames.named_index(data):
        data = data.reset_index()
    columns = _frames.columns(data)
    arrays = [_array(name, values) for name, values in columns]
    sink = pa.BufferOutputStream()
    pq.write_table(pa.table(arrays, [name for name, _ in columns]), sink, compression="none")
    return bytes(sink.getvalue())


def _array(name: str, values: NDArray[Any]) -> pa.Array:
    if _frames.is_numeric(values):
        return pa.array(values.astype(float))
    try:
        texts = _frames.texts(name, values)
    except ValueError:
        # Dates and the like are no mistake in a column that the fit never reads.
        texts = [str(value) for value in values]
    return pa.array(texts, pa.string())
