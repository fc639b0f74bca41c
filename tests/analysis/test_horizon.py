"""What-if, the frontier, giving up value, seeds and replay, over several days."""

import json

import pytest

from pmd import load
from pmd.analysis.whatif.scenarios import read_scenarios, scenario_from_options
from pmd.analysis.whatif.variants import variant_of
from pmd.domain.errors import InputError
from pmd.planning.solving import translate
from pmd.settings import Settings

BRIEFLY = ("--direct", "--iterations", 3)
WIRE = {
    "items": "item,margin,on_hand\nA,10,\nB,6,\nW,,\nWire,,5\n",
    "bom": "parent,component,quantity\nA,W,1\nB,W,1\nW,Wire,1\n",
    "receipts": "item,date,quantity\nWire,2026-03-05,4\nWire,2026-03-05,6\n",
}
# Monday's 10 units earn most as A, which is late anyway. Giving 2 to B makes 2 of A later still.
TRADE = ["A,20,2026-03-02", "B,2,2026-03-02"]


def changed(folder, **options):
    base = translate(load(folder, days=7), "tiers")
    return variant_of(base, Settings(), scenario_from_options(**options)).translation


def words(done):
    assert done.status == 0, done.stderr
    return " ".join(done.stdout.split())


@pytest.mark.parametrize(
    ("change", "minutes"),
    [
        ("M1=+5", [15, 15, 15, 15, 15, 0, 0]),
        ("M1=-10@2026-03-02", [0, 10, 10, 10, 10, 0, 0]),
        ("M1=4@2026-03-05..2026-03-07", [10, 10, 10, 4, 4, 4, 0]),
        ("M1=+3@sun-Mon", [13, 10, 10, 10, 10, 0, 3]),
    ],
)
def test_capacity_changes_on_the_days_named_or_else_those_worked(week_plant, change, minutes):
    assert changed(week_plant([]), capacity=change).problem.capacity.tolist() == [minutes]


def test_a_bought_item_changes_in_stock_or_in_a_days_receipts(week_plant):
    changes = ["Wire=+1", "Wire=-3@2026-03-05", "Wire=+3@Tue"]
    plant = changed(week_plant([], **WIRE), material=changes).plant
    assert plant.items["on_hand"].tolist() == [0, 0, 0, 6]
    assert dict(zip(plant.receipts["date"].dt.day, plant.receipts["quantity"], strict=True)) == {
        5: 7,
        3: 3,
    }


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"capacity": "M1=+5@2026-03-06..2026-03-09"}, "outside what is planned, 2026-03-02 to"),
        ({"capacity": "M1=-5@Sat"}, 'the 0 that machine "M1" has on 2026-03-07'),
        ({"capacity": "M1=+5@soon"}, "days such as"),
        ({"material": "W=+5"}, '"W" is made'),
        ({"material": "Wire=-11@Thu"}, "more than the 10"),
        ({"order": "W=5"}, "has no margin; give the order one with --margin"),
        ({"order": "A=5", "order_due": "2026-02-30"}, "is not a day"),
        ({"order": "A=5", "order_margin": "nan"}, "is not a number"),
        ({"capacity": "M1=1", "order_due": "2026-03-02"}, "but no order"),
    ],
)
def test_a_bad_change_is_refused(week_plant, options, message):
    with pytest.raises(InputError) as refusal:
        changed(week_plant([], **WIRE), **options)
    assert message in str(refusal.value)


def test_a_file_takes_days_a_due_date_and_a_margin(tmp_path):
    text = '[x]\ncapacity="M1=+1@Sat"\norder="A=1"\norder_due=2026-03-04\norder_margin=2.10\n'
    (tmp_path / "ideas.toml").write_text(text)
    [read] = read_scenarios(tmp_path / "ideas.toml")
    terms = read.changes[0], read.due, read.margin
    assert list(map(str, terms)) == ["capacity M1=+1@Sat", "2026-03-04", "2.1"]


def test_overtime_makes_a_late_line_on_time(pmd, week_plant):
    folder = week_plant(["A,25,2026-03-03"])
    pmd("plan", folder, *BRIEFLY)
    text = words(pmd("whatif", folder, "--capacity", "M1=+5@2026-03-03", *BRIEFLY))
    assert "Baseline 249.00, gap 0.00%: the current plan (" in text
    assert "Gain of 1.00: value 250.00" in text
    assert "1 of the book's 1 lines are on time, against 0" in text
    assert "SO1 A 25 25 25 2026-03-04 2026-03-03 +1.00" in text


def test_a_receipt_that_comes_sooner(pmd, week_plant):
    folder = week_plant(["A,15,2026-03-03"], **WIRE)
    sooner = ("--material", "Wire=0@Thu", "--material", "Wire=+10@Tue")
    assert "Gain of 4.00" in words(pmd("whatif", folder, *sooner, *BRIEFLY))


def test_a_new_order_is_listed_and_takes_no_higher_priority_unsaid(pmd, week_plant):
    order = ("--order", "W=10", "--due", "2026-03-02", "--margin", "5")
    text = words(pmd("whatif", week_plant(["A,10,2026-03-02,1"]), *order, *BRIEFLY))
    own, first = text.split("served first")[:2]
    assert "misses its date: all 10 of W, complete on 2026-03-03, 1 day late" in own
    assert "Gain of 48.00" in first
    assert (
        "whatif-1 W 10 0 10 2026-03-02 +50.00 SO1 A 10 10 10 2026-03-02 2026-03-03 -2.00" in first
    )
    assert "at the expense of 1 line of higher priority" in first
    assert "can be taken" not in text


def test_the_frontier_trades_lines_that_are_due_and_holds_a_higher_priority(pmd, week_plant):
    folder = week_plant([*TRADE, "A,1,2026-03-02,1", "B,1,2026-04-01"])
    done = pmd("frontier", folder, "--effort", 3, "--json", *BRIEFLY)
    points = [(row["value"], row["full_lines"]) for row in json.loads(done.stdout)]
    assert points == [(pytest.approx(225.12), 2), (pytest.approx(224.8), 3)]


def test_giving_up_value_puts_a_line_on_time(pmd, query, week_plant):
    folder = week_plant(TRADE)
    for _ in range(2):
        assert pmd("plan", folder, "--give-up", 1, *BRIEFLY).status == 0
        on_time = "SELECT order_id FROM latest_promises WHERE days_late = 0"
        assert query(folder / "plans.duckdb", on_time) == [("SO2",)]


def test_seeds_take_days(pmd, week_plant):
    done = pmd("plan", week_plant(TRADE), "--seeds", 2, "--days", 2, "--json", *BRIEFLY)
    row = json.loads(done.stdout)
    assert (row["days"], row["value"]) == (2, 198)


def test_a_replayed_horizon_starts_from_the_day_before(pmd, week_plant):
    week_plant(["A,25,2026-03-05"])
    folder = week_plant(["A,25,2026-03-05"], "2026-03-03")
    done = pmd("replay", folder, "--from", "2026-03-02", "--to", "2026-03-03", "--json", *BRIEFLY)
    monday, tuesday = json.loads(done.stdout)
    assert (tuesday["days"], tuesday["previous_run_id"]) == (5, monday["run_id"])
