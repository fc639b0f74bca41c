import json
import random
from dataclasses import replace
from datetime import date

import pytest

from pmd import load, solve, solvers
from pmd.analysis.new_lines import NewLine
from pmd.analysis.quote.quoting import quote_line
from pmd.settings import Settings
from tests.plants import write_plant

BRIEFLY = ("--iterations", 3)
WIRE = {
    "items": "item,margin,on_hand,lead_days\nA,10,,\nB,6,,\nW,,,\nWire,,5,3\n",
    "bom": "parent,component,quantity\nA,W,1\nB,W,1\nW,Wire,1\n",
}


def march(day):
    return day and date(2026, 3, day)


def quoted(folder, *line, **terms):
    """In memory, which is quicker than the command. Returns the plan too."""
    plant = load(folder)
    plan, settings = solve(plant, iterations=3), Settings(solver={"iterations": 3})
    return quote_line(plant, settings, NewLine(*line, **terms), plan), plan


@pytest.fixture
def quote(pmd, week_plant):
    def run(orders, *options, planned=True, **tables):
        folder = week_plant(orders, **tables)
        if planned:
            assert pmd("plan", folder, "--direct", *BRIEFLY).status == 0
        done = pmd("quote", folder, "--json", *BRIEFLY, "--order", *options)
        assert done.status == 0, done.stderr
        return json.loads(done.stdout) | {"stderr": done.stderr}

    return run


def test_the_book_comes_first_and_a_sooner_day_has_its_price(quote, pmd, query, tmp_path):
    answer = quote(["A,25,2026-03-04"], "A=12")
    assert (answer["complete_on"], answer["basis"]) == ("2026-03-05", "latest")
    assert (answer["limited_by"], answer["limit_name"]) == ("machine", "M1")
    sooner = answer["sooner"]
    [slip] = sooner["slips"]
    assert (sooner["complete_on"], sooner["cost"]) == ("2026-03-03", pytest.approx(7 * 0.2))
    assert (slip["order_id"], slip["planned_by"], slip["days_later"]) == ("SO1", "2026-03-05", 1)
    assert query(tmp_path / "plans.duckdb", "SELECT run_id FROM runs") == [(answer["run_id"],)]

    text = " ".join(pmd("quote", tmp_path, "--order", "A=12", *BRIEFLY).stdout.split())
    assert "12 of A can ship on Thu 2026-03-05." in text
    assert "SO1 A 25 by 2026-03-04 25 by 2026-03-05 1 1.40" in text


def test_with_no_room_there_is_no_date(week_plant):
    answer, _ = quoted(week_plant(["A,45,2026-03-06"]), "A", 6)
    assert (answer.complete_on, answer.limit_name) == (None, "M1")
    slips = answer.sooner.slips[["promised", "planned", "cost"]]
    assert slips.to_numpy().tolist() == [[45, 44, 10]]


@pytest.mark.parametrize(("priority", "sooner"), [(None, None), (1, 3)])
def test_no_higher_priority_slips(week_plant, priority, sooner):
    folder = week_plant(["A,25,2026-03-04,1", "B,5,2026-03-06"])
    answer, _ = quoted(folder, "A", 12, priority=priority)
    assert answer.complete_on == march(5)
    assert (answer.sooner and answer.sooner.complete_on) == march(sooner)


@pytest.mark.parametrize(
    ("due", "day", "limit"), [(5, 5, None), (1, 2, None), (7, None, "horizon")]
)
def test_it_ships_from_its_due_date_on(week_plant, due, day, limit):
    answer, _ = quoted(week_plant(["A,25,2026-03-06"]), "A", 3, march(due))
    assert (answer.complete_on, answer.limited_by, answer.sooner) == (march(day), limit, None)


@pytest.mark.parametrize("margin", ["", "0"])
def test_an_item_needs_no_margin(week_plant, margin):
    folder = week_plant(["A,5,2026-03-02"], items=f"item,margin\nA,10\nB,{margin}\nW,\n")
    assert quoted(folder, "B", 10)[0].complete_on == march(3)


def test_a_purchase_takes_its_lead_time(week_plant):
    answer, _ = quoted(week_plant([], **WIRE), "A", 8)
    assert (answer.complete_on, answer.limit_name) == (march(5), "Wire")


def test_a_day_that_the_first_search_misses_is_found_by_aiming_at_it(week_plant, monkeypatch):
    def stuck(problem, settings, start, preferences, notify):
        found = solvers.solve(problem, settings, start, preferences)
        is_first = start and preferences.promise_cost == float("inf")
        return replace(found, plan=start, stop_reason="iterations") if is_first else found

    monkeypatch.setattr("pmd.analysis.quote.search.solve", stuck)
    answer, _ = quoted(week_plant(["A,25,2026-03-04"]), "A", 12)
    assert (answer.complete_on, answer.proven) == (march(5), False)


def test_with_no_plan_the_book_is_planned_first(quote, tmp_path):
    answer = quote(["A,25,2026-03-04"], "A=12", planned=False)
    assert (answer["complete_on"], answer["basis"]) == ("2026-03-05", "new")
    assert "no plan is stored" in answer["stderr"]
    assert not list(tmp_path.glob("plans.duckdb*"))


def test_lines_that_came_after_the_plan_count_too(pmd, quote, week_plant):
    pmd("plan", week_plant(["A,25,2026-03-04"]), "--direct", *BRIEFLY)
    answer = quote(["A,25,2026-03-04", "B,10,2026-03-05"], "A=12", planned=False)
    assert (answer["complete_on"], answer["basis"]) == ("2026-03-06", "updated")
    assert "out of date" in answer["stderr"]


def test_the_horizon_is_that_of_the_latest_plan(pmd, quote, week_plant):
    pmd("plan", week_plant(["A,45,2026-03-06"]), "--direct", "--days", 8, *BRIEFLY)
    answer = quote(["A,45,2026-03-06"], "A=6", planned=False)
    assert (answer["complete_on"], answer["basis"]) == ("2026-03-09", "latest")


@pytest.mark.parametrize(("units", "day"), [(1, 2), (2, None)])
def test_a_plant_of_one_day(tmp_path, units, day):
    answer, _ = quoted(write_plant(tmp_path), "A", units)
    assert (answer.complete_on, answer.basis) == (march(day), "latest")


@pytest.mark.parametrize("seed", range(4))
def test_the_date_is_the_first_that_leaves_time_for_every_promise(week_plant, seed):
    rng, days = random.Random(seed), [march(day) for day in range(2, 7)]
    book = [f"{rng.choice('AB')},{rng.randint(4, 14)},{rng.choice(days)}" for _ in range(4)]
    units = rng.randint(3, 14)
    answer, plan = quoted(week_plant(book), "A", units)
    shipments = plan.schedule_shipments
    free = [
        10 * n - shipments["units"][shipments["day"] <= str(x)].sum() for n, x in enumerate(days, 1)
    ]
    earliest = next((day for n, day in enumerate(days) if min(free[n:]) >= units), None)
    assert answer.complete_on == earliest


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["a=5"], 'no item "a"; did you mean "A"?'),
        (["A=0"], "PRODUCT=UNITS"),
        (["A=999999999999"], "beyond the limit"),
        (["A=1", "--order", "B=1"], "one line"),
    ],
)
def test_a_bad_order_is_refused(pmd, week_plant, options, message):
    done = pmd(
        "quote", week_plant([], bom="parent,component,quantity\nA,W,100000\n"), "--order", *options
    )
    assert (done.status, done.stdout) == (2, "")
    assert message in done.stderr
