"""The verifier refuses a timetable in which one thing has been made wrong."""

from dataclasses import replace

import pandas as pd
import pytest

from pmd.planning.pipeline import PlanRequest, ingest, validate
from pmd.planning.solving import plan_plant
from pmd.verify.verdict import faults_of
from tests.timetable.shops import write_shop

HOUR = pd.Timedelta(hours=1)


@pytest.fixture(scope="module")
def planned(tmp_path_factory):
    """WO1 runs on M1 from 08:00 to 09:00, then A there until 12:00, then A on M2 until 14:00."""
    folder = write_shop(
        tmp_path_factory.mktemp("shop"),
        orders="order_id,product,quantity,due\nSO1,A,1,2026-03-02\nSO2,B,1,2026-03-02",
        work_orders="work_order,item,quantity\nWO1,B,1",
        pins="work_order,step,starts_at\nWO1,1,2026-03-02 08:00",
        changeovers="machine,from,to,minutes\nM1,*,*,60",
        resources="resource,count\ncrew,1",
        needs="resource\ncrew",
    )
    read = validate(ingest(PlanRequest(folder)))
    return read.plant, plan_plant(read.plant, read.settings)


@pytest.mark.parametrize(
    ("table", "row", "changes", "fault"),
    [
        ("operations", 1, {"setup_at": -HOUR}, "begins while M1 is busy"),
        ("operations", 1, {"setup_at": HOUR / 2}, "too little working time for its setup"),
        ("operations", 1, {"ends_at": -HOUR}, "too little working time for its run"),
        ("operations", 2, {"setup_at": -HOUR, "starts_at": -HOUR}, "starts step 2 too soon"),
        ("operations", 2, {"setup_at": -HOUR, "starts_at": -HOUR}, "more of crew is held"),
        ("operations", 0, {"starts_at": HOUR / 60}, "the pin on WO1 step 1 is not kept"),
        ("operations", 2, {"lots": 1}, "does not take its pieces through each step"),
        ("work_orders", 1, {"ready_at": -HOUR}, "is ready too soon"),
        ("work_orders", 1, {"ready_at": 24 * HOUR}, "product A is 1 short"),
        ("work_orders", 0, {"status": "!"}, "WO1 is called"),
        ("schedule_shipments", 0, {"ships_at": -HOUR}, "ships before it is due"),
        ("schedule_load", 0, {"load_minutes": 1}, "schedule_load.load_minutes"),
    ],
)
def test_a_wrong_timetable_is_refused(planned, table, row, changes, fault):
    plant, result = planned
    wrong = getattr(result, table).copy()
    for column, change in changes.items():
        wrong.loc[row, column] += change
    assert any(fault in x for x in faults_of(plant, replace(result, **{table: wrong}), "tiers"))
