"""Read a release's SDMX pair with pysdmx and with sdmx1, and compare it with the release's plain CSV."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
import sdmx
from pysdmx.io import get_datasets

folder = Path(sys.argv[1])
data, structure = folder / "sdmx-data.csv", folder / "sdmx-structure.xml"
originals = np.sort(pd.read_csv(folder / "series.csv", dtype=str).original.dropna().map(float))

# pysdmx checks the structure against SDMX's own schemas.
(dataset,) = get_datasets(data, structure, validate=True)
assert set(dataset.data.SERIES) == {each.id for each in dataset.structure.components["SERIES"].enumeration}
values = dataset.data.OBS_VALUE[dataset.data.ADJUSTMENT == "N"].astype(float).dropna()
np.testing.assert_array_equal(np.sort(values), originals)

(flow,) = sdmx.read_sdmx(structure).dataflow.values()
observations = sdmx.read_sdmx(data, structure=flow).data[0].obs
values = pd.Series([float(each.value) for each in observations if each.key["ADJUSTMENT"].value == "N"])
np.testing.assert_array_equal(np.sort(values.dropna()), originals)
print(f"pysdmx and sdmx1 both read the {len(observations)} observations of {folder}")
