"""Steps that take several lots at once. `pmd.solve` passes every plan through the verifier."""

import random
from itertools import product

import pytest

import pmd
from tests.ingest.views import days, table
from tests.plants import write_plant

ROUTINGS = "item,step,machine,minutes_per_lot,lots_per_cycle,setup_minutes"


def solved(folder, routings, orders, minutes, horizon=1, **tables):
    write_plant(
        folder,
        **dict.fromkeys(["products", "parts", "bom", "capacity"]),
        items=table("item,margin|A,10|B,6"),
        routings=table(f"{ROUTINGS}|{routings}"),
        orders=table(f"order_id,product,quantity,due|{orders}"),
        calendar=table(f"machine,day,minutes|*,Mon-Fri,{minutes}"),
        settings=days(horizon),
        **tables,
    )
    return pmd.solve(pmd.load(folder), iterations=2, threads=1)


def test_a_part_cycle_takes_a_whole_cycles_time(tmp_path):
    result = solved(tmp_path, "A,1,oven,60,100,", "1,A,150,2026-03-02", 100)
    assert (result.value, result.bound, result.stop_reason) == (1000, 1000, "optimal")
    assert result.plan_lots["minutes"].tolist() == [60]
    assert result.promises["limit_name"].tolist() == ["oven"]


def test_two_items_do_not_share_a_cycle(tmp_path):
    orders = "1,A,10,2026-03-03|2,B,10,2026-03-03"
    result = solved(tmp_path, "A,1,oven,60,100,|B,1,oven,60,100,", orders, 60, horizon=2)
    assert result.value == 160


def test_released_lots_get_their_cycles_first(tmp_path):
    routings, orders = "A,1,oven,60,100,|B,1,oven,60,100,", "1,A,90,2026-03-02|2,B,5,2026-03-02"
    released = table("item,step,machine,lots|B,1,oven,5")
    assert solved(tmp_path, routings, orders, 60, released=released).value == 30
    with pytest.raises(pmd.InputError, match="oven"):
        solved(tmp_path, routings, orders, 60, released=released + "A,1,oven,5\n")


@pytest.mark.parametrize("seed", range(8))
def test_the_optimum_lies_between_the_plan_and_its_bound(tmp_path, seed):
    draw = random.Random(seed).randint
    times = [(draw(3, 9), size, draw(0, 3)) for size in (draw(2, 6), draw(1, 4))]
    wanted, minutes = (draw(1, 12), draw(1, 12)), draw(12, 30)

    def load(lots):
        return sum(s + m * -(-n // c) for n, (m, c, s) in zip(lots, times, strict=True) if n)

    mixes = product(*(range(most + 1) for most in wanted))
    best = max(10 * a + 6 * b for a, b in mixes if load((a, b)) <= minutes)
    routings = "|".join(f"{x},1,oven,{m},{c},{s}" for x, (m, c, s) in zip("AB", times, strict=True))
    orders = f"1,A,{wanted[0]},2026-03-02|2,B,{wanted[1]},2026-03-02"
    result = solved(tmp_path, routings, orders, minutes)
    assert 0.8 * best <= result.value <= best <= result.bound + 1e-6


def test_a_quote_may_fill_a_cycle_but_not_take_one(tmp_path):
    solved(tmp_path, "A,1,oven,60,100,|B,1,oven,60,100,", "1,A,10,2026-03-02", 60, horizon=2)
    plant = pmd.load(tmp_path)
    days = [pmd.quote(plant, item, 20, iterations=2).complete_on.day for item in "AB"]
    assert days == [2, 3]
