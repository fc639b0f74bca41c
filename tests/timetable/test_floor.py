"""Work under way, pins, the frozen zone and steadiness, from one stored plan to the next."""

import json

import pytest

from pmd.domain.errors import InputError
from tests.timetable.shops import at, planned, write_shop

OPEN = "work_order,item,quantity\nWO1,A,4"
FOUR = "order_id,product,quantity,due\nSO1,A,4,2026-03-04"
PINS = "work_order,step,machine,starts_at\n"
PLACE = ["work_order", "step", "machine", "starts_at"]


def warnings(result):
    return " ".join(result.input_issues.query("severity == 'warning'")["message"])


def test_a_step_takes_time_for_what_is_left_and_scrap_is_planned_anew(tmp_path):
    progress = "work_order,step,quantity,scrapped\nWO1,1,2,1"
    result = planned(write_shop(tmp_path, orders=FOUR, work_orders=OPEN, progress=progress))
    assert result.operations.query("work_order == 'WO1'")["lots"].tolist() == [1, 3]
    assert sorted(result.work_orders[["status", "pieces"]].values.tolist()) == [
        ["open", 3],
        ["proposed", 1],
    ]


def test_a_running_step_goes_first_and_an_unneeded_order_is_named(tmp_path):
    orders = "order_id,product,quantity,due\nSO2,B,1,2026-03-02"
    progress = "work_order,step,machine\nWO1,1,M1"
    result = planned(
        write_shop(tmp_path, orders=orders, work_orders=OPEN, progress=progress), now=at(0, 9)
    )
    first = result.operations.sort_values("starts_at").iloc[0]
    assert (first["work_order"], first["fixed"], first["starts_at"]) == ("WO1", "running", at(0, 9))
    assert "WO1" in warnings(result)
    assert result.promises["reason"].tolist() == ["waited 24 h for M1, behind WO1"]


def test_open_work_that_cannot_end_is_shown_and_not_refused(tmp_path):
    result = planned(write_shop(tmp_path, work_orders="work_order,item,quantity\nWO1,A,400"))
    assert result.work_orders["ready_at"].isna().tolist() == [True]
    assert "do not end within the horizon: WO1" in warnings(result)


def test_a_pin_may_name_a_proposed_order_which_keeps_its_name(tmp_path):
    [name] = planned(write_shop(tmp_path)).work_orders["work_order"]
    result = planned(write_shop(tmp_path, pins=f"{PINS}{name},2,,2026-03-03 13:00"))
    assert result.operations[PLACE].values.tolist()[1] == [name, "2", "M2", at(1, 13)]
    assert "its time has passed" in warnings(planned(tmp_path, now=at(2, 0)))


def test_pins_that_collide_are_refused_with_both_rows(tmp_path):
    pins = f"{PINS}WO1,1,M1,2026-03-02 09:00\nWO2,1,M1,2026-03-02 10:00"
    with pytest.raises(InputError, match=r"(?s)row [23].*cannot hold together.*row [23]"):
        planned(write_shop(tmp_path, work_orders=f"{OPEN}\nWO2,B,1", pins=pins))


def test_a_pin_that_its_earlier_step_cannot_meet_is_dropped(tmp_path):
    result = planned(
        write_shop(tmp_path, work_orders=OPEN, pins=f"{PINS}WO1,2,M2,2026-03-02 09:00")
    )
    assert "it cannot start before 2026-03-02 16:00" in warnings(result)


@pytest.mark.parametrize(("hours", "first"), [(0, "A"), (24, "B")])
def test_a_rush_order_does_not_enter_the_frozen_zone(tmp_path, hours, first):
    orders = "order_id,product,quantity,due,priority\nSO1,B,8,2026-03-05,2"
    planned(write_shop(tmp_path, orders=orders))
    rush = write_shop(
        tmp_path, horizon=f"frozen_hours = {hours}", orders=f"{orders}\nSO2,A,1,2026-03-02,1"
    )
    assert planned(rush).operations.sort_values("starts_at")["item"].iloc[0] == first


def test_unchanged_input_moves_nothing_and_a_name_is_never_used_again(tmp_path):
    before = planned(write_shop(tmp_path, orders=FOUR))
    assert planned(tmp_path).operations[PLACE].equals(before.operations[PLACE])
    other = planned(
        write_shop(tmp_path, orders="order_id,product,quantity,due\nSO2,B,1,2026-03-02")
    )
    assert set(other.work_orders["work_order"]).isdisjoint(before.work_orders["work_order"])


def test_a_floor_with_no_noise_earns_what_was_planned(tmp_path, pmd):
    orders = f"{FOUR}\nSO2,B,9,2026-03-02"
    folder = write_shop(
        tmp_path,
        orders=orders,
        items="item,margin,lead_days\nA,100,\nB,50,\nX,,1",
        bom="parent,component,quantity\nA,X,2",
    )
    with (folder / "pmd.toml").open("a") as settings:
        settings.write("\nbreakdown_percent = 0")
    lived = json.loads(pmd("replay", folder, "--floor", "--noise", 0, "--json").stdout)["pmd"]
    assert not list(folder.glob("*.duckdb"))
    assert lived["value"] == planned(folder).value
    assert (lived["promises_kept"], lived["promised"], lived["operations_moved"]) == (2, 2, 0)
