import re
import shutil
from dataclasses import replace
from io import StringIO
from pathlib import Path

import pandas as pd
import pytest

import pmd
from pmd.cli import main
from pmd.planning.pipeline import PlanRequest, run_direct
from tests.plants import BY_HAND, DAY, write_plant


def frames():
    return {name: pd.read_csv(StringIO(text)) for name, text in BY_HAND.items()}


def test_dataframes_in_and_dataframes_out():
    result = pmd.solve(pmd.load(frames(), "2026-03-02"), solver="exact")
    assert isinstance(result, pmd.Result)
    assert (result.plan_date, result.throughput) == (DAY, 124)
    assert result.plan_orders["planned"].tolist() == [10, 4]


def test_a_folders_settings_apply_unless_a_keyword_replaces_them(tmp_path):
    orders = "order_id,product,quantity,priority\nSO1,A,10,2\nSO2,B,5,1\n"
    write_plant(tmp_path, orders=orders, settings="[solver]\nname = 'exact'\npolicy = 'throughput'")
    before = sorted(tmp_path.rglob("*"))
    plant = pmd.load(str(tmp_path))
    assert pmd.solve(plant).throughput == 124
    assert pmd.solve(plant, policy="tiers").throughput == 120
    assert sorted(tmp_path.rglob("*")) == before


def test_edited_tables_are_planned_if_they_are_valid():
    plant = pmd.load(frames())
    plant.capacity["minutes"] = 35.125
    assert pmd.solve(plant, solver="exact").throughput == 130
    with pytest.raises(pmd.InputError) as refusal:
        pmd.solve(replace(plant, capacity=plant.capacity.assign(minutes=-1)))
    assert [issue.column_name for issue in refusal.value.issues] == ["minutes"]


def test_a_bad_order_line_is_refused_or_skipped():
    tables = frames()
    tables["orders"].loc[1, "product"] = "C"
    with pytest.raises(pmd.InputError, match="row 3"):
        pmd.load(tables)
    result = pmd.solve(pmd.load(tables, skip_bad_orders=True), solver="exact")
    assert result.throughput == 100
    assert 3 in result.input_issues["row"].dropna().tolist()


def test_a_plan_stays_close_to_the_previous_one():
    tables = frames()
    tables["routings"] = pd.DataFrame(
        {"part": "W", "step": 1, "machine": ["M1", "M2"], "minutes_per_lot": 1}
    )

    def plant(*minutes):
        capacity = pd.DataFrame({"machine": ["M1", "M2"], "minutes": minutes})
        return pmd.load(tables | {"capacity": capacity})

    first = pmd.solve(plant(12, 23), solver="exact")
    second = pmd.solve(plant(99, 99), solver="exact", previous=first)
    assert second.plan_lots["lots"].tolist() == [12, 23]


def test_wrong_arguments_are_named():
    with pytest.raises(TypeError, match=r"pmd\.load"):
        pmd.solve("demo")
    with pytest.raises(TypeError, match="dict of DataFrames"):
        pmd.load(pd.DataFrame())
    with pytest.raises(ValueError, match="time_limit"):
        pmd.solve(pmd.load(frames()), time_limit=-1)


def test_the_manuals_examples_run(tmp_path, monkeypatch):
    page = (Path(__file__).parents[1] / "docs" / "python.md").read_text("utf-8")
    examples = "".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL))
    monkeypatch.chdir(tmp_path)
    assert main(["init", "demo"]) == 0
    names = {}
    exec(examples.replace("time_limit=1", "solver='swarm', iterations=1"), names)
    assert names["overtime"].machine_utilization["capacity_minutes"].max() == 540


def test_a_stored_run_is_solved_again_without_its_files(tmp_path):
    folder = write_plant(tmp_path / "plant", settings="[solver]\niterations = 2\nseed = 5")
    database = tmp_path / "plans.duckdb"
    run = run_direct(PlanRequest(folder, database=database)).run
    shutil.rmtree(folder)
    again = pmd.solve(pmd.load(database, run=run.run_id))
    assert again.seed == 5
    assert again.plan_lots.equals(run.result.plan_lots)
