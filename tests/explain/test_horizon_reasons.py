"""Why a line of a horizon is late or short."""

import pytest

from tests.horizon_plants import horizon_plant
from tests.solutions import horizon_result

ITEMS = "item,margin,on_hand,lead_days\n"
BOM = "parent,component,quantity\n"
ROUTINGS = "item,step,machine,minutes_per_lot,setup_cost\n"
DEEP = BOM + "A,S,1\nS,W,1\nW,wire,1"


def reason(shipped, built=None, capacity=None, **tables):
    """Every made item is built as `built` says, by default on the days that the line ships."""
    plant = horizon_plant(capacity or {"M1": [10, 10, 10]}, **tables)
    made = {*plant.bom["parent"], *plant.routings["item"]}
    builds = dict.fromkeys(made, shipped) | (built or {})
    promises = horizon_result(plant, [shipped], builds).promises
    return tuple(promises[["limited_by", "limit_name"]].dropna(axis="columns").iloc[0])


def order(quantity, minimum=0, due=0):
    return f"order_id,product,quantity,min_quantity,due\nSO1,A,{quantity},{minimum},{due}"


def test_a_machine_is_named_though_the_line_takes_all_of_a_material():
    items = ITEMS + "A,10,,\nS,,,\nW,,,\nwire,,25,"
    assert reason([10, 10, 5], items=items, bom=DEEP) == ("machine", "M1")


@pytest.mark.parametrize(("shipped", "lead_days"), [([4, 0, 0], ""), ([4, 0, 6], 2)])
def test_a_bought_item_is_named_through_the_levels(shipped, lead_days):
    items = ITEMS + f"A,10,,\nS,,,\nW,,,\nwire,,4,{lead_days}"
    assert reason(shipped, items=items, bom=DEEP, orders=order(10)) == ("material", "wire")


def test_a_machine_that_is_free_only_before_the_material_comes_is_to_blame():
    tables = {"items": ITEMS + "A,10,,\nW,,,\nwire,,0,1", "bom": BOM + "A,W,1\nW,wire,1"}
    assert reason([0, 0, 10], None, {"M1": [10, 0, 10]}, orders=order(10), **tables) == (
        "machine",
        "M1",
    )


def test_a_lead_time_names_its_item():
    items = ITEMS + "A,10,,\nW,,,2"
    assert reason([0, 0, 5], {"W": [5, 0, 0]}, items=items, orders=order(5)) == ("part", "W")


def test_the_full_step_is_named_and_of_its_machines_one_that_works():
    routings = ROUTINGS + "W,1,M1,0.1,0\nW,2,M3,1,0\nW,2,M2,1,0"
    capacity = {"M1": [10, 10], "M3": [10, 10], "M2": [0, 0]}
    assert reason([10, 10], None, capacity, routings=routings) == ("machine", "M3")


def test_two_components_that_share_a_machine_do_not_fit_together():
    tables = {
        "items": ITEMS + "A,10,,\nV,,,\nW,,,",
        "bom": BOM + "A,V,1\nA,W,1",
        "routings": ROUTINGS + "V,1,M1,1,0\nW,1,M1,1,0",
    }
    assert reason([5], None, {"M1": [11]}, **tables) == ("machine", "M1")


def test_a_minimum_that_never_fits_and_one_that_takes_days():
    assert reason([0, 0, 0], orders=order(31, 31)) == ("minimum", "M1")
    built = {"A": [10, 10, 5], "W": [10, 10, 5]}
    assert reason([0, 0, 25], built, orders=order(25, 25)) == ("machine", "M1")


def test_a_setup_that_costs_more_than_the_line_earns():
    assert reason([0, 0, 0], routings=ROUTINGS + "W,1,M1,1,30", orders=order(2)) == ("margin",)


def test_a_line_that_would_fit_is_left_to_the_search():
    assert reason([0, 0, 0], orders=order(2)) == ("search",)


def test_a_line_on_time_and_one_that_was_overdue_anyway_have_no_reason():
    assert reason([0, 5, 0], orders=order(5, due=1)) == ()
    assert reason([5, 0, 0], orders=order(5, due=-4)) == ()


def test_a_bill_of_many_levels_with_shared_components_is_walked_once():
    names = ["A", *(f"{side}{level}" for level in range(40) for side in "LR")]
    bom = [f"A,{side}0,1" for side in "LR"]
    bom += [f"{a}{level},{b}{level + 1},1" for level in range(39) for a in "LR" for b in "LR"]
    plant = horizon_plant(
        {"M1": [10, 10]},
        items=ITEMS + "\n".join(f"{name},10,," for name in names),
        bom=BOM + "\n".join(bom),
        routings=ROUTINGS + "L39,1,M1,0,0",
    )
    result = horizon_result(plant, [[0, 0]], {})
    assert result.promises["limit_name"].tolist() == ["R39"]
    assert result.shortages["shortage"].tolist() == [25 * 2**39]
