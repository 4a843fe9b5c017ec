"""Telling people how a run ended: a summary, a webhook, and a record for `dessaz status`."""

from __future__ import annotations

import json
import os
import re
import time
import uuid
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import asdict, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import urlsplit

from filelock import FileLock

from flows.runtime.atomic import write_whole
from flows.runtime.errors import InputError
from flows.runtime.home import Home, is_address
from flows.runtime.progress import watcher

if TYPE_CHECKING:
    from flows.release.outcome import Outcome
    from reports.release import Concern

WEBHOOK_VARIABLE = "DESSAZ_WEBHOOK"
_PAUSES, _TIMEOUT = (0, 1, 3), 5
#: Undelivered messages are sent with the next one, up to this many.
_KEPT = 20
#: Seconds to wait for another run that is sending.
_TURN = 60
_REFUSALS = (400, 413, 422)
_MOST_CONCERNS = 20


def webhook() -> str | None:
    """The address is a secret, so it stays in the environment: no message or Prefect parameter holds it."""
    url = os.environ.get(WEBHOOK_VARIABLE, "").strip()
    if not url or is_address(url):
        return url or None
    raise InputError(f"--webhook or {WEBHOOK_VARIABLE} is not an address; it starts with https:// or http://")


def expect(home: Home, publication: str, stored: Sequence[str]) -> None:
    """Note the releases there are before one is added: should the run die then, the next will announce it."""
    path = _record(home, "unannounced", publication)
    with suppress(OSError):
        if not path.exists():
            write_whole(path, "\n".join(stored).encode())


def announce(home: Home, outcome: Outcome) -> bool:
    """Says whether there was news. A run with none still sends what earlier runs could not."""
    publication, news = outcome.release.partition("/")[0], outcome.new
    with suppress(OSError):
        _record(home, "failures", publication).unlink(missing_ok=True)
        before = _record(home, "unannounced", publication)
        news |= outcome.release not in before.read_text(encoding="utf-8", errors="replace").splitlines()
        before.unlink()
    _send(home, message_of(outcome) if news else None)
    return news


def message_of(outcome: Outcome) -> dict[str, Any]:
    publication = outcome.release.partition("/")[0]
    changed = models_changed(outcome.warnings)
    text = sentence(replace(outcome, new=True))
    if changed:
        text += " The source seems to have changed its models."
    return _message(outcome.status, publication, text) | {
        "id": f"{outcome.release}/{outcome.status}",
        "release": outcome.release,
        "simulated": outcome.simulated,
        "headlines": [
            {"series": each.series, "period": each.period, "adjusted": each.adjusted, "rate": each.rate}
            for each in outcome.headlines
        ],
        "holds": [asdict(each) for each in outcome.holds],
        "models_changed": changed,
        "inferred": outcome.inferred,
        "official": outcome.official,
        "embargo": outcome.embargo and outcome.embargo.isoformat(),
        "bulletin": str(outcome.bulletin),
    }


def announce_failure(home: Home, publication: str, error: str) -> None:
    message = _message("failed", publication, f"The run of {publication} failed: {error}") | {"error": error}
    # A full disk may be the very cause; and a failure is no reason to create a home folder.
    with suppress(OSError):
        if home.root.is_dir():
            write_whole(_record(home, "failures", publication), json.dumps(message).encode())
    _send(home, message)


def announce_site_failure(home: Home, error: str) -> None:
    _send(home, _message("failed", "", f"The public copy in {error}") | {"error": error})


def models_changed(warnings: Sequence[Concern]) -> str | None:
    return next((str(each.message) for each in warnings if each.code == "models-changed"), None)


def last_failure(home: Home, publication: str) -> tuple[datetime, str] | None:
    """When and why the publication's last run failed, if it did."""
    with suppress(OSError, ValueError, LookupError, TypeError):
        message = json.loads(_record(home, "failures", publication).read_bytes())
        return datetime.fromisoformat(message["time"]), str(message["error"])
    return None


def undelivered(home: Home) -> list[Path]:
    return sorted((home.work / "webhook").glob("*.json"))


def sentence(outcome: Outcome) -> str:
    mark = " SIMULATED figures." if outcome.simulated else ""
    if not outcome.new:
        return f"Nothing new: {outcome.release} ({outcome.status}) already has these data and models.{mark}"
    if outcome.status == "draft":
        reasons = ", ".join(dict.fromkeys(each.code for each in outcome.holds))
        return f"{outcome.release} is held as a draft and needs a decision ({reasons}).{mark}"
    if outcome.embargo:
        mark += f" Embargoed until {outcome.embargo:%Y-%m-%d %H:%M} UTC."
    rates = [f"{each.series} {each.rate:+z.1f}%" for each in outcome.headlines if each.rate is not None]
    return f"Published {outcome.release}" + (f": {', '.join(rates)} on the month." if rates else ".") + mark


