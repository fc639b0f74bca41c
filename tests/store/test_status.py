import json
from datetime import timedelta

import pytest

from pmd.store import save_failure
from pmd.store.health import Health
from tests.store.clients import change

NOW = "timezone('UTC', now())"


def age_plan(database, hours):
    change(database, f"UPDATE runs SET created_at = {NOW} - INTERVAL {hours} HOUR")


@pytest.mark.parametrize(
    ("hours", "options", "status"),
    [(25, [], 0), (27, [], 1), (27, ["--max-age", "2d"], 0), (2, ["--max-age", "90m"], 1)],
)
def test_the_exit_status_follows_the_plan_s_age(database, pmd, hours, options, status):
    age_plan(database, hours)
    completed = pmd("status", database.parent, "--json", *options)
    report = json.loads(completed.stdout)
    assert completed.status == status
    assert report["problems"] == ["too_old"] * status
    assert report["age_seconds"] == pytest.approx(hours * 3600, abs=600)


def test_a_failure_counts_until_the_next_good_plan(database, pmd):
    age_plan(database, 3)
    save_failure(
        database, plan_date=None, trigger="replan", status="failed", message="\x1bno\nmore"
    )
    status, stdout, _ = pmd("status", "--db", database)
    assert status == 1
    assert stdout.startswith("Not OK: the last run failed.\nLast good plan  3h")
    assert stdout.endswith("failed: \\x1bno\n")

    age_plan(database, 0)
    status, stdout, _ = pmd("status", "--db", database)
    assert (status, stdout.splitlines()[0]) == (0, "OK")


def test_a_what_if_or_a_past_day_does_not_make_the_plan_younger(database, pmd):
    age_plan(database, 48)
    copy = f"INSERT INTO runs SELECT * REPLACE ({NOW} AS created_at, {{}}) FROM latest_runs"
    change(database, copy.format("'a' AS run_id, 'whatif' AS trigger"))
    change(database, copy.format("'b' AS run_id, DATE '2020-01-01' AS plan_date"))
    report = json.loads(pmd("status", "--db", database, "--json").stdout)
    assert (report["plan"]["run_id"], report["ok"]) == ("first", False)


def test_failures_and_no_plan(tmp_path, pmd):
    database = tmp_path / "plans.duckdb"
    save_failure(database, plan_date=None, trigger="schedule", status="refused", message="late")
    report = json.loads(pmd("status", tmp_path, "--json").stdout)
    assert report["problems"] == ["no_plan", "failed"]
    assert (report["plan"], report["last_failure"]["message"]) == (None, "late")
    assert "holds no plans" in pmd("diff", tmp_path).stderr


def test_a_waiting_run_is_a_problem_only_after_the_same_age():
    health = Health({}, timedelta(hours=1), [], [timedelta(hours=3)], "a client")
    assert health.problems(timedelta(hours=4)) == []
    assert health.problems(timedelta(hours=2)) == ["unpublished"]


def test_an_age_that_cannot_be_read_is_refused(one_run, pmd):
    status, _, stderr = pmd("status", "--db", one_run, "--max-age", "soon")
    assert status == 2
    assert "such as 90m" in stderr


def test_a_plan_with_costs_is_shown_by_its_value(database, pmd):
    assert ", throughput " in pmd("status", "--db", database).stdout
    change(database, "UPDATE runs SET value = 1234.5")
    assert ", value 1,234.50" in pmd("status", "--db", database).stdout
