"""How much a file may hold. Each limit is checked before the work that it guards."""

from flows.sources.errors import InputError

MEGABYTE = 1 << 20
LARGEST_FILE = 256 * MEGABYTE
LARGEST_UNPACKED = 512 * MEGABYTE
MOST_ROWS = 5_000_000
MOST_CELLS = 30_000_000
MOST_SERIES = 100_000


def check_size(origin: str, size: int) -> None:
    if size > LARGEST_FILE:
        raise _too_large(origin, f"is larger than {LARGEST_FILE // MEGABYTE} MB")


def check_unpacked(origin: str, size: int) -> None:
    if size > LARGEST_UNPACKED:
        raise _too_large(origin, f"unpacks to more than {LARGEST_UNPACKED // MEGABYTE} MB")


def check_extent(origin: str, rows: int, columns: int = 1) -> None:
    if rows > MOST_ROWS:
        raise _too_large(origin, f"has more than {MOST_ROWS:,} rows")
    if rows * columns > MOST_CELLS:
        raise _too_large(
            origin, f"spans {rows:,} rows by {columns:,} columns, more than {MOST_CELLS:,} cells"
        )


def check_series(origin: str, count: int) -> None:
    if count > MOST_SERIES:
        raise _too_large(origin, f"holds more than {MOST_SERIES:,} series")


def _too_large(origin: str, fault: str) -> InputError:
    return InputError(f"{origin}: {fault}, which is the limit; split it, or save only the table")
