"""The service's flows, called in this process on the shared server."""

import threading
from datetime import UTC, datetime, timedelta

import pytest
from prefect import get_client

from pmd.domain.errors import PmdError
from pmd.flows.deployments import register
from pmd.flows.unattended import nightly_flow, replan_flow
from pmd.service.processes.start import forget_lost_plans
from pmd.service.schedule.cron import next_run
from pmd.service.schedule.nightly_due import nightly_due
from pmd.store import load_inputs
from tests.plants import BY_HAND
from tests.prefect_history import artifacts, finished_tasks, runs_of
from tests.service_support import (
    RUSH,
    SECRET,
    TODAY,
    UNKNOWN_PRODUCT,
    rows,
    wait_for,
    write_day,
    write_service,
)

RUSH_FILE = f"orders/{TODAY}_rush.csv"
YESTERDAY, TOMORROW = TODAY - timedelta(days=1), TODAY + timedelta(days=1)


@pytest.fixture
def serve(tmp_path, prefect_api, webhook, monkeypatch):
    """Writes a plant into `tmp_path`, and gives the flows the environment of its service."""

    def serve(day=TODAY, **settings):
        service = write_service(tmp_path, day, webhook=webhook, **settings)
        for name, value in service.to_environment().items():
            monkeypatch.setenv(name, value)
        return service

    return serve


def run(flow):
    return flow(return_state=True)


def test_a_replan_follows_the_days_plan_and_is_reported(serve, tmp_path, webhook):
    service = serve()
    assert run(nightly_flow).is_completed()
    (tmp_path / RUSH_FILE).write_text(RUSH)
    assert run(replan_flow).is_completed()

    first, second = rows(tmp_path)
    assert (first["trigger"], first["throughput"]) == ("schedule", 124)
    assert (second["trigger"], second["throughput"]) == ("replan", 138)
    assert (second["cause"], second["previous_run_id"]) == (RUSH_FILE, first["run_id"])
    settings = [load_inputs(service.database, row["run_id"])[1] for row in (first, second)]
    assert [each.solver.time_limit for each in settings] == [60, 5]
    assert [each.alerts.webhook for each in settings] == [None, None]
    assert second["run_id"] in (tmp_path / f"reports/{TODAY}.html").read_text("utf-8")
    assert [post["run"]["run_id"] for post in webhook.posts] == [first["run_id"], second["run_id"]]
    assert "throughput 138.00" in webhook.posts[1]["text"]


def test_the_same_input_gives_no_plan_unless_the_database_has_lost_it(serve, pmd, tmp_path):
    service = serve()
    pmd("plan", tmp_path, "--direct")
    run(replan_flow)
    (tmp_path / f"orders/{TODAY}.csv").write_text(BY_HAND["orders"].replace(",", ";"))
    run(replan_flow)
    assert [row["trigger"] for row in rows(tmp_path)] == ["manual"]

    service.database.unlink()
    forget_lost_plans(service)
    run(replan_flow)
    assert [row["trigger"] for row in rows(tmp_path)] == ["replan"]


def test_a_change_during_a_run_is_planned_by_the_next(serve, tmp_path, monkeypatch):
    from pmd.planning.pipeline import solution_of

    def solve_while_a_file_arrives(*arguments):
        (tmp_path / RUSH_FILE).write_text(RUSH)
        return solution_of(*arguments)

    serve()
    monkeypatch.setattr("pmd.planning.pipeline.solution_of", solve_while_a_file_arrives)
    for _ in range(3):
        run(replan_flow)
    assert [row["throughput"] for row in rows(tmp_path)] == [124, 138]


def test_one_bad_day_does_not_stop_the_next_and_is_not_retried(serve, tmp_path, webhook):
    serve()
    write_day(tmp_path, YESTERDAY)
    write_day(tmp_path, TOMORROW)
    (tmp_path / RUSH_FILE).write_text(UNKNOWN_PRODUCT)
    assert run(replan_flow).is_failed()
    assert run(replan_flow).is_completed()
    assert [row["plan_date"] for row in rows(tmp_path)] == [TOMORROW]
    assert [row["plan_date"] for row in rows(tmp_path, "failed_runs")] == [TODAY]
    assert webhook.events() == ["refused", "plan"]


def test_the_log_and_the_floors_page_give_each_fault(serve, tmp_path, webhook, capsys):
    def page():
        return (tmp_path / f"reports/{TODAY}.html").read_text("utf-8")

    serve()
    run(replan_flow)
    (tmp_path / RUSH_FILE).write_text(UNKNOWN_PRODUCT + "SO9,A,plenty\n")
    run(replan_flow)
    for text in (capsys.readouterr().out, page()):
        assert "row 2, column product" in text
        assert "row 3, column quantity" in text
    assert "This plan is out of date" in page()

    (tmp_path / RUSH_FILE).unlink()
    for name in ("one.csv", "two.csv"):
        (tmp_path / "orders" / name).write_text(RUSH)
    run(replan_flow)
    said = capsys.readouterr().out
    assert f"planned ({RUSH_FILE} removed)" in said
    assert "warning: orders/one.csv: not read" in said
    assert "warning: orders/two.csv: not read" in said
    assert "This plan is out of date" not in page()


def test_a_later_days_capacity_is_input_of_the_horizon(serve, tmp_path, webhook):
    serve(schedule="[horizon]\ndays = 2")
    run(replan_flow)
    assert (rows(tmp_path), webhook.posts) == ([], [])
    later = tmp_path / f"capacity/{TOMORROW}.csv"
    for minutes in (0, 34):
        later.write_text(f"machine,minutes\nM1,{minutes}\n")
        run(replan_flow)
    assert [(row["days"], row["value"]) for row in rows(tmp_path)] == [(2, 124), (2, 130)]
    later.unlink()
    run(replan_flow)
    assert webhook.events() == ["plan", "plan", "failed"]


