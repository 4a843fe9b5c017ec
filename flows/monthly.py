"""The Prefect flows. Call them inside `flows.orchestrator.prefect_api`, which sets Prefect up."""

from __future__ import annotations

import multiprocessing
import os
import re
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, cast

from filelock import FileLock, Timeout
from prefect import State, flow, get_run_logger
from prefect.artifacts import create_markdown_artifact
from prefect.client.schemas import FlowRun

from flows.orchestration import states
from flows.orchestration.cluster import connected
from flows.orchestration.lasting import current_run, home_of
from flows.orchestration.tasks import TASKS
from flows.release.outcome import Outcome
from flows.release.pipeline import produce
from flows.release.plan import Plan, plan_rerun, plan_run
from flows.runtime.errors import explain
from flows.runtime.home import Home
from flows.runtime.progress import Watcher, watched_by, watcher
from flows.schedule import announcements, service, timing
from flows.schedule.polling import when_ready
from flows.store import Store

#: Long enough for a run that is just ending to make way.
_HANDOVER_SECONDS = 30


def _crashed(flow: Any, flow_run: FlowRun, state: State[Any]) -> None:
    """Called for a served run that was killed, which could not speak for itself."""
    home = Home.current(flow_run.parameters.get("home"))
    if flow_run.deployment_id and not service.is_stopping(home):
        subject = flow_run.parameters.get("publication") or flow_run.parameters.get("release")
        publication = str(subject).partition("/")[0]
        timing.log(publication, f"error: {state.message}")
        announcements.announce_failure(home, publication, state.message or "its process ended")


@flow(name="dessaz-run", flow_run_name="{publication}", persist_result=False)
def run_flow(
    publication: str,
    source: list[str] | None = None,
    models: str | None = None,
    only: list[str] | None = None,
    allow_partial: bool = False,
    hints: str = "",
    lang: str | None = None,
    dask: str | None = None,
    draft: bool = False,
    search_seconds: float | None = None,
    home: str | None = None,
) -> Outcome:
    """Fetch a publication's data, adjust them, and store and render the release.

    Args:
        publication: pmc, pim-br, pim-es, or one of your own.
        source: Files or folders to read instead of SIDRA.
        models: The model set's name or file.
        only: Patterns of the ids of the series to adjust; all by default.
        allow_partial: Publish even if some series fail or have no data.
        hints: How to read the files, such as "dates=dmy decimal=comma".
        lang: The language of the pages, pt or en.
        dask: The address of a Dask scheduler, such as tcp://127.0.0.1:8786.
        draft: Store a draft even when nothing is wrong.
        search_seconds: The most time to spend inferring the source's models; 0 is none.
        home: The data folder; DESSAZ_HOME by default. On a work pool it must outlast the run.
    """

    def make(home: Home) -> Outcome:
        plan = plan_run(
            home,
            publication,
            source=source or (),
            models=models,
            only=only or (),
            allow_partial=allow_partial,
            hints=hints,
            draft=draft,
            search_seconds=search_seconds,
        )
        return _produce(home, plan, lang, dask)

    return _reported(publication, home, make)


@flow(name="dessaz-rerun", flow_run_name="{release}", persist_result=False, on_crashed=[_crashed])
def rerun_flow(
    release: str,
    reason: str,
    models: str | None = None,
    refetch: bool = False,
    source: list[str] | None = None,
    allow_partial: bool = False,
    hints: str = "",
    lang: str | None = None,
    dask: str | None = None,
    draft: bool = False,
    search_seconds: float | None = None,
    home: str | None = None,
) -> Outcome:
    """Make a release again, with revised data or other models.

    Args:
        release: Such as pmc/2022-12/r1; pmc/2022-12 or pmc mean the newest.
        reason: Why, for the record.
        models: The model set's name or file.
        refetch: Ask the release's source again.
        source: Files or folders to read instead of SIDRA.
        allow_partial: Publish even if some series fail or have no data.
        hints: How to read the files, such as "dates=dmy decimal=comma".
        lang: The language of the pages, pt or en.
        dask: The address of a Dask scheduler, such as tcp://127.0.0.1:8786.
        draft: Store a draft even when nothing is wrong.
        search_seconds: The most time to spend inferring the source's models; 0 is none.
        home: The data folder; DESSAZ_HOME by default. On a work pool it must outlast the run.
    """

    def make(home: Home) -> Outcome:
        plan = plan_rerun(
            home,
            release,
            reason,
            models=models,
            refetch=refetch,
            source=source or (),
            allow_partial=allow_partial,
            hints=hints,
            draft=draft,
            search_seconds=search_seconds,
        )
        return _produce(home, plan, lang, dask)

    publication = release.partition("/")[0]
    with _if_served(publication):
        return _reported(publication, home, make)


