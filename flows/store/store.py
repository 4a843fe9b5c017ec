"""Every question that is put to the store, and all that is written to it."""

from __future__ import annotations

import re
import zlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from flows.runtime.atomic import replacing
from flows.runtime.errors import InputError
from flows.runtime.home import Home
from flows.runtime.progress import watcher
from flows.store import reading, schema
from flows.store.backup import back_up
from flows.store.connection import Connection, StoreError, connect, stamp
from flows.store.records import Edition, Header, Record
from reports.release import Absent, Approval, Comment, Concern, Figures, Listing, Previous, Release
from x11.core.axis import Axis

if TYPE_CHECKING:
    import pandas as pd

    from flows.sources import RawReply
    from models import ModelSet


@dataclass(frozen=True)
class Store:
    """Reading never creates the file. Methods that take a release want its full id: see `find`."""

    home: Home

    @classmethod
    def current(cls) -> Store:
        return cls(Home.current())

    def headers(self, publication: str | None = None) -> list[Header]:
        """In the order in which they were stored."""
        if not self.home.store.exists():
            return []
        with self._reading() as connection:
            return [reading.header(row) for row in reading.release_rows(connection, publication)]

    def find(self, name: str | None = None) -> Header:
        """The release `pmc/2022-12/r1`; the newest of `pmc/2022-12` or of `pmc`; or the one stored last."""
        headers = self.headers()
        if not headers:
            raise InputError(
                f"{self.home.root} holds no release; make one with `dessaz run` or `dessaz demo`"
            )
        if name is None:
            return headers[-1]
        if found := [each for each in headers if f"{each.id}/".startswith(f"{name.rstrip('/')}/")]:
            return max(found, key=lambda each: (each.reference, each.number))
        near = [each for each in headers if each.publication == re.split("[/ ]", name)[0]] or headers
        raise InputError(f"there is no release {name!r}; the last are {', '.join(h.id for h in near[-3:])}")

    def release(self, release: str) -> Release:
        """All that the pages and exports are made from."""
        with self._reading() as connection:
            return reading.whole_release(connection, release)

    def edition(self, release: str, series: Collection[str] | None = None) -> Edition:
        with self._reading() as connection:
            return reading.edition(connection, release, series)

    def as_previous(self, release: str) -> Previous:
        with self._reading() as connection:
            return reading.previous(connection, release)

    def data(self, release: str, *, official: bool = False) -> dict[str, pd.Series[float]]:
        """The raw series, failed ones included, or the source's own adjusted series."""
        import pandas as pd

        column = "official" if official else "original"
        with self._reading() as connection:
            found = reading.series_rows(connection, _serial(connection, release), f"first_month, {column}")
        series = {
            row["series"]: pd.Series(
                reading.floats(row[column]),
                Axis(row["first_month"], len(row[column])).index(),
                name=row["series"],
            )
            for row in found
            if row[column]
        }
        return {key: values.dropna() for key, values in series.items()} if official else series

    def absent(self, release: str) -> dict[str, Absent]:
        with self._reading() as connection:
            found = reading.series_rows(connection, _serial(connection, release), "reason")
        return {
            row["series"]: Absent(row["status"], row["reason"])
            for row in found
            if row["status"] != "adjusted"
        }

    def holds(self, release: str) -> tuple[Concern, ...]:
        with self._reading() as connection:
            return reading.concerns(connection, _serial(connection, release), "hold")

    def warnings(self, release: str) -> tuple[Concern, ...]:
        with self._reading() as connection:
            return reading.concerns(connection, _serial(connection, release), "warning")

    def replies(self, release: str) -> tuple[RawReply, ...]:
        """Checked against their hashes."""
        from flows.sources import RawReply

        listed = "SELECT * FROM private.replies WHERE serial = ? ORDER BY place"
        pieces = "SELECT bytes FROM private.bodies WHERE sha256 = ? ORDER BY piece"
        replies = []
        with self._reading() as connection:
            for row in reading.rows(connection, listed, _serial(connection, release)):
                packed = b"".join(
                    piece for (piece,) in connection.execute(pieces, [row["sha256"]]).fetchall()
                )
                try:
                    reply = RawReply(row["kind"], row["origin"], zlib.decompress(packed), row["hints"])
                except zlib.error:
                    reply = None
                if reply is None or reply.sha256 != row["sha256"]:
                    raise StoreError(
                        f"{release}: the stored reply from {row['origin']} does not match its hash"
                    )
                replies.append(reply)
        return tuple(replies)

    def holding(self, series: str, publication: str | None = None) -> list[Header]:
        """The releases that have data for the series, in the order in which they were stored."""
        if not self.home.store.exists():
            return []
        query = "SELECT serial FROM private.series WHERE series = ? AND status IN ('adjusted', 'failed')"
        with self._reading() as connection:
            serials = {serial for (serial,) in connection.execute(query, [series]).fetchall()}
            return [
                reading.header(r)
                for r in reading.release_rows(connection, publication)
                if r["serial"] in serials
            ]

    def history(self, series: str, publication: str) -> dict[str, Figures]:
        """The series in each release that adjusted it."""
        query = f"""
            SELECT id, {", ".join(f"s.{name}" for name in reading.FIGURES.split(", "))}
            FROM private.series s JOIN private.releases USING (serial)
            WHERE series = ? AND publication = ? AND status = 'adjusted' ORDER BY reference, number
        """
        with self._reading() as connection:
            return {
                row["id"]: reading.figures(row)
                for row in reading.rows(connection, query, series, publication)
            }

    def last_published(self, publication: str, through: str) -> dict[str, str]:
        """For each series, its newest published release whose reference month is `through` or earlier."""
        if not self.home.store.exists():
            return {}
        query = """
            SELECT series, arg_max(id, (reference, number))
            FROM private.series JOIN private.published USING (serial)
            WHERE publication = ? AND reference <= ? AND status = 'adjusted' GROUP BY series
        """
        with self._reading() as connection:
            return dict(connection.execute(query, [publication, through]).fetchall())

    def model_set(self, name: str) -> ModelSet | None:
        """The set of that name, if a release has used it."""
        if not self.home.store.exists():
            return None
        query = "SELECT models_text FROM private.releases WHERE model_set = ? LIMIT 1"
        with self._reading() as connection:
            found = connection.execute(query, [name]).fetchall()
            return reading.model_set(connection, found[0][0]) if found else None

    def listings(self) -> list[Listing]:
        if not self.home.store.exists():
            return []
        with self._reading() as connection:
            return reading.listings(connection)

    def add(self, record: Record) -> None:
        """Write a release, whole or not at all."""
        from flows.store.writing import write_record

        if not self.home.store.exists():
            with (
                replacing(self.home.store) as partial,
                _without_log(partial),
                connect(partial, write=True) as new,
            ):
                schema.migrate(new, empty=True)
                new.execute("COMMIT; CHECKPOINT store; BEGIN")
        with self._writing() as connection:
            write_record(connection, record)

    def approve(self, release: str, approval: Approval) -> None:
        with self._writing() as connection:
            connection.execute(
                "INSERT INTO private.approvals VALUES (?, ?, ?, ?, ?, ?)",
                [
                    _serial(connection, release),
                    approval.by,
                    approval.reason,
                    stamp(approval.at),
                    approval.embargo and stamp(approval.embargo),
                    approval.named,
                ],
            )

    def comment(self, release: str, comment: Comment, by: str, at: datetime) -> None:
        """It takes the place of any earlier one, which stays on record."""
        query = """
            INSERT INTO private.comments
            SELECT $1, count(*) + 1, $2, $3, $4, $5, $6 FROM private.comments WHERE serial = $1
        """
        with self._writing() as connection:
            words = comment.headline, comment.byline, comment.text
            connection.execute(query, [_serial(connection, release), by, stamp(at), *words])

    @contextmanager
    def _reading(self) -> Iterator[Connection]:
        with connect(self.home.store) as connection:
            if schema.is_current(connection, self.home.store):
                yield connection
                return
        kept = back_up(self.home, label="before-migration")
        with connect(self.home.store, write=True) as connection:
            schema.migrate(connection)
        watcher().note(f"Upgraded the store; the old one is kept in {kept}")
        with connect(self.home.store) as connection:
            yield connection

    @contextmanager
    def _writing(self) -> Iterator[Connection]:
        # Opening for writing may change the file, so the version is settled first.
        with self._reading():
            pass
        with connect(self.home.store, write=True) as connection:
            yield connection


def _serial(connection: Connection, release: str) -> int:
    serial: int = reading.release_row(connection, release)["serial"]
    return serial


@contextmanager
def _without_log(path: Path) -> Iterator[None]:
    try:
        yield
    finally:
        Path(f"{path}.wal").unlink(missing_ok=True)
