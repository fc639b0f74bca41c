"""Registers the service's deployments, with their schedule and trigger."""

from datetime import datetime
from uuid import UUID

from prefect import get_client
from prefect.client.orchestration import SyncPrefectClient
from prefect.events import DeploymentEventTrigger
from prefect.runner import Runner
from prefect.schedules import Cron
from prefect.states import Scheduled
from prefect.types.entrypoint import EntrypointType

from pmd.flows.unattended import nightly_flow, replan_flow
from pmd.service.client.runs import (
    INPUTS_CHANGED,
    NIGHTLY,
    close_cut_off_runs,
    merge_queued,
    resource_id,
)
from pmd.service.config import Service
from pmd.service.processes.relay import say
from pmd.service.schedule.cron import next_run, run_to_catch_up
from pmd.service.schedule.nightly_due import nightly_due, set_nightly_due

_BY_MODULE = EntrypointType.MODULE_PATH


def register(service: Service, since: datetime) -> list[Runner]:
    """The schedule counts from `since`."""
    trigger = DeploymentEventTrigger(
        expect={INPUTS_CHANGED}, match={"prefect.resource.id": resource_id(service)}
    )
    schedule = Cron(
        service.clock.cron, timezone=service.clock.zone.key, slug="nightly", active=True
    )
    # A runner each, so that a nightly run that waits for a late file holds up no replan.
    nights, replans = _runner(query_seconds=5), _runner(query_seconds=1)
    with get_client(sync_client=True) as client:
        close_cut_off_runs(client, service)
        replan = replans.add_flow(
            replan_flow, service.name, triggers=[trigger], entrypoint_type=_BY_MODULE
        )
        nightly = nights.add_flow(
            nightly_flow, service.name, schedule=schedule, entrypoint_type=_BY_MODULE
        )
        # Only within an event loop are they coroutines.
        assert isinstance(nightly, UUID) and isinstance(replan, UUID)
        for deployment in (replan, nightly):
            client.resume_deployment(deployment)  # Registering keeps a pause.
        _catch_up(client, service, nightly, since)
    return [nights, replans]


def _runner(query_seconds: float) -> Runner:
    return Runner(query_seconds=query_seconds, limit=1, pause_on_shutdown=False)


def _catch_up(client: SyncPrefectClient, service: Service, nightly: UUID, since: datetime) -> None:
    """One run makes up for all that were missed or cut off."""
    clock, due = service.clock, nightly_due(service.folder)
    merge_queued(client, service, NIGHTLY, since)
    if missed := due and run_to_catch_up(clock, due, since):
        client.create_flow_run_from_deployment(nightly, state=Scheduled(scheduled_time=missed))
        say(f"Catching up on the nightly run of {clock.show(missed)}.")
    else:
        set_nightly_due(service.folder, next_run(clock, since))
    # The server's scheduler would skip a run that fell due while we were starting.
    client.request(
        "POST",
        "/deployments/{id}/schedule",
        path_params={"id": nightly},
        json={"start_time": since.isoformat()},
    )
