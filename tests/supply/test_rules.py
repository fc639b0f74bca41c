"""Each rule of supply on plants small enough to check by hand. Every plan has been verified."""

from functools import partial

import pytest

import pmd
from tests.horizon_plants import day
from tests.supply_plants import planned, write_supply

ORDERS = "order_id,product,quantity,due|"
PLUG = "parent,component,quantity|A,plug,1"
DATED = "parent,component,quantity,valid_from,valid_to|A,W,1,,|"
STEPS = "item,step,machine,minutes_per_lot,valid_from,valid_to|"


@pytest.fixture(params=[False, True], ids=["by days", "timetable"])
def plan(request, tmp_path):
    return partial(planned, tmp_path, request.param)


def listed(table, columns):
    """Its rows, with day numbers for dates."""
    table = table[columns.split()]
    days = {x: (table[x] - day(0)).dt.days for x in table.select_dtypes("datetime")}
    return [tuple(row) for row in table.assign(**days).astype(object).fillna("").to_numpy()]


def test_orders_use_safety_stock_and_it_is_bought_back(plan):
    items = "item,margin,on_hand,lead_days,safety_stock|A,10,,,|W,,,,|plug,,5,2,5"
    result = plan(items=items, bom=PLUG, orders=ORDERS + "SO1,A,4,@0")
    assert result.value == 40
    assert listed(result.purchases, "order_by needed_on quantity") == [(0, 2, 4)]
    assert listed(result.stock_alerts, "day stock short") == [(0, 1, 4), (1, 1, 4)]
    bought = result.pegging[result.pegging["source"] == "purchase"]
    assert listed(bought, "order_id product quantity") == [("safety stock", "plug", 4)]


def test_safety_stock_is_built_with_the_time_that_orders_leave(plan):
    result = plan(items="item,margin,safety_stock|A,10,|W,,12", orders=ORDERS + "SO1,A,20,@1")
    assert result.value == 200
    assert listed(result.stock_alerts, "day") == [(0,), (1,), (2,)]
    assert result.schedule_builds.query("item == 'W'")["pieces"].sum() == 32


def test_what_a_purchase_leaves_over_serves_later_needs_and_is_held(plan):
    items = "item,margin,lead_days,holding_cost,min_purchase,purchase_multiple|A,10,,1,,|W,,,,,"
    orders = ORDERS + "SO1,plug,320,@1|SO2,plug,70,@2|SO3,plug,20,@3"
    result = plan(items=items + "|plug,1,1,0.01,250,100", orders=orders)
    assert listed(result.purchases, "needed_on quantity") == [(1, 400), (3, 300)]
    assert result.value == pytest.approx(410 - 0.01 * (80 + 10 + 290 + 290))
    assert result.bound >= result.value


def test_a_lead_time_of_working_days_passes_over_weekends_and_holidays(plan):
    result = plan(
        days=14,
        items="item,margin,lead_workdays|A,10,|W,,|plug,1,3",
        calendar="machine,day,minutes|M1,Mon-Fri,10|M1,@1,0",
        orders=ORDERS + "SO1,plug,5,@0|SO2,plug,7,@6|SO3,plug,9,@8",
    )
    assert listed(result.purchases, "order_by needed_on") == [(0, 4), (0, 6), (3, 8)]


def test_orders_leave_on_ship_days_and_are_on_time_on_the_next(plan):
    items = "item,margin,lead_days|A,10,|W,,|plug,,5"
    orders = ORDERS + "SO1,A,5,@4|SO2,A,1,@5|SO3,A,1,@12"
    result = plan(days=13, ship_days="Mon-Fri", items=items, bom=PLUG, orders=orders)
    promises = listed(result.promises, "complete_on days_late status")
    assert promises == [(7, 3, "late"), (7, 0, "on time"), (11, 0, "on time")]
    assert result.value == 67


