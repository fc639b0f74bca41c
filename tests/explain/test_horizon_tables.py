"""The tables of a horizon, on a plan that can be checked by hand."""

import pytest

from pmd.explain import pegged_lines
from tests.horizon_plants import (
    HARNESS_BUILDS,
    HARNESS_SHIPMENTS,
    day,
    harness_plant,
    horizon_plant,
)
from tests.plants import make_plant
from tests.solutions import horizon_result, result_with


@pytest.fixture(scope="module")
def result():
    return horizon_result(harness_plant(), HARNESS_SHIPMENTS, HARNESS_BUILDS)


def rows(table, columns):
    cells = table[columns.split()].astype(object)
    return [tuple(row) for row in cells.where(cells.notna(), None).to_numpy()]


def test_the_headline(result):
    # 190 shipped, 3 B two days late, two setups, and 2 A held for a day.
    assert (result.days, result.throughput, result.book) == (4, 110, 290)
    assert result.value == pytest.approx(190 - 2.4 - 2 - 0.2)


def test_promises(result):
    assert rows(
        result.promises, "status overdue first_shipment complete_on days_late limit_name"
    ) == [
        ("late", True, day(0), day(0), 2, None),
        ("late", False, day(0), day(2), 2, "plug"),
        ("not due", False, None, None, None, "plug"),
        ("on time", False, day(3), day(3), 0, None),
    ]
    assert result.schedule_shipments["days_late"].tolist() == [2, 0, 2, 0]


def test_the_first_day(result):
    assert rows(result.plan_orders, "planned limit_name") == [
        (5, None),
        (3, "plug"),
        (0, "plug"),
        (0, "wire"),
    ]
    assert rows(result.plan_products, "product planned from_stock") == [("A", 5, 1), ("B", 3, 0)]
    assert rows(result.part_utilization, "part made used") == [("W", 8, 7)]
    assert rows(result.material_utilization, "material available used") == [
        ("wire", 8, 8),
        ("plug", 3, 3),
    ]
    assert rows(result.machine_utilization, "machine load_minutes") == [("cut", 12), ("crimp", 9)]
    assert rows(result.order_limits, "order_id limit_name needed free") == [
        ("soon", "plug", 1, 0),
        ("soon", "wire", 4, 0),
        ("open", "wire", 4, 0),
    ]


def test_purchases_and_stock(result):
    assert rows(result.purchases, "item order_by needed_on quantity") == [
        ("wire", day(0), day(2), 4)
    ]
    plug = result.schedule_stock.query("item == 'plug'")
    assert rows(plug, "day received used stock") == [(day(0), 0, 3, 0), (day(2), 3, 3, 0)]


def test_a_line_is_followed_down_to_its_lots_and_purchases(result):
    assert set(rows(result.pegging.query("order_id == 'soon'"), "item source day quantity")) == {
        ("B", "build", day(0), 3),
        ("B", "build", day(2), 3),
        ("W", "build", day(0), 4),
        ("W", "build", day(2), 2),
        ("plug", "stock", day(0), 3),
        ("plug", "receipt", day(2), 3),
        ("wire", "stock", day(0), 4),
        ("wire", "purchase", day(2), 2),
    }


def test_shortages_are_against_the_whole_order_book(result):
    assert rows(result.shortages, "item needed receipts shortage planned_purchases lead_days") == [
        ("plug", 11, 4, 4, 0, None),
        ("wire", 20, 0, 12, 4, 2),
    ]
    assert rows(result.shortage_lines.query("item == 'plug'"), "order_id quantity") == [("far", 4)]


def test_a_work_list_has_components_before_their_parents(result):
    crimp = result.schedule_lots.query("machine == 'crimp'")
    assert rows(crimp[:2], "item sequence") == [("W", 1), ("B", 2)]


@pytest.mark.parametrize(("priorities", "items"), [((1, 2), ["A", "B"]), ((2, 1), ["B", "A"])])
def test_a_work_list_has_urgent_orders_first(priorities, items):
    plant = horizon_plant(
        {"M1": [10]},
        items="item,margin\nA,10\nB,10",
        bom="",
        routings="item,step,machine,minutes_per_lot\nA,1,M1,1\nB,1,M1,1",
        orders="order_id,product,quantity,priority\nS1,A,1,{}\nS2,B,1,{}".format(*priorities),
    )
    lots = horizon_result(plant, [[1], [1]], {"A": [1], "B": [1]}).schedule_lots
    assert lots.sort_values("sequence")["item"].tolist() == items


def test_too_many_pegs_keep_the_most_urgent_lines(monkeypatch):
    monkeypatch.setattr(pegged_lines, "MOST_ROWS", 7)
    result = horizon_result(harness_plant(), HARNESS_SHIPMENTS, HARNESS_BUILDS)
    assert set(result.pegging["order_id"]) == {"old", "soon"}
    assert "only the 2 most urgent of 3 lines" in result.input_issues["message"].iloc[0]


def test_a_one_day_plan_has_the_horizons_tables_too():
    result = result_with(make_plant(), [10, 4])
    assert (result.days, result.value, result.book) == (1, 124, 130)
    assert rows(result.promises, "status limit_name") == [("on time", None), ("unfinished", "M1")]
    assert rows(result.schedule_builds, "item pieces") == [("A", 10), ("B", 4), ("W", 32)]
    assert rows(result.pegging.query("item == 'W'"), "order_id quantity") == [
        ("SO1", 20),
        ("SO2", 12),
    ]
