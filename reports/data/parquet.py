"""The components as Parquet, with nulls for missing values."""

from __future__ import annotations

from functools import lru_cache
from typing import BinaryIO

import numpy as np
from arro3.core import Array, DataType, Field, RecordBatch, Schema, Table
from arro3.io import write_parquet

from reports.data.tabular import period_cells
from reports.edition.edition import Edition
from reports.release.series import Figures
from x11.api.result import COMPONENTS
from x11.core.axis import Axis, Floats

_ROWS_AT_ONCE = 2**16
_NO_FIGURES = Figures(Axis(0, 0), **dict.fromkeys(COMPONENTS, np.zeros(0)))


def write(edition: Edition, file: BinaryIO) -> None:
    """The CSV's columns, with `label` and the period's first day as `date` before `published`."""
    series = {key: view.figures for key, view in edition.views.items()} or {"": _NO_FIGURES}
    write_parquet(
        Table.from_batches([_batch(edition, key, figures) for key, figures in series.items()]),
        file,
        compression="snappy",
        max_row_group_size=_ROWS_AT_ONCE,
        key_value_metadata={"release": edition.release.id},
    )


def _batch(edition: Edition, key: str, figures: Figures) -> RecordBatch:
    """It copies little: the figures stay where they are, and series share the columns that are alike."""
    length, (periods, dates) = figures.axis.length, _times(figures.axis)
    columns = {
        "series": _repeated(key, length),
        "period": periods,
        **{name: _numbers(getattr(figures, name), length) for name in (*COMPONENTS, "official")},
        **{name: _repeated(flag, length) for name, flag in edition.flags.items()},
        "label": _repeated(edition.series_title(key), length),
        "date": dates,
        "published": _numbers(figures.published, length),
    }
    schema = Schema([Field(name, column.type, nullable=True) for name, column in columns.items()])
    return RecordBatch.from_arrays(list(columns.values()), schema=schema)


@lru_cache(maxsize=8)
def _times(axis: Axis) -> tuple[Array, Array]:
    days = (axis.ordinals - 1970 * 12).astype("datetime64[M]").astype("datetime64[D]").astype(np.int32)
    return Array(period_cells(axis), DataType.string()), Array.from_numpy(days).cast(DataType.date32())


@lru_cache(maxsize=8)
def _repeated(text: str, length: int) -> Array:
    return Array([text] * length, DataType.string())


def _numbers(values: Floats | None, length: int) -> Array:
    if values is not None and not np.isnan(values).any():
        return Array.from_numpy(np.ascontiguousarray(values))
    listed = [np.nan] * length if values is None else values.tolist()
    return Array([value if value == value else None for value in listed], DataType.float64())