def test_the_forecast_is_what_open_lines_leave_spread_over_its_working_days(plan):
    result = plan(
        forecast="product,from,to,quantity|A,@-7,@13,62",
        orders="order_id,product,quantity,delivered,due|SO1,A,22,12,@2|SO2,W,1,0,@2",
        items="item,margin|A,10|W,1",
    )
    assert result.value == 101
    assert listed(result.forecast_cover, "day forecast set_aside") == [(x, 4, 4) for x in range(5)]
    assert result.schedule_builds.query("item == 'A'")["pieces"].sum() == 30
    assert result.pegging.query("order_id == 'forecast' and item == 'W'")["quantity"].sum() == 20


def test_a_quote_takes_what_was_set_aside(plan, tmp_path):
    result = plan(forecast="product,from,to,quantity|A,@0,@4,50", orders=ORDERS + "SO1,A,10,@0")
    assert result.forecast_cover["set_aside"].sum() == 40
    plant = pmd.load(tmp_path, timetable=not result.work_orders.empty)
    answer = pmd.quote(plant, "A", 20, plan=result, iterations=3)
    assert (answer.complete_on, answer.basis) == (day(2).date(), "latest")


def test_a_what_if_and_a_replan_follow_a_plan_with_reserves_and_substitutes(pmd, tmp_path):
    items = "item,margin,on_hand,lead_days,safety_stock|A,10,,,4|B,,,,|W,,,,|plug,,3,4,|twin,,10,,"
    write_supply(tmp_path, **TWINS | {"items": items}, orders=ORDERS + "SO1,A,8,@0|SO2,A,9,@4")
    brief = "--direct", "--iterations", 3
    assert pmd("plan", tmp_path, *brief).status == 0
    assert pmd("whatif", tmp_path, "--material", "twin=+2", *brief).status == 0
    # A day later nothing has been built, and plugs can no longer come for SO2.
    (tmp_path / "orders/2026-03-02.csv").rename(tmp_path / "orders/2026-03-03.csv")
    assert pmd("plan", tmp_path, *brief).status == 0
    query = "SELECT complete_on FROM latest_promises WHERE order_id = 'SO1'"
    assert pmd("sql", tmp_path, query).stdout.split()[-1] == "2026-03-03"


def test_part_units_are_planned_and_shipped_exactly(plan):
    result = plan(
        items="item,margin,on_hand,lead_days,unit|A,10,,,|W,2,0.5,,kg|resin,3,1,0,kg",
        bom="parent,component,quantity|W,resin,0.5",
        orders="order_id,product,quantity,unit,due|SO1,W,3.15,,@0|SO2,resin,250,g,@0",
    )
    assert result.value == pytest.approx(7.05)
    assert listed(result.schedule_shipments, "product units") == [("W", 3.15), ("resin", 0.25)]
    assert listed(result.schedule_builds, "item lots pieces") == [("W", 3, 3)]
    assert listed(result.purchases, "item quantity") == [("resin", 0.75)]


def test_a_quote_lists_slips_in_the_items_own_unit(tmp_path):
    items = "item,margin,on_hand,lead_days,unit|A,10,3,2,kg|W,,,,"
    routings = "item,step,machine,minutes_per_lot|W,1,M1,1"
    orders = f"{ORDERS}SO1,A,2.25,@0"
    write_supply(tmp_path, items=items, routings=routings, bom=None, orders=orders)
    slips = pmd.quote(pmd.load(tmp_path), "A", 3, iterations=3).sooner.slips
    assert listed(slips, "order_id promised planned") == [("SO1", 2.25, 2.25)]


def test_a_database_takes_part_units_after_whole_ones(pmd, tmp_path):
    items = "item,margin,on_hand,unit|A,10,400,kg|W,,,"
    query = "SELECT planned FROM latest_promises"
    for quantity in "362", "362.15", "362.15":
        write_supply(tmp_path, items=items, orders=f"{ORDERS}SO1,A,{quantity},@0")
        assert pmd("plan", tmp_path, "--direct").status == 0
        assert pmd("sql", tmp_path, query).stdout.split()[-1] == quantity
    assert pmd("report", tmp_path, "--out", tmp_path / "plan.html").status == 0
    assert "<td>362.15</td>" in (tmp_path / "plan.html").read_text("utf-8")


TWINS = {
    "bom": "parent,component,quantity|A,plug,1|B,plug,1",
    "items": "item,margin,on_hand,lot_size,lead_days|A,10,,,|B,20,,,|W,,,,|plug,,3,,|twin,,20,,",
    "substitutes": "component,substitute,ratio|plug,twin,2",
}