@flow(name="dessaz-watch", flow_run_name="{publication}", persist_result=False, on_crashed=[_crashed])
def watch_flow(
    publication: str,
    allow_partial: bool = False,
    lang: str | None = None,
    dask: str | None = None,
    search_seconds: float | None = None,
    home: str | None = None,
) -> Outcome | None:
    """Wait for the month that IBGE's calendar says is due, if any, and then make the release.

    Args:
        publication: pmc, pim-br, pim-es, or one of your own.
        allow_partial: Publish even if some series fail or have no data.
        lang: The language of the pages, pt or en.
        dask: The address of a Dask scheduler, such as tcp://127.0.0.1:8786.
        search_seconds: The most time to spend inferring the source's models; 0 is none.
        home: The data folder; DESSAZ_HOME by default. On a work pool it must outlast the run.
    """

    def make(home: Home) -> Outcome:
        plan = plan_run(home, publication, allow_partial=allow_partial, search_seconds=search_seconds)
        return when_ready(Store(home), plan.publication, lambda: _produce(home, plan, lang, dask))

    with _if_served(publication), _only_watcher(Home.current(home), publication) as alone:
        if alone:
            return _reported(publication, home, make)
        watcher().note("An earlier run is still watching, so this one ends")
    return None


class _Log(Watcher):
    """For a run that nobody is waiting on: to the log of `serve`, and to Prefect's."""

    def __init__(self, publication: str) -> None:
        self._publication = publication

    def note(self, text: str) -> None:
        timing.log(self._publication, text)
        get_run_logger().warning(text)

    def end(self, text: str) -> None:
        timing.log(self._publication, text)


@contextmanager
def _if_served(publication: str) -> Iterator[None]:
    """A deployment's run keeps a log, and does not outlive a `serve` that was killed."""
    if not ((run := current_run()) and run.deployment_id):
        yield
        return

    def end_with_serve() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=end_with_serve, daemon=True).start()
    with watched_by(_Log(publication)):
        yield


@contextmanager
def _only_watcher(home: Home, publication: str) -> Iterator[bool]:
    home.work.mkdir(parents=True, exist_ok=True)
    lock = FileLock(home.work / f"watch-{_key(publication)}.lock")
    with suppress(Timeout):
        lock.acquire(timeout=_HANDOVER_SECONDS)
    try:
        yield lock.is_locked
    finally:
        lock.release()


def _reported(publication: str, home: str | None, make: Callable[[Home], Outcome]) -> Outcome:
    try:
        outcome = make(home_of(current_run(), home))
    except Exception as error:
        message = explain(error)[1]
        watcher().end(f"error: {message}")
        announcements.announce_failure(Home.current(home), publication, message)
        _leave_summary(publication, f"**Failed:** {announcements.plain(message)}")
        raise
    watcher().end(announcements.sentence(outcome))
    get_run_logger().info(announcements.sentence(outcome))
    _leave_summary(publication, announcements.markdown(outcome))
    if outcome.status == "draft":
        # Prefect ends the run in this state, and hands its result to the caller.
        return cast("Outcome", states.held(announcements.sentence(outcome), outcome))
    return outcome


def _leave_summary(publication: str, text: str) -> None:
    try:
        create_markdown_artifact(text, key=f"dessaz-{_key(publication)}", description="What the run came to")
    except Exception as error:
        # The release is in the store by now, and Prefect's trouble must not make it look failed.
        get_run_logger().warning("The summary could not be left: %s", error)


def _key(publication: str) -> str:
    return re.sub("[^a-z0-9]+", "-", publication.lower())[:100]


def _produce(home: Home, plan: Plan, lang: str | None, dask: str | None) -> Outcome:
    with connected(dask) as executor:
        outcome = produce(home, plan, lang=lang, steps=TASKS, executor=executor)
    if announcements.announce(home, outcome) and current_run():
        states.emit(outcome)
    return outcome
