"""The home folder of a flow run, which must outlast the run."""

from __future__ import annotations

import tempfile
from pathlib import Path

from prefect.client.orchestration import get_client
from prefect.client.schemas import FlowRun
from prefect.context import FlowRunContext

from flows.runtime.errors import InputError
from flows.runtime.home import HOME_VARIABLE, Home


def home_of(run: FlowRun | None, given: str | None) -> Home:
    home = Home.current(given)
    if run and run.deployment_id and (why := why_not_lasting(home.root, Path.cwd(), _pool_type(run))):
        raise InputError(
            f"the home folder {home.root} {why}, so the store and the site would be lost. Give the "
            f"deployment's `home` parameter, or {HOME_VARIABLE}, the absolute path of a lasting folder"
        )
    return home


def current_run() -> FlowRun | None:
    context = FlowRunContext.get()
    return context.flow_run if context else None


def why_not_lasting(home: Path, working: Path, pool_type: str | None) -> str | None:
    home, temporary = home.resolve(), Path(tempfile.gettempdir()).resolve()
    for folder in (working.resolve(), *working.resolve().parents):
        # Prefect's names for the folders that a worker and a runner remove.
        is_prefects = folder.name.endswith("prefect") or folder.name == "runner_storage"
        if folder.parent == temporary and is_prefects and home.is_relative_to(folder):
            return "lies in the temporary folder that Prefect removes after the run"
    if pool_type not in (None, "process"):
        existing = next(each for each in (home, *home.parents) if each.exists())
        if existing.stat().st_dev == Path(home.anchor).stat().st_dev:
            return f"lies on no mounted volume, and a {pool_type} pool discards the run's own disk"
    return None


def _pool_type(run: FlowRun) -> str | None:
    if not run.work_pool_name:
        return None
    with get_client(sync_client=True) as client:
        return client.read_work_pool(run.work_pool_name).type
