"""Registering on the shared server, and noticing what has become of it since."""

from datetime import UTC, datetime, timedelta

import pytest
from prefect import get_client
from prefect.states import Scheduled

from pmd.flows.deployments import register
from pmd.service.client.connection import ServerError
from pmd.service.client.registration import registration_fault
from pmd.service.client.runs import resource_id, start_replan_if_idle
from pmd.service.schedule.cron import next_run
from pmd.service.schedule.nightly_due import set_nightly_due
from tests.prefect_history import flow_runs
from tests.service_support import wait_for, write_service


@pytest.fixture
def service(tmp_path, prefect_api):
    service = write_service(tmp_path)
    register(service, datetime.now(UTC))
    return service


def test_what_is_paused_changed_or_lost_is_noticed_and_mended(service, prefect_api):
    def deployment(flow):
        return prefect_api.get(f"/deployments/name/{flow}/{service.name}").json()

    def nightly(end=""):
        return f"/deployments/{deployment('pmd-nightly')['id']}{end}"

    def schedule():
        return nightly(f"/schedules/{deployment('pmd-nightly')['schedules'][0]['id']}")

    def trigger():
        automations = prefect_api.post("/automations/filter").json()
        [ours] = [each for each in automations if resource_id(service) in str(each["trigger"])]
        return f"/automations/{ours['id']}"

    assert resource_id(service) == f"pmd.plant.{service.name}"
    for word, damage in [
        ("schedule", lambda: prefect_api.patch(schedule(), json={"active": False})),
        ("schedule", lambda: prefect_api.patch(schedule(), json={"schedule": {"interval": 9e5}})),
        ("paused", lambda: prefect_api.post(nightly("/pause_deployment"))),
        ("trigger", lambda: prefect_api.patch(trigger(), json={"enabled": False})),
        ("lost", lambda: prefect_api.delete(nightly())),
    ]:
        damage()
        assert word in registration_fault(service, datetime.now(UTC))
        register(service, datetime.now(UTC))
        assert registration_fault(service, datetime.now(UTC)) is None


def test_missed_nights_are_noticed_and_leave_one_run_to_do(service, prefect_api):
    now = datetime.now(UTC)

    def overdue():
        wanted = {
            "state": {"type": {"any_": ["SCHEDULED"]}},
            "expected_start_time": {"before_": now.isoformat()},
        }
        name = {"name": {"any_": [service.name]}}
        return flow_runs(prefect_api, deployments=name, flow_runs=wanted)

    assert overdue() == []
    set_nightly_due(service.folder, now - timedelta(days=3))
    with get_client(sync_client=True) as client:
        deployment = client.read_deployment_by_name(f"pmd-nightly/{service.name}")
        for nights in (1, 2, 3):
            state = Scheduled(scheduled_time=now - timedelta(days=nights))
            client.create_flow_run_from_deployment(deployment.id, state=state)
    assert registration_fault(service, runner_started=now) is None
    assert "has not started" in registration_fault(service, now - timedelta(days=4))

    register(service, now)
    [catch_up] = overdue()
    last_night = next_run(service.clock, now) - timedelta(days=1)
    assert datetime.fromisoformat(catch_up["expected_start_time"]) == last_night
    running = {"state": {"type": "RUNNING"}, "force": True}
    prefect_api.post(f"/flow_runs/{catch_up['id']}/set_state", json=running)
    assert registration_fault(service, now - timedelta(days=4)) is None


def test_a_reminder_starts_one_replan_without_the_trigger(service):
    def remind():
        try:
            started.append(start_replan_if_idle(service))
        except ServerError as error:
            assert "answers 503" in str(error)  # The service, too, asks a busy server again.
        return len(started) == 2

    started = []
    wait_for(remind, seconds=60)
    assert started == [True, False]