def test_an_emptied_master_file_is_an_alert(serve, tmp_path, webhook):
    serve()
    (tmp_path / "routings.csv").write_text(BY_HAND["routings"].splitlines()[0] + "\n")
    run(replan_flow)
    assert webhook.events() == ["plan", "warning"]
    assert webhook.posts[1]["issues"][0]["file"] == "routings.csv"


def test_a_broken_pmd_toml_still_reaches_the_webhook(serve, tmp_path, webhook):
    serve()
    run(replan_flow)
    mended = (tmp_path / "pmd.toml").read_text()
    (tmp_path / "pmd.toml").write_text(mended + "[oops\n")
    assert run(replan_flow).is_failed()
    (tmp_path / "pmd.toml").write_text(mended)
    run(replan_flow)
    assert webhook.events() == ["plan", "refused", "plan"]
    assert webhook.posts[1]["issues"][0]["file"] == "pmd.toml"


def test_a_failure_that_is_not_the_inputs_is_tried_again(serve, tmp_path, monkeypatch):
    def run_out_of_memory(*arguments):
        raise MemoryError

    serve()
    with monkeypatch.context() as patch:
        patch.setattr("pmd.planning.pipeline.solution_of", run_out_of_memory)
        assert run(replan_flow).is_failed()
    run(replan_flow)
    [failure] = rows(tmp_path, "failed_runs")
    assert failure["status"] == "failed"
    assert "MemoryError" in failure["message"]
    assert len(rows(tmp_path)) == 1


def test_neither_report_nor_webhook_can_cost_the_plan(serve, tmp_path, webhook, capsys):
    serve()
    (tmp_path / "reports").write_text("a file is in the way")
    webhook.statuses.append(404)
    assert run(replan_flow).is_completed()
    assert len(rows(tmp_path)) == 1
    said = capsys.readouterr().out
    assert "Could not write the report" in said
    assert "status 404" in said
    assert SECRET not in said


def test_a_late_file_is_waited_for(serve, tmp_path, prefect_api, monkeypatch):
    said = []

    def deliver_once_missed():
        wait_for(lambda: said)
        write_day(tmp_path, TODAY)

    serve(YESTERDAY)
    monkeypatch.setattr("pmd.flows.day._LONGEST_RETRY_SECONDS", 0.5)
    monkeypatch.setattr("pmd.flows.day.say", said.append)
    threading.Thread(target=deliver_once_missed).start()
    state = run(nightly_flow)
    assert "waiting up to 120 minutes" in said[0]
    assert [row["plan_date"] for row in rows(tmp_path)] == [TODAY]
    assert finished_tasks(prefect_api, state.state_details.flow_run_id, 6)[0]["run_count"] > 1


def test_a_file_that_never_comes_fails_the_run(serve, tmp_path, prefect_api, webhook):
    service = serve(YESTERDAY, schedule="wait_minutes = 0.002")
    state = run(nightly_flow)
    assert state.is_failed()
    causes = artifacts(prefect_api, state.state_details.flow_run_id)["pmd-failure"]
    assert f"orders/{TODAY}.csv" in causes
    assert rows(tmp_path) == []
    [failure] = rows(tmp_path, "failed_runs")
    assert (failure["plan_date"], failure["trigger"]) == (TODAY, "schedule")
    assert webhook.events() == ["failed"]
    assert nightly_due(tmp_path) == next_run(service.clock, datetime.now(UTC))


def test_the_nightly_run_does_not_retry_invalid_input(serve, tmp_path, prefect_api, webhook):
    serve()
    (tmp_path / RUSH_FILE).write_text(UNKNOWN_PRODUCT)
    state = run(nightly_flow)
    tasks = finished_tasks(prefect_api, state.state_details.flow_run_id, 3)
    assert [task["run_count"] for task in tasks] == [1, 1, 1]
    assert run(replan_flow).is_completed()
    assert webhook.events() == ["refused"]


def test_a_replan_does_the_work_of_those_queued_behind_it(serve, tmp_path, prefect_api):
    service = serve()
    other = service.model_copy(update={"name": f"{service.name}-other"})
    with get_client(sync_client=True) as client:
        for each in (service, other):
            register(each, datetime.now(UTC))
            deployment = client.read_deployment_by_name(f"pmd-replan/{each.name}")
            for _ in range(3):
                client.create_flow_run_from_deployment(deployment.id)
    run(replan_flow)
    merged = runs_of(prefect_api, service.name, "pmd-replan")
    assert [each["state_name"] for each in merged] == 3 * ["Merged"]
    assert runs_of(prefect_api, other.name, "pmd-replan") == []


def test_news_from_the_floor_starts_a_replan_from_the_present_moment(serve, tmp_path, monkeypatch):
    service, asked = serve(), []

    def make_plan(request, validated, notify):
        asked.append((request.cause, validated.plant.now, validated.settings.horizon.now))
        raise PmdError("The search is not the subject here.")

    monkeypatch.setattr("pmd.flows.day.make_plan", make_plan)
    (tmp_path / "downtime.csv").write_text(f"machine,from,to\nM1,{TODAY} 6:00,{TODAY} 7:00\n")
    before = service.clock.wall_time()
    run(replan_flow)
    [(_, now, in_settings)] = asked
    assert before <= now == in_settings <= service.clock.wall_time()
