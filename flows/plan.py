"""The flow behind `pmd plan`."""

from contextvars import ContextVar
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from prefect import flow

from pmd.flows.steps import RunFailed, attach_causes, make_plan, read_plant, unwrapped
from pmd.planning.pipeline import Outcome, PlanRequest, queued
from pmd.planning.solving import Notify, Progress
from pmd.service.client.connection import ServerError
from pmd.service.processes.session import prefect_session
from pmd.service.wording import reason


@dataclass
class _Caller:
    """What passes between `run_plan` and the flow, but is no business of the server's."""

    request: PlanRequest
    progress: Progress | None = None
    notify: Notify | None = None
    outcome: Outcome | None = None


_caller: ContextVar[_Caller] = ContextVar("caller")


@flow(name="pmd-plan", persist_result=False, retries=0)
def plan_flow(
    folder: Path,
    day: date | None = None,
    database: Path | None = None,
    settings: dict[str, dict[str, Any]] | None = None,
    fresh: bool = False,
) -> dict[str, Any]:
    """Plan a plant folder, and return the plan's row of the table `runs`."""
    caller = _caller.get(_Caller(PlanRequest(folder, day, database, settings or {}, fresh)))
    request = caller.request
    try:
        with queued(request):
            caller.outcome = make_plan(request, read_plant(request), caller.progress, caller.notify)
    except Exception as error:
        attach_causes(error)
        raise RunFailed(reason(error)) from error
    return caller.outcome.receipt.row


def run_plan(
    request: PlanRequest, progress: Progress | None = None, notify: Notify | None = None
) -> Outcome:
    """Like `pmd.planning.pipeline.run_direct`, as a flow run."""
    caller = _Caller(request, progress, notify)
    settings = {name: dict(section) for name, section in request.overrides.items()}
    folder, database = _as_parameter(request.folder), _as_parameter(request.database_path)
    token = _caller.set(caller)
    try:
        with prefect_session(request.folder, notify), unwrapped():
            plan_flow(folder, request.day, database, settings, request.fresh)
    except ServerError as error:
        if caller.outcome is None:
            raise
        if notify:
            notify(f"The plan is stored, but Prefect does not know. {error}")
    finally:
        _caller.reset(token)
    assert caller.outcome
    return caller.outcome


def _as_parameter(path: Path) -> Path:
    """For the UI to show: in full, and valid text even where the name on disk is not."""
    return Path(str(path.absolute()).encode(errors="replace").decode())