def markdown(outcome: Outcome) -> str:
    """The summary for Prefect's UI."""
    changed = models_changed(outcome.warnings)
    lines = [f"**{plain(sentence(outcome))}**", ""]
    if changed:
        lines += [f"**Models changed:** {plain(changed)}", ""]
    counts = f"{outcome.adjusted} of {outcome.wanted} series, under the model set {plain(outcome.models)}."
    if outcome.inferred or outcome.official:
        counts += f" Inferred models: {outcome.inferred};"
        counts += f" printed as the source's own figures: {outcome.official}."
    lines += [counts, "", "| series | month | adjusted | on the month |", "|---|---|--:|--:|"]
    for each in outcome.headlines:
        rate = "" if each.rate is None else f"{each.rate:+z.1f}%"
        lines.append(f"| {plain(each.series)} | {each.period} | {each.adjusted:.2f} | {rate} |")
    lines += _listed("Held for", outcome.holds) + _listed("Warnings", outcome.warnings if outcome.new else ())
    return "\n".join([*lines, "", f"Bulletin: {plain(str(outcome.bulletin))}"])


def plain(text: str) -> str:
    """Text that Markdown shows as it is."""
    return re.sub(r"[\\`*_\[\]<>|&#~]", r"\\\g<0>", " ".join(text.split()))


def _listed(title: str, concerns: tuple[Concern, ...]) -> list[str]:
    texts = [": ".join(filter(None, (each.code, each.series, each.message))) for each in concerns]
    if len(texts) > _MOST_CONCERNS:
        texts[_MOST_CONCERNS:] = [f"and {len(texts) - _MOST_CONCERNS} more"]
    return ["", f"### {title}", *(f"- {plain(text)}" for text in texts)] if texts else []


def _message(event: str, publication: str, text: str) -> dict[str, Any]:
    moment = datetime.now(UTC).isoformat(timespec="seconds")
    return {"id": str(uuid.uuid4()), "event": event, "time": moment, "publication": publication, "text": text}


def _record(home: Home, kind: str, publication: str) -> Path:
    return home.work / kind / re.sub(r"[^\w-]", "_", publication)[:100]


def _send(home: Home, message: dict[str, Any] | None) -> None:
    """In order, and at least once. A webhook's trouble never fails the run."""
    try:
        url = webhook()
    except InputError as error:
        watcher().note(str(error))
        return
    if url is None or not (message or undelivered(home)):
        return
    with ExitStack() as stack:
        unkept = json.dumps(message).encode() if message else None
        # On a full disk the message goes out all the same.
        with suppress(OSError):
            if unkept:
                write_whole(home.work / "webhook" / f"{time.time_ns()}.json", unkept)
            unkept = None
            stack.enter_context(FileLock(home.work / "webhook.lock", timeout=_TURN))
        for file, body in [*_queue(home), *([(None, unkept)] if unkept else [])]:
            status = _post(url, body)
            if status and 200 <= status < 300:
                if file:
                    file.unlink(missing_ok=True)
                continue
            trouble = f"answered {status}" if status else "did not answer"
            watcher().note(f"The webhook at {urlsplit(url).hostname} {trouble}; the next run will try again")
            # A message that is refused for what it holds must not keep back the later ones.
            if status not in _REFUSALS:
                return


def _queue(home: Home) -> Iterator[tuple[Path | None, bytes]]:
    files = undelivered(home)
    for path in files:
        with suppress(OSError):
            if path in files[-_KEPT:]:
                yield path, path.read_bytes()
            else:
                path.unlink()


def _post(url: str, body: bytes) -> int | None:
    """The last attempt's status, if it was answered."""
    import requests

    from flows.runtime.network import session

    status, headers = None, {"Content-Type": "application/json"}
    for pause in _PAUSES:
        time.sleep(pause)
        try:
            with (
                session() as calls,
                calls.post(
                    url, body, headers=headers, timeout=_TIMEOUT, allow_redirects=False, stream=True
                ) as reply,
            ):
                status = reply.status_code
        except (requests.RequestException, ValueError):
            status = None
        if status and status < 500 and status != 429:
            break
    return status
