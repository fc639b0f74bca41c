import json
import os
from dataclasses import replace
from datetime import date

import pandas as pd
import pytest

from pmd.domain.errors import Issue, PmdError
from pmd.schemas.outputs import OUTPUTS
from pmd.store import (
    open_reader,
    previous_plan,
    publish_pending,
    save_failure,
    save_run,
    table_hashes,
)
from pmd.store.format import PLAN_TABLES
from tests.store.clients import change, published
from tests.store.horizon_runs import horizon_run
from tests.store.runs import DATES, DAY, NEXT_DAY, make_run, query


def test_the_database_has_each_column_of_a_result(one_run):
    with open_reader(one_run) as connection:
        stored = {name: connection.table(name).columns[1:] for name in PLAN_TABLES}
    assert stored == {name: list(schema.columns) for name, schema in OUTPUTS.items()}


def test_every_table_reads_back_as_it_was_given(week):
    result = horizon_run().result
    with open_reader(week) as connection:
        for name in PLAN_TABLES:
            stored = connection.execute(f"SELECT * EXCLUDE (run_id) FROM latest_{name}").fetchall()
            given = getattr(result, name).astype(object)
            for column in set(DATES) & set(given):
                given[column] = pd.to_datetime(given[column]).dt.date
            given = given.reindex(columns=[x[0] for x in connection.description]).astype(object)
            expected = given.where(given.notna(), None).itertuples(index=False, name=None)
            assert stored == list(expected), name


def test_the_receipt_is_the_stored_row(database):
    cause = "orders/'); DROP TABLE runs; -- 急件.csv"
    run = make_run("next", hour=9, trigger="replan", cause=cause, previous_run_id="first")
    receipt = save_run(database, run)
    with open_reader(database) as connection:
        stored = connection.execute("FROM latest_runs").df().iloc[0].to_dict()
    assert (receipt.run_id, receipt.published, receipt.reason) == ("next", True, None)
    assert (stored["cause"], stored["previous_run_id"]) == (cause, "first")
    times = {"plan_date": "2026-03-02", "created_at": "2026-03-02T09:00:00+00:00"}
    assert json.loads(json.dumps(receipt.row)) == stored | times


def test_a_failure_can_be_queried_and_leaves_the_plans_alone(database):
    undecodable = os.fsdecode(b"orders/\xb6\xa9.csv")
    issues = [Issue("error", undecodable, "no such product", 7, "product"), Issue("error", "", "x")]
    save_failure(
        database,
        plan_date=NEXT_DAY,
        trigger="schedule",
        status="refused",
        message="m",
        issues=issues,
    )
    faults = (
        "SELECT plan_date, status, file, row FROM failed_runs JOIN failed_run_issues USING (run_id)"
    )
    assert query(database, f"{faults} ORDER BY row") == [
        (NEXT_DAY, "refused", r"orders/\udcb6\udca9.csv", 7),
        (NEXT_DAY, "refused", "", None),
    ]
    assert published(database) == published(database, "FROM latest_runs") == ["first"]


def test_previous_plan(one_run, tmp_path):
    plan = previous_plan(one_run, DAY)
    assert (plan.run_id, plan.throughput) == ("first", 120)
    assert plan.plan_orders["planned"].tolist() == [10, 2, 2, 0]
    assert plan.plan_lots["step"].tolist() == ["10", "2", "2"]
    assert (plan.input_rows["orders"], plan.input_rows["items"], plan.policy) == (4, 0, "tiers")
    assert plan.table_hashes == table_hashes(make_run().plant)
    assert previous_plan(one_run, NEXT_DAY) is None
    assert previous_plan(one_run, NEXT_DAY, or_earlier=True).plan_date == DAY
    assert previous_plan(one_run, date(2026, 3, 1), or_earlier=True) is None
    assert previous_plan(tmp_path / "missing.duckdb", DAY) is None
    assert publish_pending(tmp_path / "missing.duckdb") == 0
    assert not list(tmp_path.iterdir())


def test_an_empty_file_with_an_awkward_name_becomes_the_database(tmp_path):
    database = tmp_path / "it's 计划 [1]" / "main.csv"
    database.parent.mkdir()
    database.touch()
    assert save_run(database, make_run()).published
    assert query(database, "SELECT run_id FROM work_list LIMIT 1") == [("first",)]


@pytest.mark.parametrize(
    ("name", "message"), [("", "is a folder"), ("why?.duckdb", "has a `.`"), ("\udcff", "UTF-8")]
)
def test_a_path_that_duckdb_cannot_use_is_refused(tmp_path, name, message):
    with pytest.raises(PmdError, match=message):
        previous_plan(tmp_path / name, DAY)


def test_the_log_of_a_deleted_database_is_not_replayed(database):
    change(database, "PRAGMA disable_checkpoint_on_shutdown; CREATE TABLE old AS SELECT 1")
    database.unlink()
    save_run(database, make_run("new"))
    assert published(database) == ["new"]
    assert "old" not in published(database, "SHOW TABLES")


def test_a_run_that_cannot_be_written_whole_is_not_stored(database):
    run = make_run("broken")
    with pytest.raises(PmdError, match="Cannot store the run"):
        save_run(database, replace(run, trigger=None))
    assert publish_pending(database) == 0
    assert published(database, "SELECT DISTINCT run_id FROM plan_orders") == ["first"]
