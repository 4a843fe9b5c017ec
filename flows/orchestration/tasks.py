"""The steps of a release as Prefect's tasks. The handles that they pass draw the graph."""

from __future__ import annotations

from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

from prefect import State, Task, task
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas import TaskRun

from flows.orchestration.states import held
from flows.release import pipeline
from flows.release.pipeline import Handle, Job, Steps
from flows.schedule import announcements
from flows.sources import SourceError
from flows.sources.sidra.transport import Settings
from flows.store import Record

_Inputs = ParamSpec("_Inputs")
_Output = TypeVar("_Output")


def _worth_retrying(task: Task[..., Any], run: TaskRun, state: State[Any]) -> bool:
    """Only IBGE's failures, and only those that came quickly: the others have had their patience."""
    error = state.result(raise_on_failure=False)
    if not (isinstance(error, SourceError) and run.start_time):
        return False
    return (datetime.now(UTC) - run.start_time).total_seconds() < Settings.current().patience / 4


def _store(job: Job, checked: Handle[Record], pages: Handle[Path]) -> Handle[str]:
    """Add the release to the store, with a note that it has yet to be announced."""
    name = job.plan.publication.name
    announcements.expect(job.home, name, [each.id for each in job.store.headers(name)])
    return pipeline.store(job, checked, pages)


def _publish(job: Job, stored: Handle[str], pages: Handle[Path]) -> State[Any] | None:
    """Move the pages into the site, where a draft's are marked as such."""
    pipeline.publish(job, stored, pages)
    return held(f"{stored.value} is a draft") if job.store.find(stored.value).draft else None


def _task(name: str, step: Callable[_Inputs, _Output], retries: int = 0) -> Task[_Inputs, _Output]:
    """Handles live in the run's own process, so there is nothing to cache or to persist."""
    return task(
        name=name,
        task_run_name=name,
        cache_policy=NO_CACHE,
        persist_result=False,
        retries=retries,
        retry_condition_fn=_worth_retrying,
    )(step)


fetch = _task("fetch", pipeline.fetch, retries=1)
adjust = _task("adjust", pipeline.adjust)
check = _task("check", pipeline.check)
render = _task("render", pipeline.render)
store = _task("store", _store)
publish = _task("publish", _publish)

TASKS = Steps(fetch, adjust, check, render, store, publish)
