"""The two flows that `pmd serve` deploys."""

from datetime import UTC, datetime
from typing import Any

from prefect import Flow, flow, get_client
from prefect.client.schemas import FlowRun, State
from prefect.runtime import flow_run
from prefect.states import Completed, Failed

from pmd.domain.errors import PmdError
from pmd.flows.day import plan_tonight, replan, say
from pmd.service.alerts.announcer import Announcer
from pmd.service.client.runs import NIGHTLY, REPLAN, merge_queued
from pmd.service.config import Service
from pmd.service.schedule.cron import next_run
from pmd.service.schedule.nightly_due import set_nightly_due
from pmd.service.watch.index import days_ahead
from pmd.service.wording import reason
from pmd.store.run import Trigger


def _report_crash(flow: Flow[..., Any], flow_run: FlowRun, state: State[Any]) -> None:
    """Called in the runner when a run's process dies, as for lack of memory."""
    trigger: Trigger = "schedule" if flow.name == NIGHTLY else "replan"
    Announcer(Service.from_environment(), say).failed(PmdError(state.message), None, trigger)


@flow(name=NIGHTLY, persist_result=False, retries=0, on_crashed=[_report_crash])
def nightly_flow() -> State[Any]:
    """Wait for the day's files, and plan the day."""
    service, now = Service.from_environment(), datetime.now(UTC)
    merged = merge_queued(get_client(sync_client=True), service, NIGHTLY, now)
    scheduled = max([flow_run.scheduled_start_time, *merged])
    error = plan_tonight(service, service.clock.day_to_plan(scheduled, now))
    set_nightly_due(service.folder, next_run(service.clock, max(scheduled, now)))
    return _final_state([error])


@flow(name=REPLAN, persist_result=False, retries=0, on_crashed=[_report_crash])
def replan_flow() -> State[Any]:
    """Plan again each day, from today on, whose files have changed."""
    service = Service.from_environment()
    merge_queued(get_client(sync_client=True), service, REPLAN, datetime.now(UTC))
    return _final_state([replan(service, day) for day in days_ahead(service)])


def _final_state(errors: list[Exception | None]) -> State[Any]:
    reasons = [reason(error) for error in errors if error]
    return Failed(message="\n".join(reasons)) if reasons else Completed()
