"""The deployments, and the runner that gives each of their runs a process."""

from __future__ import annotations

import asyncio
import multiprocessing
import os
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple
from uuid import UUID

from prefect import Flow
from prefect.client.orchestration import PrefectClient, get_client
from prefect.client.schemas import StateType, filters
from prefect.runner import Runner
from prefect.schedules import Schedule
from prefect.states import Cancelled
from prefect.types.entrypoint import EntrypointType

from flows.runtime.errors import DessazError

#: Seconds: between the runner's queries, that the server may be silent, and that runs get to wind up.
_QUERY, _SILENCE, _GRACE = 5, 60, 15
_UNFINISHED = [StateType.SCHEDULED, StateType.PENDING, StateType.RUNNING, StateType.CANCELLING]


class Served(NamedTuple):
    """The flows that are deployed."""

    watch: Flow[..., Any]
    rerun: Flow[..., Any]


async def run(
    flows: Served,
    publications: Sequence[str],
    parameters: Mapping[str, Any],
    schedule: Schedule,
    ready: Callable[[], object],
    stop: threading.Event,
) -> None:
    """Serve until `stop` is set, and leave no run behind."""
    # With no prefetch, the 09:00 run never starts before 09:00. Each publication may be polling at once.
    query = None if "PREFECT_RUNNER_POLL_FREQUENCY" in os.environ else _QUERY
    runner = Runner("dessaz", query, prefetch_seconds=0, limit=len(publications) + 2)
    by_module = EntrypointType.MODULE_PATH
    shared = {name: parameters[name] for name in ("lang", "dask", "search_seconds")}
    await runner.aadd_flow(flows.rerun, "rerun", parameters=shared, entrypoint_type=by_module)
    async with get_client() as client:
        for name in publications:
            deployment = await runner.aadd_flow(
                flows.watch,
                name,
                schedule=schedule,
                parameters={"publication": name, **parameters},
                entrypoint_type=by_module,
            )
            await _catch_up(client, deployment)
        running = asyncio.ensure_future(runner.start())
        ready()
        try:
            answered = await _watch_server(client, lambda: stop.is_set() or running.done())
        finally:
            failure = running.exception() if running.done() else None
            await _wind_up(runner, running)
    if not stop.is_set():
        cause = f"runner stopped ({failure!r})" if answered else "server stopped answering"
        raise DessazError(f"Prefect's {cause}; start `dessaz serve` again")


async def _catch_up(client: PrefectClient, deployment: UUID) -> None:
    """One run now stands for all those that were missed or cut short while nothing was serving."""
    left = filters.FlowRunFilter(
        deployment_id=filters.FlowRunFilterDeploymentId(any_=[deployment]),
        state=filters.FlowRunFilterState(type=filters.FlowRunFilterStateType(any_=_UNFINISHED)),
    )
    for each in await client.read_flow_runs(flow_run_filter=left):
        if each.expected_start_time is None or each.expected_start_time.timestamp() < time.time():
            state: Any = Cancelled(message="Replaced by the run that `dessaz serve` makes when it starts.")
            await client.set_flow_run_state(each.id, state, force=True)
    await client.create_flow_run_from_deployment(deployment, tags=["catch-up"])


async def _watch_server(client: PrefectClient, ended: Callable[[], bool]) -> bool:
    """Until `ended`, or the server has long been silent. Says whether it answered when last asked."""
    asked = answered = time.monotonic()
    while not ended() and asked - answered < _SILENCE:
        await asyncio.sleep(0.2)
        if time.monotonic() - asked > _QUERY:
            asked = time.monotonic()
            with suppress(TimeoutError):
                if await asyncio.wait_for(client.api_healthcheck(), _QUERY) is None:
                    answered = asked
    return answered == asked


async def _wind_up(runner: Runner, running: asyncio.Future[None]) -> None:
    """Prefect cancels the runs and pauses the schedules.

    It misses a run that is just starting, and all of them when the server is down. Those are killed.
    """
    while not (runner.started or running.done()):
        await asyncio.sleep(0.05)
    ending = asyncio.gather(running, runner.astop(), return_exceptions=True)
    await asyncio.wait([ending], timeout=_GRACE)
    for process in multiprocessing.active_children():
        process.kill()
    await asyncio.wait([ending], timeout=_QUERY)
