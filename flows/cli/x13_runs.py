"""What `dessaz x13` does with spec files. Everyday calls come straight here, and never load Typer."""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping, Sequence
from functools import partial
from html import escape
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from flows.cli.output import progress, show, warn
from flows.runtime.console import say
from flows.runtime.errors import DONE, InputError, explain

if TYPE_CHECKING:
    from x11.spc.composite import Total
    from x11.spc.program import Job

_SWITCHES = {"-s": "summary", "-q": "quiet"}
_NAMING = {"-m": "metafile", "-i": "named", "-o": "named_output", "--launched-as": "launched_as"}


class _Outcome(NamedTuple):
    status: int
    message: str
    notices: tuple[str, ...] = ()


def run_specs(
    *,
    name: str | None = None,
    output: str | None = None,
    summary: bool = False,
    metafile: str | None = None,
    data_metafile: str | None = None,
    verify: bool = False,
    quiet: bool = False,
    launched_as: str | None = None,
    named: str | None = None,
    named_output: str | None = None,
) -> int:
    _import_numba()
    from x11.spc.composite import Total

    if named and name and not output:
        name, output = None, name
    jobs = _jobs(named or name, named_output or output, metafile, data_metafile)
    work = partial(
        _run,
        summary=summary,
        verify=verify,
        html="html" in (launched_as or ""),
        total=Total(),
    )
    if len(jobs) == 1:
        outcomes = [work(jobs[0])]
    else:
        from flows.runtime.workers import run_batch

        # In turn, since a spec may read what an earlier one saved.
        with progress(f"Running {len(jobs)} specs") as advance:
            outcomes = list(run_batch(work, jobs, progress=advance, workers=1))
    for outcome in outcomes:
        for notice in () if quiet else outcome.notices:
            warn(notice)
        if outcome.status and launched_as:
            # Clients look for X-13's word on standard output, and take a failing status for a crash.
            show(f" ERROR: {_for_clients(outcome.message)}\n")
        elif outcome.status:
            say(f"error: {outcome.message}", "red")
        elif not (quiet or launched_as):
            say(outcome.message)
    failed = [outcome.status for outcome in outcomes if outcome.status]
    if failed and len(jobs) > 1:
        say(f"{len(failed)} of {len(jobs)} runs failed.", "red")
    return DONE if launched_as else max(failed, default=DONE)


def plain_arguments(words: Sequence[str]) -> dict[str, Any] | None:
    """The arguments of `run_specs` in the everyday calls; None for any other, which is Typer's to parse."""
    arguments: dict[str, Any] = {}
    places, rest = ["output", "name"], iter(words)
    for word in rest:
        if word in _SWITCHES:
            arguments[_SWITCHES[word]] = True
            continue
        if word in _NAMING:
            key, word = _NAMING[word], next(rest, "-")
        else:
            key = places.pop() if places else ""
        if not key or word.startswith("-"):
            return None
        arguments[key] = word
    return arguments


def _import_numba() -> None:
    """Numba would import SciPy only to check its version. Few specs need it, and those import it later."""
    if "scipy" not in sys.modules:
        sys.modules["scipy"] = None  # type: ignore[assignment]
        try:
            import_module("numba")
        finally:
            del sys.modules["scipy"]


def _jobs(name: str | None, output: str | None, metafile: str | None, data_metafile: str | None) -> list[Job]:
    from x11.spc.program import Job, find, read_metafile

    if metafile:
        if name or data_metafile:
            raise InputError("-m takes its spec files from the metafile; give no NAME and no -d with it")
        return read_metafile(find(metafile, ".mta"))
    if not name:
        raise InputError("name a spec file, or a metafile with -m")
    if data_metafile:
        return read_metafile(find(data_metafile, ".dta"), str(find(name, ".spc")))
    return [Job(name, output)]


def _run(job: Job, *, summary: bool, verify: bool, html: bool, total: Total) -> _Outcome:
    from x11.core.errors import AdjustmentError
    from x11.spc.program import run

    stem = None
    try:
        path = job.find()
        stem = None if verify else job.stem()
        file = job.load(total)
        if stem is None:
            return _Outcome(DONE, f"{path} is in order.", file.notices)
        output = run(file, stem.name, summary=summary, html=html, total=total)
        inputs = set(map(_identity, file.sources)) - {None}
        kept = [name for name in output.files if _identity(Path(f"{stem}.{name}")) in inputs]
        notices = (
            *output.notices,
            *(f"{stem}.{name} is an input of this run; it was not replaced" for name in kept),
        )
        files = {name: text for name, text in output.files.items() if name not in kept}
        _write(stem, files, _messages(job, "WARNING", notices, html))
    except (AdjustmentError, OSError) as error:
        status, message = explain(error)
        total.failed.append(job.data_file or job.spec_file)
        if stem and not isinstance(error, OSError):
            _write(stem, {}, _messages(job, "ERROR", (message,), html))
        return _Outcome(status, message)
    return _Outcome(DONE, f"Wrote {stem}.{', .'.join(files)}", notices)


def _identity(path: Path) -> tuple[int, int] | Path | None:
    """The same for every name of one file; None if there is none."""
    try:
        found = path.stat()
    except OSError:
        return None
    return (found.st_dev, found.st_ino) if found.st_ino else path.resolve()


def _for_clients(message: str) -> str:
    """R's seasonal keeps only what follows a message's last colon."""
    return message.replace(": ", " - ")


def _messages(job: Job, level: str, messages: tuple[str, ...], html: bool) -> dict[str, str]:
    """By the end of their names, the files in which scripts look for X-13's words ERROR and WARNING."""
    from x11.spc import report

    title = f"Messages from processing {job.find()}:"
    files = {".err": f"     {title}\n\n" + "".join(f" {level}: {text}\n\n" for text in messages)}
    if html:
        paragraphs = (f"<p><strong>{level}:</strong> {escape(text, quote=False)}\n</p>" for text in messages)
        files["_err.html"] = report.html(title, paragraphs)
    return files


def _write(stem: Path, files: Mapping[str, str], messages: Mapping[str, str]) -> None:
    if not stem.parent.is_dir():
        stem.parent.mkdir(parents=True, exist_ok=True)
    for ending, text in {**{f".{name}": text for name, text in files.items()}, **messages}.items():
        _write_over(f"{stem}{ending}", text.replace("\n", os.linesep).encode())


def _write_over(path: str, content: bytes) -> None:
    """A file that is first emptied is flushed to disk on closing by ext4, which triples a rerun's writing."""
    with open(path, "wb", opener=lambda name, flags: os.open(name, flags & ~os.O_TRUNC, 0o666)) as file:
        if os.fstat(file.fileno()).st_size > len(content):
            file.truncate(len(content))
        file.write(content)
