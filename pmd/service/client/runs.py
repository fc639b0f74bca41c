"""The service's deployments as the server knows them, and its runs there."""

from collections.abc import Sequence
from datetime import UTC, date, datetime

from prefect.client.orchestration import SyncPrefectClient
from prefect.client.schemas import FlowRun, StateType
from prefect.client.schemas.filters import DeploymentFilter, FlowFilter, FlowRunFilter
from prefect.events import Event, Resource
from prefect.states import Cancelled, Crashed

from pmd.service.client.connection import impatient_client
from pmd.service.config import Service

NIGHTLY, REPLAN = "pmd-nightly", "pmd-replan"
INPUTS_CHANGED = "pmd.inputs.changed"

_STARTED = [StateType.PENDING, StateType.RUNNING, StateType.CANCELLING]
_MERGED = "Another run does this one's work."
_CUT_OFF = "The service stopped. It does this work again when it starts."


def resource_id(service: Service) -> str:
    return f"pmd.plant.{service.name}"


def emit_inputs_changed(service: Service, days: list[date]) -> None:
    """Posted, since `emit_event` sends in the background and would hide a failure."""
    resource = Resource({"prefect.resource.id": resource_id(service)})
    event = Event(event=INPUTS_CHANGED, resource=resource, payload={"days": days})
    with impatient_client() as client:
        client.request("POST", "/events", json=[event.model_dump(mode="json")])


def start_replan_if_idle(service: Service) -> bool:
    """Without an event, since the trigger may be what failed. False if one is under way."""
    with impatient_client() as client:
        if _runs(client, service, [REPLAN], [StateType.SCHEDULED, *_STARTED]):
            return False
        deployment = client.read_deployment_by_name(f"{REPLAN}/{service.name}")
        client.create_flow_run_from_deployment(deployment.id)
        return True


def has_nightly_started(client: SyncPrefectClient, service: Service, due: datetime) -> bool:
    """A run that someone cancelled counts too."""
    states = [state for state in StateType if state != StateType.SCHEDULED]
    return bool(_runs(client, service, [NIGHTLY], states, datetime.now(UTC), since=due))


def merge_queued(
    client: SyncPrefectClient, service: Service, flow: str, until: datetime
) -> list[datetime]:
    """Cancel the runs that were to start by `until`, for one that does their work.

    Returns when each was to start.
    """
    merged = []
    while runs := _runs(client, service, [flow], [StateType.SCHEDULED], until):
        for run in runs:
            client.set_flow_run_state(run.id, Cancelled(name="Merged", message=_MERGED), force=True)
            merged.append(run.expected_start_time or until)
    return merged


def close_cut_off_runs(client: SyncPrefectClient, service: Service) -> None:
    """With no runner alive, a run that the server takes to be running is not."""
    for run in _runs(client, service, [NIGHTLY, REPLAN], _STARTED):
        client.set_flow_run_state(run.id, Crashed(message=_CUT_OFF), force=True)


def _runs(
    client: SyncPrefectClient,
    service: Service,
    flows: Sequence[str],
    states: Sequence[StateType],
    until: datetime | None = None,
    since: datetime | None = None,
) -> list[FlowRun]:
    start = {"before_": until, "after_": since}
    wanted = {"state": {"type": {"any_": states}}, "expected_start_time": start}
    return client.read_flow_runs(
        flow_filter=FlowFilter.model_validate({"name": {"any_": flows}}),
        deployment_filter=DeploymentFilter.model_validate({"name": {"any_": [service.name]}}),
        flow_run_filter=FlowRunFilter.model_validate(wanted),
    )
