"""A release from start to finish: six steps and their order, with no Prefect in sight."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

from flows.release import draft, head_start, site
from flows.release.approval import approve
from flows.release.fetch import Gathered
from flows.release.outcome import Outcome
from flows.release.plan import Plan
from flows.runtime.errors import DessazError, explain
from flows.runtime.home import Home
from flows.runtime.locks import exclusive
from flows.runtime.progress import watcher
from flows.runtime.workers import dismiss_workers
from flows.store import Header, Record, Store
from reports.text.settings import Settings, load_settings

_Value = TypeVar("_Value")


class Handle(Generic[_Value]):
    """What a step hands on. No dataclass: Prefect would walk through one, for longer than the step takes."""

    def __init__(self, value: _Value) -> None:
        self.value = value


class Job:
    """What every step may need. No dataclass, for the same reason."""

    def __init__(self, home: Home, plan: Plan, settings: Settings, executor: Executor | None) -> None:
        self.home, self.plan, self.settings, self.executor = home, plan, settings, executor
        self.store = Store(home)


def fetch(job: Job) -> Handle[Gathered]:
    """Get the raw figures from SIDRA or from files, and choose the model set."""
    watcher().begin("Getting the data")
    gathered = head_start.gathered(job.home, job.plan)
    if gathered.vintage.passed_over:
        watcher().note(gathered.vintage.passed_over)
    return Handle(gathered)


def adjust(job: Job, data: Handle[Gathered]) -> Handle[draft.Adjustment]:
    """Seasonally adjust each series."""
    watcher().begin("Adjusting")
    return Handle(draft.adjust(job.store, job.plan, data.value, job.executor))


def check(job: Job, data: Handle[Gathered], adjusted: Handle[draft.Adjustment]) -> Handle[Record]:
    """Decide whether the figures can be published, and explain their revisions."""
    watcher().begin("Checking the figures")
    return Handle(draft.review(job.store, job.plan, data.value, adjusted.value))


def render(job: Job, checked: Handle[Record], folder: Path) -> Handle[Path]:
    """Write the pages and the data files, aside from the site."""
    watcher().begin("Rendering")
    dismiss_workers()
    site.stage(checked.value.release, job.store.listings(), folder, job.settings)
    return Handle(folder)


def store(job: Job, checked: Handle[Record], pages: Handle[Path]) -> Handle[str]:
    """Add the release to the store. It waits for the pages, so that a broken template changes nothing."""
    watcher().begin("Storing")
    job.store.add(checked.value)
    return Handle(checked.value.release.id)


def publish(job: Job, stored: Handle[str], pages: Handle[Path]) -> None:
    """Move the pages into the site."""
    watcher().begin("Updating the site")
    with _unfinished(job, stored.value):
        site.install(job.home, stored.value, pages.value)


@contextmanager
def _unfinished(job: Job, release: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        status = "a draft" if job.store.find(release).draft else "published"
        raise DessazError(
            f"{release} is stored as {status}, but its pages could not be put into {job.home.site} "
            f"({explain(error)[1]}). Mend that and run the command again: it finishes the job, "
            "and makes no second release"
        ) from error


class Steps(NamedTuple):
    """The flows put a Prefect task in the place of each."""

    fetch: Callable[[Job], Handle[Gathered]] = fetch
    adjust: Callable[[Job, Handle[Gathered]], Handle[draft.Adjustment]] = adjust
    check: Callable[[Job, Handle[Gathered], Handle[draft.Adjustment]], Handle[Record]] = check
    render: Callable[[Job, Handle[Record], Path], Handle[Path]] = render
    store: Callable[[Job, Handle[Record], Handle[Path]], Handle[str]] = store
    publish: Callable[[Job, Handle[str], Handle[Path]], object] = publish


def produce(
    home: Home,
    plan: Plan,
    *,
    lang: str | None = None,
    steps: Steps = Steps(),
    executor: Executor | None = None,
) -> Outcome:
    """Nothing changes until the `store` step, and the next run makes up for a crash after it."""
    job = Job(home, plan, load_settings(home.root, lang), executor)
    data = steps.fetch(job)
    with exclusive(home):
        for finished in site.catch_up(home, job.settings):
            watcher().note(f"The site lacked the pages of {finished}, and now has them")
        if made := draft.already_made(job.store, plan, data.value):
            return _nothing_new(job, made)
        adjusted = steps.adjust(job, data)
        if last := draft.adds_nothing(job.store, plan, data.value, adjusted.value):
            return _nothing_new(job, last)
        checked = steps.check(job, data, adjusted)
        with site.staging(home) as folder:
            pages = steps.render(job, checked, folder)
            steps.publish(job, stored := steps.store(job, checked, pages), pages)
        with _unfinished(job, stored.value):
            site.catch_up(home, job.settings)
    release = checked.value.release
    return Outcome.of(release, site.bulletin(home, release.id), new=True)


def _nothing_new(job: Job, header: Header) -> Outcome:
    release = job.store.release(header.id)
    waived = all(
        each.code in ("missing", "failed") and each.series in job.plan.optional for each in release.holds
    )
    if header.draft and waived:
        release = approve(job.home, header.id, "run again with --allow-partial", job.settings)
    return Outcome.of(release, site.bulletin(job.home, header.id), new=header.draft and waived)
