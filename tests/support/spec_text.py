"""A spec file given as text, through our program and through X-13, table by table."""

import random
import tempfile
from pathlib import Path

import numpy as np

from x11.spc.program import run
from x11.spc.reader import load


def invented(count=96, period=12, seed=7):
    """A trend, a seasonal and noise, with a spike and a drop. The standard generator never changes."""
    draw, t = random.Random(seed), np.arange(count)
    noise = np.array([[draw.random() + draw.random() - 1 for _ in t] for _ in range(2)])
    logs = (0.003 + 0.02 * noise[0]).cumsum() + 0.03 * noise[1] + 0.2 * (t == 30) - 0.15 * (t >= 50)
    seasonal = (0.1 + 0.0005 * t) * np.sin(2 * np.pi * t / period + 1) + 0.04 * (t % period == 1)
    return np.round(500 * np.exp(logs + seasonal), 1)


def spec_files(body, series="start=2010.1", values=None):
    data = "\n".join(map(str, invented() if values is None else values))
    return {
        "case.spc": f'series{{file="case.dat" {series}}}\n{body.replace("} ", "}" + chr(10))}\n',
        "case.dat": data + "\n",
    }


def our_output(files):
    with tempfile.TemporaryDirectory() as folder:
        for name, text in files.items():
            Path(folder, name).write_text(text)
        return run(load(Path(folder, "case.spc")), "case", summary=True)


def numbers(text):
    """A saved table's rows, each with its date first."""
    return np.array([line.split() for line in text.splitlines()[2:]], dtype=float)


def gap(ours, theirs):
    """The largest, beside the largest value; infinite when the dates or the columns differ."""
    if ours.shape != theirs.shape or (ours[:, 0] != theirs[:, 0]).any():
        return np.inf
    return np.abs(ours - theirs).max() / (np.abs(theirs[:, 1:]).max() or 1)
