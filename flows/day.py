"""One day's work within a flow of the service. A failure is reported, and then returned."""

import math
from contextlib import suppress
from dataclasses import replace
from datetime import date

from prefect import get_run_logger
from prefect.exceptions import MissingContextError

from pmd.domain.errors import InputError, MissingInputError
from pmd.flows.runner_process import FOR_THE_USER
from pmd.flows.steps import as_task, attach_causes, make_plan, read_plant
from pmd.planning import pipeline
from pmd.planning.pipeline import Outcome, PlanRequest
from pmd.service.aftermath import Aftermath
from pmd.service.changes import as_cause, changed_files, standing_plan
from pmd.service.config import Service
from pmd.service.ledger import Entry, Ledger
from pmd.service.watcher import Fingerprint, Watcher
from pmd.store import StoredPlan
from pmd.store.run import Trigger

_LONGEST_RETRY_SECONDS = 60


def say(text: str) -> None:
    """To the run's log, and to the console of `pmd serve`, which relays this process's output."""
    print(FOR_THE_USER + " ".join(text.splitlines()), flush=True)
    with suppress(MissingContextError):
        get_run_logger().info(text)


def plan_tonight(service: Service, day: date) -> Exception | None:
    request = _request(service, day, "schedule", service.schedule.time_limit, "nightly run")
    try:
        _wait_for_late_files(request, 60 * service.schedule.wait_minutes)
        with Ledger(service.folder).turn():
            watcher = Watcher(service.folder, service.replan.settle_seconds)
            _plan(service, request, day, watcher.wait_until_settled(day).files)
    except Exception as error:
        return _reported(service, request, error)
    return None


def replan(service: Service, day: date) -> Exception | None:
    request = _request(service, day, "replan", service.replan.time_limit, None)
    ledger = Ledger(service.folder)
    try:
        with ledger.turn():
            inputs = Watcher(service.folder, service.replan.settle_seconds).wait_until_settled(day)
            if not (inputs.missing or ledger.has_dealt_with(day, inputs.files)):
                changed = changed_files(ledger.entry(day), inputs.files)
                request = replace(request, cause=as_cause(changed))
                _plan(service, request, day, inputs.files)
    except MissingInputError as error:
        say(f"{day}: waiting. {error.issues[0]}")  # It is for the nightly run to call it late.
    except Exception as error:
        return _reported(service, request, error)
    return None


def _plan(service: Service, request: PlanRequest, day: date, files: Fingerprint) -> None:
    """`files` was taken before the reading, so that a change during the run is still a change."""
    ledger = Ledger(service.folder)
    try:
        outcome = _run_steps(request, ledger.entry(day), files)
    except InputError as error:
        if not isinstance(error, MissingInputError):
            ledger.record(day, Entry(files=files, status="refused"))
        raise
    if isinstance(outcome, StoredPlan):
        Aftermath(service, say).plan_stands(day, outcome.run_id)
    else:
        Aftermath(service, say).planned(outcome)
    ledger.record(day, Entry(files=files, status="planned"))


def _run_steps(
    request: PlanRequest, before: Entry | None, files: Fingerprint
) -> Outcome | StoredPlan:
    with pipeline.queued(request):
        validated = read_plant(request)
        if request.trigger == "replan" and (
            standing := standing_plan(request.database_path, validated.plant, before, files)
        ):
            return standing
        return make_plan(request, validated, notify=say)


def _wait_for_late_files(request: PlanRequest, seconds: float) -> None:
    retries = math.ceil(seconds / _LONGEST_RETRY_SECONDS)
    is_first_try = True

    def wait_for_files() -> None:
        nonlocal is_first_try
        try:
            pipeline.ingest(request)
        except MissingInputError as error:
            if is_first_try and retries:
                say(f"{request.day}: waiting up to {seconds / 60:g} minutes. {error.issues[0]}")
            is_first_try = False
            raise
        except InputError:
            pass  # Waiting will not mend it. The run itself refuses it, once.

    as_task(wait_for_files, retries, retry_seconds=seconds / max(retries, 1))()


def _request(
    service: Service, day: date, trigger: Trigger, time_limit: float, cause: str | None
) -> PlanRequest:
    overrides = {"solver": {"time_limit": time_limit}}
    return PlanRequest(service.folder, day, service.database, overrides, False, trigger, cause)


def _reported(service: Service, request: PlanRequest, error: Exception) -> Exception:
    Aftermath(service, say).failed(error, request.day, request.trigger, request.cause)
    attach_causes(error)
    return error