def test_a_substitute_covers_only_what_the_component_lacks(plan):
    result = plan(**TWINS, orders=ORDERS + "SO1,A,5,@0")
    assert result.value == 50
    assert listed(result.substitutions, "parent lots replaced quantity") == [("A", 2, 2, 4)]
    assert listed(result.pegging.query("item == 'twin'"), "order_id quantity") == [("SO1", 4)]


def test_no_substitute_is_used_where_the_component_comes_in_time(plan):
    items = TWINS["items"].replace("plug,,3,,", "plug,,3,,2")
    result = plan(**TWINS | {"items": items}, orders=ORDERS + "SO1,A,5,@0|SO2,B,6,@3")
    assert (result.value, result.substitutions["replaced"].sum()) == (170, 2)


def test_a_parent_with_a_substitute_leaves_the_component_to_one_without(plan):
    only_a = {"substitutes": "parent,component,substitute|A,plug,twin"}
    result = plan(**TWINS | only_a, orders=ORDERS + "SO1,A,5,@0|SO2,B,5,@0")
    assert listed(result.promises, "planned") == [(5,), (3,)]
    assert result.bound >= result.value == 110


def test_a_lot_uses_one_or_the_other(plan):
    items = "item,margin,on_hand,lot_size|A,10,,4|B,,,|W,,,|plug,,7,|twin,,14,"
    result = plan(**TWINS | {"items": items}, orders=ORDERS + "SO1,A,14,@0")
    assert (result.value, listed(result.substitutions, "lots quantity")) == (80, [(1, 8)])


def test_a_substitute_is_built_if_it_is_made(plan):
    made = {"substitutes": "component,substitute|plug,W"}
    result = plan(**TWINS | made, orders=ORDERS + "SO1,A,9,@0")
    assert (result.value, listed(result.substitutions, "substitute quantity")) == (90, [("W", 6)])


@pytest.mark.parametrize(("old", "new", "value"), [(99, 0, 200), (0, 99, 300), (5, 99, 350)])
def test_a_lot_follows_the_bill_of_its_own_day(plan, old, new, value):
    result = plan(
        items=f"item,margin,on_hand|A,10,|W,,|old,,{old}|new,,{new}",
        bom=DATED + "W,old,1,,@1|W,new,1,@2,",
        orders=ORDERS + "SO1,A,50,@4",
    )
    assert result.bound >= result.value == value


@pytest.mark.parametrize(
    ("rows", "pieces"),
    [
        ("W,1,M1,1,,@1|W,1,M1,2,@2,", 35),
        ("W,1,M1,1,,@0|W,1,M1,1,@3,", 30),
        ("W,1,M1,1,,|W,2,M1,1,@3,", 40),
        ("W,1,M1,1,,@-1", 0),
    ],
    ids=["slower", "a gap", "a new step", "run out"],
)
def test_a_lot_follows_the_routing_of_its_own_day(plan, rows, pieces):
    bom = "parent,component,quantity|A,W,1|W,wire,1"
    items = "item,margin,on_hand|A,10,|W,,|wire,,99"
    result = plan(items=items, bom=bom, routings=STEPS + rows, orders=ORDERS + "SO1,A,50,@4")
    assert result.value == 10 * pieces


def test_receipts_are_chased_put_off_or_cancelled(plan):
    result = plan(
        days=10,
        items="item,margin,supplier|A,10,|W,,|plug,,Acme|cap,5,",
        bom=PLUG,
        orders=ORDERS + "SO1,A,5,@1|SO2,cap,5,@7|SO3,cap,5,@8",
        receipts="item,date,quantity,reference,supplier|plug,@4,5,P1,|plug,@5,5,P2,Bolt|"
        "cap,@2,5,P3,|cap,@8,5,P4,",
    )
    assert listed(result.receipt_actions, "reference supplier action needed_on order_id") == [
        ("P1", "Acme", "bring forward", 1, "SO1"),
        ("P3", "", "can wait", 7, ""),
        ("P2", "Bolt", "cancel", "", ""),
    ]
