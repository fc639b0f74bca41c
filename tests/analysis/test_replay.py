import json

import pytest

from tests.plants import write_plant

RANGE = ("--from", "2026-03-02", "--to", "2026-03-06", "--direct")


@pytest.fixture
def week(tmp_path):
    """Tuesday's orders are faulty, Wednesday has none, and Thursday's releases do not fit."""
    write_plant(tmp_path, "2026-03-02")
    write_plant(tmp_path, "2026-03-03", orders="order_id,product,quantity\nSO1,A,many\n")
    write_plant(tmp_path, "2026-03-05", released="part,step,machine,lots\nW,1,M1,99\n")
    write_plant(tmp_path, "2026-03-06", capacity="machine,minutes\nM1,20\n")
    return tmp_path


def test_bad_days_are_recorded_and_listed_and_stop_no_other(pmd, query, week):
    done, database = pmd("replay", week, *RANGE), week / "plans.duckdb"
    assert done.status == 2
    assert "orders/2026-03-03.csv, row 2" in done.stderr
    assert done.stderr.endswith("3 of 5 days got no plan: 2026-03-03, 2026-03-04, 2026-03-05\n")
    plans = 'SELECT day(plan_date), throughput, "trigger" FROM runs ORDER BY created_at'
    assert query(database, plans) == [(2, 124, "replay"), (6, 100, "replay")]
    failures = "SELECT day(plan_date), status FROM failed_runs ORDER BY created_at"
    assert query(database, failures) == [(3, "refused"), (4, "refused"), (5, "refused")]


def test_ctrl_c_inside_duckdb_is_not_taken_for_a_bad_day(pmd, week, monkeypatch):
    def interrupted(request):
        raise RuntimeError("Query interrupted")

    monkeypatch.setattr("pmd.analysis.replay.load_request", interrupted)
    assert pmd("replay", week, *RANGE).status == 130
    assert not (week / "plans.duckdb").exists()


def test_days_without_orders_can_be_passed_over(pmd, week):
    (week / "released" / "2026-03-05.csv").unlink()
    done = pmd("replay", week, *RANGE, "--skip-missing", "--skip-bad-orders", "--json")
    assert done.status == 0
    assert [row["plan_date"][-1] for row in json.loads(done.stdout)] == ["2", "3", "5", "6"]


def test_a_replayed_day_follows_its_previous_plan_unless_fresh(pmd, week):
    day = ("replay", week, "--from", "2026-03-02", "--to", "2026-03-02", "--direct", "--json")
    [first], [second], [fresh] = (json.loads(pmd(*day, *x).stdout) for x in ([], [], ["--fresh"]))
    assert (second["previous_run_id"], fresh["previous_run_id"]) == (first["run_id"], None)


@pytest.mark.parametrize(
    ("first", "last", "message"),
    [
        ("2026-03-06", "2026-03-02", "is after"),
        ("2025-03-02", "2025-03-06", "its days run from 2026-03-02 to 2026-03-06"),
        ("1026-03-02", "2026-03-06", "that one replay takes"),
    ],
)
def test_a_mistaken_range_is_refused_at_once(pmd, week, first, last, message):
    done = pmd("replay", week, "--from", first, "--to", last, "--direct")
    assert done.status == 2
    assert message in done.stderr
    assert not (week / "plans.duckdb").exists()
