"""One day's work within a flow of the service. A failure is reported, and then returned."""

import math
from contextlib import suppress
from dataclasses import replace
from datetime import date

from prefect import get_run_logger
from prefect.exceptions import MissingContextError

from pmd.domain.errors import InputError, MissingInputError
from pmd.flows.steps import as_task, attach_causes, make_plan, read_plant
from pmd.planning import pipeline
from pmd.planning.pipeline import PlanRequest, from_now_on
from pmd.service.alerts.announcer import Announcer
from pmd.service.config import Service
from pmd.service.processes import relay
from pmd.service.watch.changes import as_cause, changed_files, standing_plan
from pmd.service.watch.day_records import DayRecord, DayRecords, Status
from pmd.service.watch.watcher import Fingerprint, Watcher
from pmd.store import StoredPlan
from pmd.store.health import plans_by_day
from pmd.store.run import Trigger

_LONGEST_RETRY_SECONDS = 60


def say(text: str) -> None:
    """To the run's log, and to the console of `pmd serve`, which relays this process's output."""
    relay.say(text)
    with suppress(MissingContextError):
        get_run_logger().info(text)


def plan_tonight(service: Service, day: date) -> Exception | None:
    request = _request(service, day, "schedule", service.schedule.time_limit, "nightly run")
    try:
        _wait_for_late_files(request, 60 * service.schedule.wait_minutes)
        with DayRecords(service.folder).turn():
            _plan(service, request, day, Watcher.of(service).wait_until_settled(day).files)
    except Exception as error:
        return _reported(service, request, error)
    return None


def replan(service: Service, day: date) -> Exception | None:
    request = _request(service, day, "replan", service.replan.time_limit, None)
    records = DayRecords(service.folder)
    try:
        with records.turn():
            inputs = Watcher.of(service).wait_until_settled(day)
            if records.needs_run(day, inputs):
                changed = changed_files(records.read(day), inputs.files)
                request = replace(request, cause=as_cause(changed, inputs.files) or "retry")
                _plan(service, request, day, inputs.files)
    except MissingInputError as error:
        if day in plans_by_day(service.database):
            return _reported(service, request, error)
        say(f"{day}: waiting. {error.issues[0]}")  # It is for the nightly run to call it late.
    except Exception as error:
        return _reported(service, request, error)
    return None


def _plan(service: Service, request: PlanRequest, day: date, files: Fingerprint) -> None:
    """`files` was taken before the reading, so that a change during the run is still a change."""
    records = DayRecords(service.folder)
    try:
        with pipeline.queued(request):
            validated = from_now_on(read_plant(request), service.clock.wall_time())
            plant, before = validated.plant, records.read(day)
            is_replan = request.trigger == "replan"
            outcome = (
                is_replan and standing_plan(request.database_path, plant, before, files)
            ) or make_plan(request, validated, notify=say)
    except InputError as error:
        is_missing = isinstance(error, MissingInputError)
        with suppress(OSError):  # A full disk must not hide the refusal.
            status: Status = "incomplete" if is_missing else "refused"
            records.write(day, DayRecord(files=files, status=status))
        raise
    if isinstance(outcome, StoredPlan):
        Announcer(service, say).plan_stands(day, outcome.run_id, plant.issues)
    else:
        Announcer(service, say).planned(outcome)
    records.write(day, DayRecord(files=files, status="planned"))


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
    Announcer(service, say).failed(error, request.day, request.trigger, request.cause)
    attach_causes(error)
    return error
