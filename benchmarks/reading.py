"""Time and memory of reading files, at one and at ten times the size of SIDRA's table 3419.

    python -m benchmarks.reading

Each file is read in a process of its own. Memory is the growth of that process's peak.
"""

from __future__ import annotations

import csv
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from tests.support.shared import DATA

EXPORT = DATA / "exports" / "tabela3419_volume.csv"
HEADER_ROWS, STUBS, VARIABLES = 5, 4, 6


def export_rows(copies: int) -> Iterator[list[str]]:
    """The real export with its activities repeated under other names, and with other figures."""
    with EXPORT.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.reader(file))
    body = [row for row in rows[HEADER_ROWS:] if len(row) > STUBS]
    yield from rows[:HEADER_ROWS]
    for copy in range(copies):
        for row in body:
            values = [cell + str(copy) if cell[-1].isdigit() else cell for cell in row[STUBS:]]
            yield [*row[: STUBS - 1], f"{row[STUBS - 1]} {copy}", *values]
    yield from rows[HEADER_ROWS + len(body) :]


def long_rows(copies: int) -> Iterator[list[str]]:
    """Its raw and adjusted indices, a row for each month of each series."""
    yield ["series", "period", "original", "official"]
    for row in export_rows(copies):
        if row[:1] in (["BR"], ["UF"]):
            for n, column in enumerate(range(STUBS, len(row), VARIABLES)):
                yield [f"{row[2]} {row[3]}", f"{2000 + n // 12}-{n % 12 + 1:02}", *row[column : column + 2]]


def save(rows: Iterator[list[str]], path: Path) -> None:
    if path.suffix == ".csv":
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, quoting=csv.QUOTE_ALL).writerows(rows)
        return
    import xlsxwriter

    with xlsxwriter.Workbook(path, {"constant_memory": True, "strings_to_numbers": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)


def peak() -> float:
    """In megabytes. Linux's `ru_maxrss` would start from the parent's."""
    status = Path("/proc/self/status")
    if status.exists():
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) / 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def measure(path: str) -> None:
    from flows.sources.files.decode.loading import load
    from flows.sources.named import read_named

    memory, start = peak(), time.process_time()
    count = len(read_named(load([path])).series)
    print(count, time.process_time() - start, peak() - memory)


def main() -> None:
    print(f"{'file':<16}{'copies':>7}{'MB':>7}{'series':>8}{'CPU s':>8}{'peak MB':>9}")
    with tempfile.TemporaryDirectory() as folder:
        for name, rows in (
            ("export.csv", export_rows),
            ("long.csv", long_rows),
            ("export.xlsx", export_rows),
        ):
            path, found = Path(folder) / name, []
            for copies in (1, 10):
                save(rows(copies), path)
                printed = subprocess.check_output(
                    [sys.executable, "-m", "benchmarks.reading", path], text=True
                )
                count, seconds, memory = map(float, printed.split())
                size = path.stat().st_size / 2**20
                print(f"{name:<16}{copies:>7}{size:>7.1f}{count:>8.0f}{seconds:>8.2f}{memory:>9.0f}")
                found.append((seconds, memory))
            (seconds, memory), (more_seconds, more_memory) = found
            print(f"{'':<16}{'ratio':>7}{'':>15}{more_seconds / seconds:>8.1f}{more_memory / memory:>9.1f}")


if __name__ == "__main__":
    measure(sys.argv[1]) if sys.argv[1:] else main()
