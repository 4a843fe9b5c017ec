"""The components as Parquet, with nulls for missing values."""

from __future__ import annotations

import io

import numpy as np
from arro3.core import Array, DataType, Field, RecordBatch, Schema, Table
from arro3.io import write_parquet

from reports.data.tabular import period_cells
from reports.edition.edition import Edition
from reports.release.series import Figures
from x11.api.result import COMPONENTS
from x11.core.axis import Axis, Floats

_NO_FIGURES = Figures(Axis(0, 0), **dict.fromkeys(COMPONENTS, np.zeros(0)))


def parquet(edition: Edition) -> bytes:
    """The CSV's columns, with `label` and the period's first day as `date` before `published`."""
    batches = [_batch(edition, key, view.figures) for key, view in edition.views.items()]
    table, buffer = Table.from_batches(batches or [_batch(edition, "", _NO_FIGURES)]), io.BytesIO()
    write_parquet(table, buffer, compression="snappy", key_value_metadata={"release": edition.release.id})
    return buffer.getvalue()


def _batch(edition: Edition, key: str, figures: Figures) -> RecordBatch:
    length = figures.axis.length
    days = (figures.axis.ordinals - 1970 * 12).astype("datetime64[M]").astype("datetime64[D]")

    def repeated(text: str) -> Array:
        return Array([text] * length, DataType.string())

    def numbers(values: Floats | None) -> Array:
        if values is not None and not np.isnan(values).any():
            return Array.from_numpy(np.ascontiguousarray(values))
        listed = [np.nan] * length if values is None else values.tolist()
        return Array([value if value == value else None for value in listed], DataType.float64())

    columns = {
        "series": repeated(key),
        "period": Array(period_cells(figures.axis), DataType.string()),
        **{name: numbers(getattr(figures, name)) for name in (*COMPONENTS, "official")},
        **{name: repeated(flag) for name, flag in edition.flags.items()},
        "label": repeated(edition.series_title(key)),
        "date": Array.from_numpy(days.astype(np.int32)).cast(DataType.date32()),
        "published": numbers(figures.published),
    }
    schema = Schema([Field(name, column.type, nullable=True) for name, column in columns.items()])
    return RecordBatch.from_arrays(list(columns.values()), schema=schema)
