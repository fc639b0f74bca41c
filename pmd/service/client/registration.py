"""Whether the server still has all that starts the service's runs.

It has to be asked: a server takes events that match no trigger, and gives the runner an empty
list for deployments that it does not know.
"""

from datetime import UTC, datetime, timedelta

from prefect.client.orchestration import SyncPrefectClient
from prefect.client.schemas.responses import DeploymentResponse
from prefect.client.schemas.schedules import CronSchedule
from prefect.events import EventTrigger, ResourceSpecification
from prefect.exceptions import ObjectNotFound

from pmd.service.client.connection import impatient_client
from pmd.service.client.runs import (
    INPUTS_CHANGED,
    NIGHTLY,
    REPLAN,
    has_nightly_started,
    resource_id,
)
from pmd.service.config import Service
from pmd.service.schedule.cron import run_to_catch_up
from pmd.service.schedule.nightly_due import nightly_due

_TIME_TO_START = timedelta(minutes=2)


def registration_fault(service: Service, runner_started: datetime) -> str | None:
    with impatient_client() as client:
        deployments = {}
        for flow in (NIGHTLY, REPLAN):
            try:
                deployments[flow] = client.read_deployment_by_name(f"{flow}/{service.name}")
            except ObjectNotFound:
                return f"The Prefect server has lost the deployment {flow}/{service.name}."
            if deployments[flow].paused:
                return f"The deployment {flow}/{service.name} is paused."
        if not _has_schedule(service, deployments[NIGHTLY]):
            return "The nightly schedule is paused, changed or gone."
        if not _has_trigger(client, service, deployments[REPLAN]):
            return "The trigger for replans is disabled, changed or gone."
        return _missed_night(client, service, runner_started)


def _has_schedule(service: Service, deployment: DeploymentResponse) -> bool:
    wanted = (service.clock.cron, service.clock.zone.key)
    return any(
        isinstance(each.schedule, CronSchedule)
        and (each.schedule.cron, each.schedule.timezone) == wanted
        for each in deployment.schedules
        if each.active
    )


def _has_trigger(
    client: SyncPrefectClient, service: Service, deployment: DeploymentResponse
) -> bool:
    resource = ResourceSpecification({"prefect.resource.id": resource_id(service)})
    return any(
        isinstance(each.trigger, EventTrigger)
        and INPUTS_CHANGED in each.trigger.expect
        and each.trigger.match == resource
        for each in client.read_resource_related_automations(f"prefect.deployment.{deployment.id}")
        if each.enabled
    )


def _missed_night(
    client: SyncPrefectClient, service: Service, runner_started: datetime
) -> str | None:
    """Catches what the other checks cannot, such as a server whose scheduler is off."""
    due, latest = nightly_due(service.folder), datetime.now(UTC) - _TIME_TO_START
    missed = due and runner_started < latest and run_to_catch_up(service.clock, due, latest)
    if missed and not has_nightly_started(client, service, missed):
        return f"The nightly run of {service.clock.show(missed)} has not started."
    return None
