"""Random tiny plants with all the rules of supply, and plans that are made wrong on purpose."""

from dataclasses import replace

import pandas as pd
import pytest

import pmd
from pmd.verify import faults_of
from tests.supply_plants import planned, random_tables, write_supply


def solved_exactly(folder, tables):
    result = pmd.solve(pmd.load(write_supply(folder, **tables)), solver="exact", iterations=20)
    assert result.stop_reason in ("optimal", "settled")
    return result


def shipped_so_far(result, days):
    units = result.schedule_shipments.pivot_table("units", "day", "order_id", "sum", fill_value=0)
    return units.reindex(days, columns=result.promises["order_id"], fill_value=0).cumsum()


@pytest.mark.parametrize("seed", range(1, 7))
def test_safety_stock_and_forecast_make_no_order_later_or_shorter(seed, tmp_path):
    bare = solved_exactly(tmp_path / "bare", random_tables(seed, reserves=False))
    full = solved_exactly(tmp_path / "full", random_tables(seed))
    days = pd.date_range(bare.plan_date, periods=bare.days, unit="s")
    assert (shipped_so_far(full, days) >= shipped_so_far(bare, days)).all(axis=None)
    assert len(full.stock_alerts) or len(full.forecast_cover) or len(full.purchases)


@pytest.mark.parametrize("seed", range(20, 22))
def test_a_timetable_with_every_rule_passes_the_verifier_within_its_bound(seed, tmp_path):
    result = planned(tmp_path, True, **random_tables(seed))
    assert not result.input_issues["message"].str.contains("fault in pmd|found no way").any()


@pytest.fixture(scope="module", params=[False, True], ids=["by days", "timetable"])
def checked(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("plant")
    result = planned(
        folder,
        request.param,
        items="item,margin,on_hand,lead_workdays,min_purchase,safety_stock,unit|A,10,,,,,|W,,,,,,"
        "|plug,,3,,,,|twin,,9,,,,|wire,1,40,2,50,45,m",
        bom="parent,component,quantity|A,W,1|A,plug,1|W,wire,1",
        substitutes="component,substitute|plug,twin",
        forecast="product,from,to,quantity|W,@0,@4,10",
        receipts="item,date,quantity|plug,@4,1|twin,@3,5",
        orders="order_id,product,quantity,due|SO1,A,5,@0|SO2,wire,0.5,@1",
    )
    return pmd.load(folder, timetable=request.param or None), result


def with_column(table, **columns):
    return lambda whole: replace(whole, **{table: getattr(whole, table).assign(**columns)})


TOMORROW = pd.Timestamp("2026-03-03").as_unit("s")


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (with_column("items", min_purchase=60), "schedule_stock"),
        (with_column("items", purchase_multiple=7), "schedule_stock"),
        (with_column("items", lead_workdays=3), "schedule_stock"),
        (with_column("items", safety_stock=1), "schedule_stock"),
        (with_column("items", on_hand=40), "though it could have the component"),
        (with_column("forecast", quantity=5), "is set aside than is forecast"),
        (with_column("substitutes", parent="W"), "which it may not"),
        (with_column("bom", valid_from=TOMORROW), "no valid bill"),
        (with_column("routings", valid_from=TOMORROW), "no valid bill or routing"),
        (with_column("receipts", quantity=2), "that the plant has not"),
        (lambda plant: replace(plant, ship_days=(2,)), "when orders do not leave"),
    ],
)
def test_the_verifier_holds_a_plan_to_each_rule(checked, change, fault):
    plant, result = checked
    assert fault in " ".join(faults_of(change(plant), result, "tiers"))


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (with_column("stock_alerts", short=1.0), "stock_alerts.short"),
        (with_column("forecast_cover", set_aside=0.0), "a lot that no order needs"),
        (with_column("substitutions", quantity=7.0), "substitutions.quantity"),
        (with_column("receipt_actions", action="bring forward"), "for no late line"),
        (with_column("promises", planned=lambda x: x["planned"] + 0.001), "part of a unit"),
    ],
)
def test_the_verifier_checks_the_tables_of_supply(checked, change, fault):
    plant, result = checked
    assert fault in " ".join(faults_of(plant, change(result), "tiers"))
