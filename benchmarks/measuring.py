"""Timing, and one line for each figure."""

import math
import os
import platform
import resource
import time
from pathlib import Path
from typing import NamedTuple


def timed(function, repeats=1):
    """The outcome and the shortest of the times. Every repeat does the whole work again."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        outcome = function()
        times.append(time.perf_counter() - started)
    return outcome, min(times)


def report(measure, figure, target=""):
    print(f"{measure:<58} {figure:<44} {f'target: {target}' if target else ''}".rstrip(), flush=True)


def report_machine():
    system = f"{platform.system()} {platform.machine()}, Python {platform.python_version()}"
    described = Path("/proc/cpuinfo").read_text().splitlines() if platform.system() == "Linux" else []
    names = (line.partition(": ")[2] for line in described if line.startswith("model name"))
    processor = next(names, platform.processor())
    report("machine", f"{os.cpu_count()} cores of {processor}, {system}, load {os.getloadavg()[0]:.1f}")


class Row(NamedTuple):
    """A line of the speed table."""

    work: str
    ratio: str
    target: str
    measured: str


def cpu_seconds():
    """Of this thread and of the processes that have ended, which other work on the machine moves least."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.thread_time() + children.ru_utime + children.ru_stime


def by_turns(*functions, turns=3, patience=math.inf):
    """Each function's outcome and least CPU time. One that has used `patience` seconds is not repeated."""
    outcomes, times = [None] * len(functions), [[] for _ in functions]
    for _ in range(turns):
        for i, function in enumerate(functions):
            if sum(times[i]) < patience:
                started = cpu_seconds()
                outcomes[i] = function()
                times[i].append(cpu_seconds() - started)
    return outcomes, [min(each) for each in times]
