"""Registers the service's deployments, and starts their runs."""

import asyncio
import time
from contextlib import suppress
from datetime import datetime
from uuid import UUID

from prefect import get_client
from prefect.events import DeploymentEventTrigger
from prefect.runner import Runner
from prefect.schedules import Cron
from prefect.states import Scheduled
from prefect.types.entrypoint import EntrypointType

from pmd.flows.day import say
from pmd.flows.runs import INPUTS_CHANGED, NIGHTLY, close_cut_off_runs, merge_queued, resource_id
from pmd.flows.server import ServerError
from pmd.flows.session import check_server
from pmd.flows.unattended import nightly_flow, replan_flow
from pmd.service.config import Service
from pmd.service.ledger import Ledger
from pmd.service.warm_up import warm_up


def prepare(service: Service, since: datetime) -> list[Runner]:
    """Do all that comes before the first run. The schedule counts from `since`."""
    warm_up(service.folder, say)
    _wait_for_server()
    return register(service, since)


def register(service: Service, since: datetime) -> list[Runner]:
    with get_client(sync_client=True) as client:
        close_cut_off_runs(client, service)
    # A runner each, so that a nightly run that waits for a late file holds up no replan.
    nightly, replans = _runner(query_seconds=5), _runner(query_seconds=1)
    trigger = DeploymentEventTrigger(
        expect={INPUTS_CHANGED}, match={"prefect.resource.id": resource_id(service)}
    )
    replans.add_flow(
        replan_flow, service.name, triggers=[trigger], entrypoint_type=EntrypointType.MODULE_PATH
    )
    schedule = Cron(service.timetable.cron, timezone=service.timetable.zone.key, slug="nightly")
    deployment = nightly.add_flow(
        nightly_flow, service.name, schedule=schedule, entrypoint_type=EntrypointType.MODULE_PATH
    )
    assert isinstance(deployment, UUID)  # Only within an event loop is it a coroutine.
    _resume_schedule(service, deployment, since)
    return [nightly, replans]


async def run(runners: list[Runner]) -> None:
    """Returns, or raises, as soon as any runner stops."""
    tasks = [asyncio.create_task(runner.start()) for runner in runners]
    stopped, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
    stopped.pop().result()


def _runner(query_seconds: float) -> Runner:
    return Runner(query_seconds=query_seconds, limit=1, pause_on_shutdown=False)


def _wait_for_server() -> None:
    """It starts alongside this process. The parent ends us if it never comes up."""
    while True:
        with suppress(ServerError):
            return check_server()
        time.sleep(0.5)


def _resume_schedule(service: Service, deployment: UUID, since: datetime) -> None:
    """One run makes up for all that were missed or cut off."""
    ledger, timetable = Ledger(service.folder), service.timetable
    due = ledger.nightly_due()
    with get_client(sync_client=True) as client:
        merge_queued(client, service, NIGHTLY, since)
        if missed := due and timetable.run_to_catch_up(due, since):
            client.create_flow_run_from_deployment(
                deployment, state=Scheduled(scheduled_time=missed)
            )
            say(f"Catching up on the nightly run of {timetable.show(missed)}.")
        else:
            ledger.set_nightly_due(timetable.next_run(since))
        # The server's scheduler would skip a run that fell due while we were starting.
        client.request(
            "POST",
            "/deployments/{id}/schedule",
            path_params={"id": deployment},
            json={"start_time": since.isoformat()},
        )
