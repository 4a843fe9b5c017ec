"""What `dessaz adjust` does, apart from talking to the user."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path

from flows.runtime.errors import DessazError, InputError
from flows.runtime.workers import Progress, run_batch
from flows.sources.files.decode.loading import load
from flows.sources.named import Named
from flows.sources.replies import Hints, RawReply
from flows.sources.words import quoted, some
from flows.standalone.model_choice import Chooser
from flows.standalone.one_series import Done, Job, adjust_one
from x11.core.errors import ConvergenceError
from x11.core.text import plain

_MOST_FAULTS = 20


def sources(files: Sequence[Path], outputs: Sequence[Path], hints: Hints) -> list[RawReply]:
    """The files' bytes. An earlier output that lies in a given folder is not among them."""
    written = [path for path in outputs if path.is_file()]

    def is_written(path: Path) -> bool:
        return path.is_file() and any(map(path.samefile, written))

    if clash := next(filter(is_written, files), None):
        raise InputError(f"{clash}: is both read and written; give the output another name")
    replies = [reply for reply in load(files, hints) if not is_written(Path(reply.origin))]
    if not replies:
        raise InputError(f"{files[0]}: the folder holds no table but the output")
    return replies


def chosen(series: Sequence[Named], patterns: Sequence[str]) -> list[Named]:
    """The series that match any pattern, whatever the case and accents; all of them when there is none."""

    def matches(each: Named, pattern: str) -> bool:
        return each.name == pattern or fnmatchcase(plain(each.name), plain(pattern))

    for pattern in patterns:
        if not any(matches(each, pattern) for each in series):
            names = some((quoted(each.name) for each in series), 3)
            raise InputError(f"no series matches --only {pattern!r}; there are {names}")
    return [each for each in series if not patterns or any(matches(each, pattern) for pattern in patterns)]


@dataclass
class Batch:
    """Adjusts series one after another. One that fails is noted, and does not stop the others."""

    series: Sequence[Named]
    chooser: Chooser
    diagnose: bool = False
    faults: list[str] = field(default_factory=list)

    def outcomes(self, progress: Progress | None = None) -> Iterator[Done]:
        """Raises at the end if no series could be adjusted."""
        jobs, origins, unconverged = [], [], 0
        for each in self.series:
            try:
                if fault := each.fault():
                    raise InputError(fault)
                jobs.append(Job(each.name, each.values, self.chooser.model(each), self.diagnose))
                origins.append(each.origin)
            except InputError as error:
                self.faults.append(str(error))
        for job, origin, outcome in zip(
            jobs, origins, run_batch(adjust_one, jobs, progress=progress), strict=True
        ):
            if isinstance(outcome, Done):
                yield outcome
            else:
                self.faults.append(f"{origin}: {quoted(job.name)}: {outcome}")
                unconverged += isinstance(outcome, ConvergenceError)
        if len(self.faults) == len(self.series):
            raise (DessazError if unconverged == len(self.faults) else InputError)(self.listed_faults())

    def listed_faults(self) -> str:
        if len(self.series) == 1:
            return self.faults[0]
        lines = [f"{len(self.faults)} of the {len(self.series)} series could not be adjusted:"]
        more = [f"and {len(self.faults) - _MOST_FAULTS} more"] * (len(self.faults) > _MOST_FAULTS)
        return "\n  ".join(lines + self.faults[:_MOST_FAULTS] + more)
