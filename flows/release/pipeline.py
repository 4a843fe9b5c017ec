"""A release from start to finish: the steps in their order, with no Prefect in sight."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Executor
from typing import Protocol, TypeVar

from flows.release import draft, site
from flows.release.approval import approve
from flows.release.fetch import gather
from flows.release.outcome import Outcome
from flows.release.plan import Plan
from flows.runtime.home import Home
from flows.runtime.locks import exclusive
from flows.runtime.progress import watcher
from flows.store import Header, Store
from reports.text.settings import Settings, load_settings

_Value = TypeVar("_Value")

#: Each step's name, and what a waiting user is told.
STEPS = {
    "fetch": "Getting the data",
    "adjust": "Adjusting",
    "check": "Checking the figures",
    "render": "Rendering",
    "store": "Storing",
    "publish": "Updating the site",
}


class Runner(Protocol):
    """Runs one step. The flows make a Prefect task of each."""

    def __call__(self, name: str, action: Callable[[], _Value]) -> _Value: ...


def directly(name: str, action: Callable[[], _Value]) -> _Value:
    return action()


def produce(
    home: Home,
    plan: Plan,
    *,
    lang: str | None = None,
    runner: Runner = directly,
    executor: Executor | None = None,
) -> Outcome:
    """Nothing changes until the `store` step, and the next run makes up for a crash after it."""

    def step(name: str, action: Callable[[], _Value]) -> _Value:
        watcher().begin(STEPS[name])
        return runner(name, action)

    store, settings = Store(home), load_settings(home.root, lang)
    gathered = step("fetch", lambda: gather(home, plan))
    with exclusive(home):
        site.catch_up(home, settings)
        if made := draft.already_made(store, plan, gathered):
            return _nothing_new(home, plan, made, settings)
        adjustment = step("adjust", lambda: draft.adjust(store, plan, gathered, executor))
        same = draft.inputs_hash(gathered), draft.results_hash(adjustment.done.entries)
        for last in draft.of_month(store, plan, gathered)[-1:]:
            if (last.inputs_hash, last.results_hash) == same:
                return _nothing_new(home, plan, last, settings)
        record = step("check", lambda: draft.review(store, plan, gathered, adjustment))
        release = record.release
        with site.staging(home) as folder:
            # Rendering comes first, so that a broken template or a full disk leaves the store as it was.
            step("render", lambda: site.stage(release, store.listings(), folder, settings))
            step("store", lambda: store.add(record))
            step("publish", lambda: site.install(home, release.id, folder))
    return Outcome.of(release, site.bulletin(home, release.id), new=True)


def _nothing_new(home: Home, plan: Plan, header: Header, settings: Settings) -> Outcome:
    release = Store(home).release(header.id)
    waived = all(
        each.code in ("missing", "failed") and each.series in plan.optional for each in release.holds
    )
    if header.draft and waived:
        release = approve(home, header.id, "run again with --allow-partial", settings)
    return Outcome.of(release, site.bulletin(home, header.id), new=header.draft and waived)
