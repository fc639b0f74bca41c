"""Why a line is short, checked by brute force from the result's own tables."""

from collections import Counter
from fractions import Fraction
from itertools import combinations
from math import inf

import pandas as pd
import pytest

from pmd.explain import reasons, tabulate
from pmd.settings.solver import SolverSettings
from pmd.solvers import top_up
from tests.brute_force import Shop
from tests.plants import make_plant
from tests.solutions import random_plans, result_with, solution_with

ONE_LINE = "order_id,product,quantity\nSO1,A,1"
TWO_PARTS = {
    "parts": "part,lot_size\nV,1\nW,1",
    "bom": "product,part,quantity\nA,V,1\nA,W,1",
    "orders": ONE_LINE,
}


class Extension:
    """So many more units of one line, on top of a result's lots."""

    def __init__(self, plant, result, line, more):
        self.shop = shop = Shop(plant)
        units = result.plan_orders["planned"].tolist()
        before = shop.lots_needed(units)
        units[line] += more
        lots = {part: count - before[part] for part, count in shop.lots_needed(units).items()}
        self.unmakeable = {part for part in lots if lots[part] and part not in shop.routed}
        self.unmakeable |= shop.sold_out(units)
        self.work = {step: lots[step[0]] for step in shop.steps if lots[step[0]]}
        self.free = dict(shop.capacity)
        for row in result.plan_lots.itertuples():
            machine = "machine", row.machine
            self.free[machine] -= row.lots * shop.steps[row.part, row.step][machine]
        for (part, step), uses in shop.steps.items():
            if step in uses:  # a material
                self.free[step] -= before[part] * uses[step]

    def fits(self, extra=None, steps=None):
        free = {key: left + (extra or {}).get(key, 0) for key, left in self.free.items()}
        work = {step: self.work[step] for step in steps or self.work}
        return self.shop.split(work, free) is not None

    def is_possible(self):
        return not self.unmakeable and self.fits()

    def is_blocked_by(self, kind, name, missing=inf):
        """Whether some of the work does not fit, and would with that much more of this."""
        if kind == "part":
            return name in self.unmakeable
        alike = [x for x in self.work if any(key[0] == kind for key in self.shop.steps[x])]
        return any(
            not self.fits(steps=steps) and self.fits({(kind, name): missing}, steps)
            for size in range(len(alike))
            for steps in combinations(alike, size + 1)
        )


def check_reasons(plant, result):
    """Check every short line, and return their reasons."""
    rows_by_line = dict(list(result.order_limits.groupby(["order_id", "line"])))
    short = result.plan_orders.query("planned < ordered")
    for line in short.itertuples():
        rows = rows_by_line.pop((line.order_id, line.line), pd.DataFrame())
        assert (line.limited_by == "margin") == (line.margin <= 0)
        shipment = max(1, plant.orders["min_quantity"][line.Index] - line.planned)
        one, least = (Extension(plant, result, line.Index, more) for more in (1, shipment))
        if line.margin <= 0 or least.is_possible():
            assert line.limited_by in ("margin", "search")
            assert rows.empty and pd.isna(line.limit_name)
            continue
        assert (line.limited_by == "minimum") == one.is_possible()
        assert line.limit_name == rows["limit_name"].iloc[0]
        if line.limited_by != "minimum":
            assert one.is_blocked_by(line.limited_by, line.limit_name)
        for row in rows.itertuples():
            missing = Fraction(str(row.missing))
            assert least.is_blocked_by(row.limited_by, row.limit_name, missing)
        listed = set(zip(rows["limited_by"], rows["limit_name"], strict=True))
        assert least.fits(dict.fromkeys(listed, inf))
        assert {("part", name) for name in least.unmakeable} <= listed
    assert not rows_by_line
    return short["limited_by"].tolist()


def test_every_reason_is_true_and_after_a_top_up_every_short_line_has_one():
    before, after = Counter(), Counter()
    for _, translation, plan in random_plans(range(40)):
        for seen, some in (before, plan), (after, top_up(translation.problem, plan)):
            result = tabulate(translation, solution_with(translation, some), SolverSettings())
            seen.update(check_reasons(translation.plant, result))
    assert set(after) == {"machine", "material", "part", "minimum", "margin"}
    assert before["search"] > 5


