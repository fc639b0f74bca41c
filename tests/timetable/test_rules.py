"""Each rule of a timetable, on a shop that is small enough to check by hand."""

import pandas as pd
import pytest

from pmd.planning.pipeline import PlanRequest, ingest, validate
from pmd.planning.solving import plan_plant
from pmd.solvers.runtime import background
from tests.timetable.shops import at, random_shop, write_shop

TWO_ORDERS = "order_id,product,quantity,due\nSO1,A,1,2026-03-02\nSO2,B,1,2026-03-02"


@pytest.fixture
def plan(tmp_path):
    def run(**tables):
        read = validate(ingest(PlanRequest(write_shop(tmp_path, **tables))))
        return plan_plant(read.plant, read.settings)

    return run


def times(result, *columns):
    return [tuple(row) for row in result.operations.sort_values("starts_at")[list(columns)].values]


def test_steps_follow_each_other_and_pause_overnight(plan):
    result = plan(routings="item,step,machine,minutes_per_lot\nA,1,M1,360\nA,2,M2,240")
    assert times(result, "starts_at", "ends_at") == [(at(0, 8), at(0, 14)), (at(0, 14), at(1, 10))]
    assert result.value == 98
    assert result.schedule_load.query("machine == 'M2'")["load_minutes"].tolist()[:2] == [120, 120]
    assert result.promises["limited_by"].tolist() == ["route"]


def test_an_outside_step_is_only_its_wait(plan):
    header = "item,step,machine,minutes_per_lot,wait_minutes"
    result = plan(routings=f"{header}\nA,1,M1,60,\nA,2,,,1440\nA,3,M2,60,")
    assert result.work_orders["ready_at"].tolist() == [at(1, 10)]
    assert result.operations["machine"].isna().tolist() == [False, True, False]


def test_the_cheaper_changeover_decides_the_order(plan):
    changeovers = "machine,from,to,minutes,cost\nM1,A,B,60,9\nM1,B,A,30,1"
    result = plan(orders=TWO_ORDERS, changeovers=changeovers)
    assert result.value == 149
    assert times(result, "item", "setup_minutes")[:2] == [("B", 0), ("A", 30)]


def test_a_tool_serves_one_machine_at_a_time_and_is_named(plan):
    result = plan(
        orders=TWO_ORDERS,
        routings="item,step,machine,minutes_per_lot\nA,1,M1,300\nB,1,M2,300",
        resources="resource,count\njig,1",
        needs="resource\njig",
    )
    late = result.promises.iloc[1]
    assert (late["limited_by"], late["reason"]) == ("resource", "waited 13 h for jig, behind SO1")
    jig = result.time_use.query("name == 'jig'").iloc[0]
    assert (jig["run_minutes"], jig["waiting_minutes"]) == (480, 960)


def test_a_late_line_names_the_material_that_it_waited_for(plan):
    result = plan(
        items="item,margin,lead_days\nA,100,\nB,50,\nX,,2", bom="parent,component,quantity\nA,X,1"
    )
    assert result.promises[["limited_by", "limit_name"]].values.tolist() == [["material", "X"]]
    assert result.purchases["needed_on"].tolist() == [at(2, 0)]


def test_lateness_after_a_due_time_counts_by_the_second(plan):
    result = plan(
        orders="order_id,product,quantity,due,due_time,late_cost\nSO1,A,1,2026-03-02,09:00,24"
    )
    assert result.value == 97
    assert result.schedule_shipments["ships_at"].tolist() == [at(0, 12)]
    assert result.promises["status"].tolist() == ["late"]


def test_an_earlier_tier_goes_first_whatever_it_earns(plan):
    orders = "order_id,product,quantity,due,priority\nSO1,A,1,2026-03-02,2\nSO2,B,7,2026-03-02,1"
    assert plan(orders=orders).promises["status"].tolist() == ["late", "on time"]


def test_a_first_shipment_waits_for_its_minimum(plan):
    result = plan(orders="order_id,product,quantity,due,min_quantity\nSO1,B,12,2026-03-02,10")
    assert result.schedule_shipments[["day", "units"]].values.tolist() == [[at(1, 0), 12]]


def test_a_line_is_served_as_far_as_the_horizon_allows(plan):
    result = plan(orders="order_id,product,quantity,due\nSO1,B,50,2026-03-06")
    assert result.promises[["planned", "limit_name"]].values.tolist() == [[40, "M1"]]


def test_lots_share_a_cycle(plan):
    orders = "order_id,product,quantity,due\nSO1,B,6,2026-03-02\nSO2,B,4,2026-03-03"
    result = plan(
        orders=orders, routings="item,step,machine,minutes_per_lot,lots_per_cycle\nB,1,M1,480,10"
    )
    assert result.operations[["lots", "run_minutes"]].values.tolist() == [[10, 480]]


def test_released_lots_keep_their_machine_and_their_progress(tmp_path):
    folder = write_shop(tmp_path)
    (folder / "released").mkdir()
    rows = "item,step,machine,lots,done\nA,1,M1,3,2\nA,2,M2,3,1\n"
    (folder / "released" / "2026-03-02.csv").write_text(rows)
    read = validate(ingest(PlanRequest(folder)))
    result = plan_plant(read.plant, read.settings)
    assert result.work_orders["status"].tolist() == ["released", "released"]
    assert result.operations.groupby("machine")["lots"].sum().to_dict() == {"M1": 1, "M2": 2}


def test_an_empty_order_book_gives_an_empty_timetable(plan):
    result = plan(orders="order_id,product,quantity,due")
    assert (result.value, len(result.work_orders)) == (0, 0)


def test_a_date_with_no_slack_has_a_low_chance_and_a_later_safe_date(plan):
    result = plan(orders="order_id,product,quantity,due\nSO1,B,8,2026-03-02\nSO2,A,1,2026-03-06")
    tight, easy = result.promises.itertuples()
    assert (tight.chance < 0.8, tight.safe_date, easy.chance) == (True, at(1, 0), 1)


def test_the_interpreted_kernel_gives_a_plan_while_the_compiler_runs(plan, monkeypatch):
    monkeypatch.setattr(background, "stands_in", lambda warm_up: True)
    result = plan(orders=TWO_ORDERS)
    assert result.value == 150
    assert background.NOTE in result.input_issues["message"].tolist()


@pytest.mark.parametrize("seed", range(8))
def test_random_shops_with_every_rule_pass_the_verifier_and_repeat(plan, seed):
    result = plan(**random_shop(seed))
    assert not result.input_issues["message"].str.contains("fault in pmd").any()
    if seed < 2:
        pd.testing.assert_frame_equal(result.operations, plan(**random_shop(seed)).operations)
