"""Reading the columns and files of supply."""

from decimal import Decimal

import pytest

import pmd
from pmd.domain.errors import InputError
from pmd.ingest.loading import revalidated
from pmd.store import input_hash
from pmd.store.reading.history import load_inputs
from tests.supply_plants import write_supply

ITEMS = "item,margin,unit|A,10,|W,,|wire,2,m|glue,,kg"
BILL = "parent,component,quantity|A,W,1|W,wire,1"


@pytest.fixture
def read(tmp_path):
    return lambda **tables: pmd.load(
        write_supply(tmp_path, **{"items": ITEMS, "bom": BILL} | tables)
    )


@pytest.mark.parametrize(
    ("table", "text", "row", "cause"),
    [
        (
            "forecast",
            "product,from,to,quantity|A,@0,@6,1|W,@0,@6,1|A,@6,@9,1",
            4,
            "overlaps that of row 2",
        ),
        ("forecast", "product,from,to,quantity|A,@3,@1,1", 2, "ends before it starts"),
        ("forecast", "product,2026-03,2026-W10|W,1,|A,5,5", 3, "overlaps"),
        ("forecast", "product,2026-03,Q2 2026|A,5,5", 1, '"Q2 2026" is no period'),
        ("forecast", "product,01/03/2026,01/04/2026|A,5,5", 1, "date_order"),
        ("forecast", "product,Mar 2026|A,5|B,many", 3, '"B" is not in items.csv'),
        ("items", "item,margin,purchase_multiple|A,10,|W,,|wire,,0", 4, "more than 0"),
        ("items", "item,margin,lead_days,lead_workdays|A,10,,|W,,,|wire,,2,2", 4, "keep one"),
        ("substitutes", "component,substitute|wire,glue", 2, "cannot be converted"),
        ("substitutes", "component,substitute,ratio,unit|wire,glue,2,ft", 2, "cannot be converted"),
        ("substitutes", "component,substitute,ratio|wire,A,1", 2, "form a cycle"),
        ("substitutes", "component,substitute|wire,wire", 2, "the component itself"),
        ("orders", "order_id,product,quantity|SO1,wire,1.5|SO2,A,1.5", 3, "whole number"),
        ("orders", "order_id,product,quantity|SO1,wire,1.0000005", 2, "6 decimal places"),
        (
            "routings",
            "item,step,machine,minutes_per_lot,valid_to|W,1,M1,1,@2|W,1,M1,2,",
            3,
            "row 2 too",
        ),
    ],
)
def test_bad_input_is_named_with_its_file_and_row(read, table, text, row, cause):
    with pytest.raises(InputError) as refusal:
        read(**{table: text})
    assert any(
        x.file.startswith(table) and x.row == row and cause in x.message
        for x in refusal.value.issues
    ), refusal.value.issues


def test_ship_days_must_be_weekdays(read):
    with pytest.raises(InputError, match="names no weekdays"):
        read(ship_days="working days")


def test_a_day_with_no_valid_bill_is_named(read):
    plant = read(bom="parent,component,quantity,valid_from,valid_to|A,W,1,,@1|A,W,2,@3,")
    [gap] = [x for x in plant.issues if x.severity == "warning"]
    assert (gap.file, gap.row) == ("bom.csv", 2)
    assert '"A" has no valid bill on 2026-03-04, so' in gap.message


def test_versions_may_follow_each_other(read):
    header = "parent,component,quantity,version,default,valid_to|"
    plant = read(bom=header + "A,W,1,1,yes,@1|A,W,2,2,no,")
    assert plant.bom["valid_from"].dt.day.fillna(0).tolist() == [0, 4]


MARCH, APRIL = ("03-01", "03-31", 5), ("04-01", "04-30", 7)
WEEKS = [("03-02", "03-08", 5), ("03-09", "03-15", 7)]


@pytest.mark.parametrize(
    ("text", "periods"),
    [
        ("Item;Description;Mar 2026;Apr-26;Total|A;a harness;5;7;12", [MARCH, APRIL]),
        ("Sales forecast||product,February,March,April|A,1,5,7|W,,-,", [MARCH, APRIL]),
        ("product,2026-03-01,2026-04-01|A,5,7", [MARCH, APRIL]),
        ("product,2026-W10,W11|A,5,7", WEEKS),
        ("product,2026-03-02,2026-03-09|A,5,7|Total,5,7", WEEKS),
    ],
)
def test_a_forecast_may_have_its_periods_across(read, text, periods):
    plant = read(forecast=text)
    assert [
        (f"{x.first_day:%m-%d}", f"{x.last_day:%m-%d}", x.quantity)
        for x in plant.forecast.itertuples()
    ] == periods
    assert not [x for x in plant.issues if x.severity == "warning"]


def test_a_ratio_is_in_the_substitutes_unit(read):
    plant = read(
        items=ITEMS + "|cord,,cm",
        substitutes="component,substitute,ratio,unit|wire,cord,,|wire,glue,5,g",
    )
    assert plant.substitutes["ratio"].tolist() == [100, Decimal("0.005")]


def test_a_plant_of_supply_survives_its_tables_and_the_database(read, pmd, tmp_path):
    plant = read(
        ship_days="Tue, Thu",
        items="item,margin,unit,safety_stock,lead_workdays|A,10,,,|W,,,,|wire,2,m,4.5,0|glue,,kg,,",
        bom="parent,component,quantity,valid_to|A,W,1,|W,wire,1,@2",
        forecast="product,from,to,quantity|A,@0,@20,50",
        substitutes="component,substitute,ratio|wire,glue,0.5",
        orders="order_id,product,quantity,delivered,due|SO1,wire,1.25,,@1|SO2,A,9,4,@3",
    )
    assert plant.forecast[["quantity", "later_workdays"]].to_numpy().tolist() == [[46, 10]]
    assert input_hash(revalidated(plant)) == input_hash(plant)
    assert pmd("plan", tmp_path, "--direct", "--iterations", 1).status == 0
    assert input_hash(load_inputs(tmp_path / "plans.duckdb", None)[0]) == input_hash(plant)


def test_a_kit_with_stock_of_its_own_gets_a_warning(read):
    plant = read(items="item,margin,type,on_hand|A,10,Kit,5|W,,Kit,0|wire,,,9")
    [warning] = [x for x in plant.issues if "kit" in x.message]
    assert (warning.file, warning.row) == ("items.csv", 2)
