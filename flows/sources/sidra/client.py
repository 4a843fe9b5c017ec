"""What we ask of IBGE."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from multiprocessing.pool import ThreadPool

import pandas as pd

from flows.runtime.workers import Progress
from flows.sources.errors import BlockedError, InputError, SourceError
from flows.sources.pieces import period_label
from flows.sources.places import BY_CODE
from flows.sources.replies import RawReply
from flows.sources.sidra.decoding import UNKNOWN_CODE, ShapeError, decode_reply
from flows.sources.sidra.metadata import Metadata, ReleaseDate, read_calendar, read_metadata
from flows.sources.sidra.queries import Query, plan
from flows.sources.sidra.transport import Refusal, Settings, Transport
from flows.sources.words import quoted
from models import Sidra as Address

_OVER_LIMIT = re.compile(r"solicitados: (\d+) excedeu o limite: (\d+)")
_AT_ONCE = 4
#: The year in which the longest of the surveys' tables start. An older table is split when SIDRA objects.
_FIRST_YEAR = 2000
_MOST_CALENDAR_PAGES = 10
_HURRIED_SECONDS = 4.0


class Sidra:
    """IBGE's services. Each method returns, or raises SourceError within the settings' patience."""

    def __init__(self, settings: Settings | None = None) -> None:
        self.settings = settings or Settings.current()

    @classmethod
    def hurried(cls) -> Sidra:
        """For an answer that someone is waiting for, and can do without."""
        settings = Settings.current()
        return cls(replace(settings, patience=min(settings.patience, _HURRIED_SECONDS)))

    def values(self, addresses: Sequence[Address], progress: Progress | None = None) -> tuple[RawReply, ...]:
        """The raw replies that hold these series, in an order that does not depend on their timing."""
        queries = plan(addresses, 12 * max(1, dt.date.today().year + 1 - _FIRST_YEAR))
        transport = Transport(self.settings)
        answers: dict[Query, list[RawReply]] = {}
        # This pool's threads are daemons, so that an interrupt need not wait for a silent host.
        with ThreadPool(_AT_ONCE) as pool:
            try:
                for query, replies in pool.imap_unordered(lambda q: (q, self._answer(transport, q)), queries):
                    answers[query] = replies
                    if progress:
                        progress(len(answers), len(queries))
            except SourceError as error:
                first = "Meanwhile," if isinstance(error, BlockedError) else "Try again later, or"
                raise type(error)(
                    f"{error}. {first} download the table from SIDRA's website and give it "
                    "to 'dessaz run' with --source"
                ) from None
            finally:
                transport.cancelled.set()
        return tuple(reply for query in queries for reply in answers[query])

    def metadata(self, table: int) -> Metadata:
        urls = [("agregados", self._metadata_url(table))]
        try:
            return Transport(self.settings).get(f"the metadata of table {table}", urls, read_metadata)
        except Refusal as refusal:
            raise InputError(f"SIDRA refused table {table}: {quoted(refusal)}") from None
        except SourceError:
            self._refuse_if_unknown(table)
            raise

    def latest_month(self, address: Address) -> pd.Period:
        """The last month of the table that holds a series, at the cost of one small request."""
        query = replace(plan([address], 1)[0], variables=(address.raw,), periods="last")
        metadata_url = self._metadata_url(address.table)

        def read(reply: RawReply) -> pd.Period:
            if reply.origin == metadata_url:
                year, month = divmod(read_metadata(reply).last, 100)
                ordinals = [year * 12 + month - 1] if 1 <= month <= 12 and year > 1000 else []
            else:
                ordinals = [int(piece.ordinals.max()) for piece in decode_reply(reply)]
            if not ordinals:
                raise ShapeError("names no month")
            return pd.Period(period_label(max(ordinals), 12), freq="M")

        urls = [("values", query.values_url(self.settings.values_host)), ("agregados", metadata_url)]
        try:
            return Transport(self.settings).get(f"the latest month of table {address.table}", urls, read)
        except Refusal as refusal:
            raise InputError(f"SIDRA refused table {address.table}: {refusal}") from None

    def release_dates(self, product: int, since: dt.date | None = None) -> tuple[ReleaseDate, ...]:
        """A product's past and planned releases in IBGE's calendar, earliest first."""
        transport, dates = Transport(self.settings), set()
        url = f"{self.settings.services_host}/api/v3/calendario/{product}?qtd=1000"
        url += f"&de={since:%m-%d-%Y}" if since else ""
        for page in range(1, _MOST_CALENDAR_PAGES + 1):
            urls = [("calendar", url + (f"&page={page}" if page > 1 else ""))]
            try:
                found, pages = transport.get(
                    "the release dates", urls, partial(read_calendar, product=product)
                )
            except Refusal as refusal:
                raise SourceError(f"IBGE's calendar refused product {product}: {quoted(refusal)}") from None
            dates.update(found)
            if page >= pages:
                break
        kept = (date for date in dates if since is None or date.day >= since)
        return tuple(sorted(kept, key=lambda date: (date.day, str(date.month))))

    def _refuse_if_unknown(self, table: int) -> None:
        """The agregados API answers a wrong table as it does in an outage. The other says which it is."""
        urls = [("values", f"{self.settings.values_host}/values/t/{table}/n1/all/p/last")]
        hasty = Transport(replace(self.settings, patience=self.settings.patience / 4))
        try:
            hasty.get(f"table {table}", urls, lambda reply: None)
        except Refusal as refusal:
            if str(refusal).startswith("Tabela"):
                raise InputError(f"SIDRA has no table {table}: {quoted(refusal)}") from None
        except SourceError:
            pass

    def _answer(self, transport: Transport, query: Query) -> list[RawReply]:
        urls = self._urls(query)
        empty: list[RawReply] = []

        def read(reply: RawReply) -> list[RawReply]:
            pieces = decode_reply(reply)
            if any(piece.variable is None or piece.territory is None for piece in pieces):
                raise ShapeError("has an unknown shape: it gives no codes")
            if not pieces:
                # A header alone is how SIDRA says "no data", but also how it fails: believe both or none.
                empty.append(reply)
                if len(empty) < len(urls):
                    raise ShapeError("holds only a header")
            return [reply]

        try:
            return transport.get(f"table {query.table}", urls, read)
        except Refusal as refusal:
            kept, queries = self._after_refusal(query, refusal)
            return kept + [reply for each in queries for reply in self._answer(transport, each)]
        except SourceError as error:
            if query.level > 1 and not (isinstance(error, BlockedError) or transport.cancelled.is_set()):
                self._refuse_if_uncovered(query)
            raise

    def _refuse_if_uncovered(self, query: Query) -> None:
        """A place that a table lacks is answered as an outage is. Asking for Brazil tells them apart."""
        one = replace(query, variables=query.variables[:1], categories=tuple(c[:1] for c in query.categories))
        brazil = replace(one, level=1, territories=(1,))
        if not self._has_figures(brazil):
            return
        for code in query.territories:
            if not self._has_figures(replace(one, territories=(code,))):
                if not self._has_figures(brazil):
                    return
                place = BY_CODE.get((query.level, code))
                raise InputError(
                    f"table {query.table} has figures for Brazil and none for "
                    f"{place.name if place else f'territory {code}'}: the survey does not cover that place. "
                    f"Choose one of those listed at sidra.ibge.gov.br/tabela/{query.table}"
                ) from None

    def _has_figures(self, query: Query) -> bool:
        hasty = Transport(replace(self.settings, patience=self.settings.patience / 10))
        try:
            return bool(hasty.get(f"table {query.table}", self._urls(query), decode_reply))
        except (SourceError, Refusal):
            return False

    def _urls(self, query: Query) -> list[tuple[str, str]]:
        return [
            ("values", query.values_url(self.settings.values_host)),
            ("agregados", query.agregados_url(self.settings.services_host)),
        ]

    def _after_refusal(self, query: Query, refusal: Refusal) -> tuple[list[RawReply], list[Query]]:
        """The replies to keep, and what to ask instead."""
        if over := _OVER_LIMIT.search(str(refusal)):
            asked, limit = int(over[1]), int(over[2])
            if query.width > 1:
                return [], query.split(min(query.width - 1, query.width * limit // max(asked, 1)))
            if halves := self._halved_in_time(query):
                return [], halves
            raise SourceError(f"SIDRA refused even one month of table {query.table}: {quoted(refusal)}")
        unknown = UNKNOWN_CODE.search(str(refusal))
        narrowed = query.without(unknown[1].upper(), int(unknown[2])) if unknown else None
        if narrowed is None:
            raise InputError(f"SIDRA refused table {query.table}: {str(refusal)[:200]}")
        # One unknown category, or no adjusted variable, need not cost the other series their release.
        return [refusal.reply], [narrowed] if narrowed.width else []

    def _halved_in_time(self, query: Query) -> list[Query]:
        if query.periods == "all":
            metadata = self.metadata(query.table)
            codes = [metadata.first, metadata.last]
        else:
            codes = [int(code) for code in query.periods.split("-")]
        first, last = (code // 100 * 12 + code % 100 - 1 for code in codes)
        middle = (first + last) // 2
        spans = [(first, middle), (middle + 1, last)] if first < last else []
        return [replace(query, periods="-".join(f"{n // 12}{n % 12 + 1:02}" for n in span)) for span in spans]

    def _metadata_url(self, table: int) -> str:
        return f"{self.settings.services_host}/api/v3/agregados/{table}/metadados"
