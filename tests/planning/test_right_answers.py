"""Small plants of several days and levels whose best plan is known, from their files on."""

import pytest

import pmd
from tests.horizon_plants import day, write_horizon

ITEMS = "item,margin,on_hand,lead_days,holding_cost,unit\n"
BOM = "parent,component,quantity,unit\n"
ROUTINGS = "item,step,machine,minutes_per_lot,setup_minutes,setup_cost\n"
WITH_PLUG = BOM + "A,W,1,\nA,plug,1,"


def orders(*lines):
    """Each is a product, a quantity, a due day and perhaps a minimum."""
    rows = [
        f"SO{number},{product},{quantity},{day(due).date()},{''.join(map(str, minimum))}"
        for number, (product, quantity, due, *minimum) in enumerate(lines, 1)
    ]
    return "\n".join(["order_id,product,quantity,due,min_quantity", *rows])


def answers(result):
    first = result.promises.astype(object).where(result.promises.notna(), None).iloc[0]
    return {
        "value": round(result.value, 6),
        "throughput": result.throughput,
        "complete_on": first["complete_on"],
        "held_up_by": (first["limited_by"], first["limit_name"]),
        "first_lots": result.plan_lots["lots"].sum(),
        "first_units": result.plan_orders["planned"].tolist(),
        "built": result.schedule_builds.groupby("item")["pieces"].sum().to_dict(),
        "bought": result.purchases.groupby("item")["quantity"].sum().to_dict(),
    }


CASES = {
    "an order is spread over days": (
        {},
        {"value": 246, "throughput": 100, "complete_on": day(2), "held_up_by": ("machine", "M1")},
    ),
    "all or nothing is built over days": (
        {"orders": orders(("A", 25, 2, 25))},
        {"value": 250, "complete_on": day(2), "built": {"A": 25, "W": 25}},
    ),
    "work starts ahead of its due day": (
        {"orders": orders(("A", 20, 1), ("A", 10, 2))},
        {"value": 300, "throughput": 0, "first_lots": 10},
    ),
    "a holiday": (
        {
            "orders": orders(("A", 20, 0)),
            "calendar": "machine,day,minutes\nM1,Mon-Fri,10\n*,2026-03-03,0",
        },
        {"value": 196, "complete_on": day(2)},
    ),
    "a weekend": (
        {"orders": orders(("A", 60, 4)), "days": 8},
        {"value": 594, "complete_on": day(7)},
    ),
    "never finished": ({"orders": orders(("A", 60, 4))}, {"value": 500, "complete_on": None}),
    "a lead time": (
        {"orders": orders(("A", 5, 0)), "items": ITEMS + "A,10,,,,\nW,,,2,,"},
        {"value": 48, "complete_on": day(2)},
    ),
    "one setup serves two days": (
        {
            "orders": orders(("A", 5, 0), ("A", 5, 1)),
            "items": ITEMS + "A,10,,,0.1,\nW,,,,0.1,",
            "routings": ROUTINGS + "W,1,M1,1,,30",
        },
        {"value": 69.5, "first_lots": 10},
    ),
    "a setup takes time": (
        {"orders": orders(("A", 12, 0)), "routings": ROUTINGS + "W,1,M1,1,4,"},
        {"value": 118.8, "first_lots": 6},
    ),
    "a purchase": (
        {
            "orders": orders(("A", 5, 4)),
            "items": ITEMS + "A,10,,,,\nW,,,,,\nplug,,1,3,,",
            "bom": WITH_PLUG,
        },
        {"value": 50, "bought": {"plug": 4}},
    ),
    "a receipt": (
        {
            "orders": orders(("A", 5, 0)),
            "items": ITEMS + "A,10,,,,\nW,,,,,\nplug,,2,,,",
            "bom": WITH_PLUG,
            "receipts": "item,date,quantity\nplug,2026-03-04,3",
        },
        {"value": 48.8, "throughput": 20, "held_up_by": ("material", "plug")},
    ),
    "products and parts": (
        {
            "items": None,
            "products": "product,margin\nA,10",
            "parts": "part,lot_size\nA,1",
            "bom": "product,part,quantity\nA,A,1",
            "routings": "part,step,machine,minutes_per_lot\nA,1,M1,1",
        },
        {"value": 246},
    ),
    "grams and kilos": (
        {
            "days": 1,
            "orders": orders(("A", 9, 0)),
            "items": ITEMS + "A,10,,,,\nW,,,,,\nresin,,2,,,kg",
            "bom": BOM + "A,W,1,\nW,resin,250,g",
        },
        {"throughput": 80, "held_up_by": ("material", "resin")},
    ),
    "a part is sold as a spare": (
        {
            "days": 1,
            "orders": orders(("A", 8, 0), ("W", 8, 0)),
            "items": ITEMS + "A,10,,,,\nW,3,,,,",
        },
        {"throughput": 86, "first_units": [8, 2]},
    ),
    "stock is netted at each level": (
        {
            "days": 1,
            "orders": orders(("A", 100, 0)),
            "items": ITEMS + "A,10,20,,,\nS,,20,,,\nW,,20,,,",
            "bom": BOM + "A,S,1,\nS,W,1,",
            "routings": ROUTINGS + "S,1,M1,0.1,,\nW,1,M1,0.1,,",
        },
        {"throughput": 1000, "built": {"A": 80, "S": 60, "W": 40}},
    ),
}

REFUSALS = {
    "2026-03-03": {"calendar": None, "capacity": "machine,minutes\nM1,10"},
    r"bom\.csv.*loom": {
        "items": ITEMS + "A,10,,,,\nloom,,,,,\nW,,,,,",
        "bom": BOM + "A,loom,1,\nloom,W,1,\nW,loom,1,",
    },
    "(?=.*wire).*kg": {
        "items": ITEMS + "A,10,,,,\nW,,,,,\nwire,,9,,,kg",
        "bom": BOM + "A,W,1,\nW,wire,2,m",
    },
}


@pytest.mark.parametrize("name", CASES)
def test_the_best_plan_is_found(tmp_path, name):
    tables, expected = CASES[name]
    found = answers(pmd.solve(pmd.load(write_horizon(tmp_path, **tables)), time_limit=60))
    assert {key: found[key] for key in expected} == expected


@pytest.mark.parametrize("words", REFUSALS)
def test_a_plant_that_cannot_be_planned_is_refused(tmp_path, words):
    with pytest.raises(pmd.InputError, match=words):
        pmd.load(write_horizon(tmp_path, **REFUSALS[words]))