def explained(units, **tables):
    plant = make_plant(**tables)
    result = result_with(plant, units)
    check_reasons(plant, result)
    reason = result.plan_orders[["limited_by", "limit_name"]].iloc[-1]
    rows = result.order_limits[["limit_name", "part", "step", "needed", "free", "missing"]]
    return tuple(reason), list(rows.fillna("").itertuples(index=False, name=None))


def test_a_full_machine_says_how_much_is_missing():
    assert explained([10, 4]) == (("machine", "M1"), [("M1", "W", "1", 3, 2, 1)])


def test_all_alternatives_are_listed_and_one_that_is_down_comes_last():
    reason, rows = explained(
        [0],
        orders=ONE_LINE,
        routings="part,step,machine,minutes_per_lot\nW,1,down,1\nW,1,M1,4\nW,1,M2,5\nW,2,idle,1",
        capacity="machine,minutes\ndown,0\nM1,7\nM2,2\nidle,99",
    )
    assert reason == ("machine", "M2")
    assert rows == [
        ("M2", "W", "1", 5, 2, 3),
        ("M1", "W", "1", 8, 7, 1),
        ("down", "W", "1", 1, 0, 1),
    ]


def test_parts_that_fit_one_by_one_but_not_together():
    routings = "part,step,machine,minutes_per_lot\nV,1,M1,20\nW,1,M1,20"
    assert explained([0], routings=routings, **TWO_PARTS) == (
        ("machine", "M1"),
        [("M1", "", "", 40, 34, 6)],
    )


def test_a_conflict_names_its_own_machines_and_not_a_neighbour_with_room():
    _, rows = explained(
        [0],
        routings="part,step,machine,minutes_per_lot\n"
        "V,1,M1,6\nV,1,M2,6\nW,1,M1,6\nW,1,M2,7\nW,2,M2,1\nW,2,roomy,2",
        capacity="machine,minutes\nM1,10\nM2,5\nroomy,9",
        **TWO_PARTS,
    )
    assert sorted(rows) == [("M1", "", "", 12, 10, 2), ("M2", "", "", 6, 5, 1)]


def test_a_part_comes_before_a_material_and_a_material_before_a_machine():
    reason, rows = explained(
        [0],
        capacity="machine,minutes\nM1,0.5",
        materials="material,available\nwire,1.9",
        part_materials="part,material,quantity\nW,wire,2",
        **TWO_PARTS,
    )
    assert reason == ("part", "V")
    assert rows == [
        ("V", "V", "", 1, 0, 1),
        ("wire", "W", "", 2, 1.9, 0.1),
        ("M1", "W", "1", 1, 0.5, 0.5),
    ]


def test_a_product_with_no_bill_of_materials_runs_out_like_a_bought_part():
    assert explained(
        [10, 2],
        products="product,margin,on_hand\nA,10,0\nB,6,2",
        bom="product,part,quantity\nA,W,1\nB,W,0",
    ) == (("part", "B"), [("B", "", "", 1, 0, 1)])


@pytest.mark.parametrize(("minutes", "kind"), [(34, "minimum"), (1, "machine")])
def test_what_is_missing_is_counted_for_the_whole_minimum_shipment(minutes, kind):
    assert explained(
        [0],
        orders="order_id,product,quantity,min_quantity\nSO1,A,50,20",
        capacity=f"machine,minutes\nM1,{minutes}",
    ) == ((kind, "M1"), [("M1", "W", "1", 40, minutes, 40 - minutes)])


def test_past_its_size_limit_the_table_keeps_each_lines_first_blockers_and_says_so(monkeypatch):
    monkeypatch.setattr(reasons, "MOST_ROWS", 3)
    plant = make_plant(
        routings="part,step,machine,minutes_per_lot\nW,1,M1,50\nW,2,M2,50",
        capacity="machine,minutes\nM1,34\nM2,1",
    )
    result = result_with(plant, [0, 0])
    assert result.order_limits["limit_name"].tolist() == ["M2", "M2"]
    assert "order_limits keeps" in result.input_issues["message"].item()
