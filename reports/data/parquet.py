"""The components as Parquet, with nulls for missing values."""

from __future__ import annotations

import io

import numpy as np
from arro3.core import Array, DataType, Table
from arro3.io import write_parquet

from reports.edition.edition import Edition
from x11.api.result import COMPONENTS
from x11.core.axis import Floats


def parquet(edition: Edition) -> bytes:
    """The CSV's columns, with `label` and the period's first day as `date` before `published`."""
    figures = {key: view.figures for key, view in edition.views.items()}
    keys = [key for key, each in figures.items() for _ in range(each.axis.length)]
    titles = {key: edition.series_title(key) for key in figures}
    ordinals = np.concatenate([np.zeros(0, np.int64), *(each.axis.ordinals for each in figures.values())])
    months = (ordinals - 1970 * 12).astype("datetime64[M]")

    def texts(values: list[str]) -> Array:
        return Array(values, DataType.string())

    def numbers(name: str) -> Array:
        parts: list[Floats] = [
            np.full(each.axis.length, np.nan) if (values := getattr(each, name)) is None else values
            for each in figures.values()
        ]
        joined = np.concatenate([np.zeros(0), *parts]).tolist()
        return Array([value if value == value else None for value in joined], DataType.float64())

    columns = {
        "series": texts(keys),
        "period": texts(np.datetime_as_string(months).tolist()),
        **{name: numbers(name) for name in (*COMPONENTS, "official")},
        **{name: texts([flag] * len(keys)) for name, flag in edition.flags.items()},
        "label": texts([titles[key] for key in keys]),
        "date": Array.from_numpy(months.astype("datetime64[D]").astype(np.int32)).cast(DataType.date32()),
        "published": numbers("published"),
    }
    buffer = io.BytesIO()
    table = Table.from_arrays(list(columns.values()), names=list(columns))
    write_parquet(table, buffer, compression="snappy", key_value_metadata={"release": edition.release.id})
    return buffer.getvalue()
