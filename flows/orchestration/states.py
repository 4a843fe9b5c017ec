"""A draft as Prefect sees it: a state of its own name, and events for automations."""

from __future__ import annotations

from typing import Any

from prefect import State
from prefect.events import emit_event
from prefect.states import Completed

from flows.release.outcome import Outcome
from flows.schedule import announcements


def held(message: str, result: object = None) -> State[Any]:
    """Of the completed kind: nothing failed, and a retry would change nothing."""
    return Completed(name="Held", message=message, data=result)


def emit(outcome: Outcome) -> None:
    emit_event(
        f"dessaz.release.{'held' if outcome.status == 'draft' else 'published'}",
        resource={
            "prefect.resource.id": f"dessaz.release.{outcome.release}",
            "prefect.resource.name": outcome.release,
            "dessaz.publication": outcome.release.partition("/")[0],
        },
        payload=announcements.message_of(outcome),
    )
