"""Quotes, what-ifs, differences, frontiers and replays of a plant that is planned on the clock."""

import json
from datetime import date

import pytest

import pmd as api

QUICK = ("--direct", "--iterations", 5)


@pytest.fixture
def shop(week_plant):
    """Its one machine makes 8 units in a day's shift, and its order book fills three days."""
    return week_plant(
        ["A,8,2026-03-02", "A,8,2026-03-03", "B,8,2026-03-03"],
        routings="item,step,machine,minutes_per_lot\nW,1,M1,60\n",
        calendar="machine,day,start,end\nM1,Mon-Fri,06:00,14:00\n",
        resources="resource,count\nsetter,2\n",
        needs="resource\nsetter\n",
        settings="[horizon]\ndays = 5\nlate_percent_per_day = 20\n",
    )


def gain(pmd, folder, *change):
    done = pmd("whatif", folder, *change, *QUICK, "--json")
    assert done.status == 0, done.stderr
    return json.loads(done.stdout)["value"]


def test_a_quote_goes_behind_the_promises_and_has_a_safe_date(pmd, shop):
    pmd("plan", shop, *QUICK)
    quote = json.loads(pmd("quote", shop, "--order", "A=8", *QUICK, "--json").stdout)
    assert (quote["basis"], quote["complete_on"]) == ("latest", "2026-03-05")
    assert quote["limit_name"] == "M1"
    assert quote["chance"] < 0.9 and quote["safe_date"] == "2026-03-06"
    assert "safe date" in pmd("quote", shop, "--order", "A=8", *QUICK).stdout
    assert "No date" in pmd("quote", shop, "--order", "A=80", *QUICK).stdout


def test_the_python_api_quotes_on_a_timetable(shop):
    plant = api.load(shop)
    quote = api.quote(plant, "A", 8, plan=api.solve(plant, time_limit=0.2), time_limit=0.3)
    assert (quote.basis, quote.complete_on) == ("latest", date(2026, 3, 5))


@pytest.mark.parametrize(
    "change",
    [("--shift", "M1=14:00-22:00"), ("--add", "M1=1"), ("--capacity", "M1=+480@2026-03-03")],
)
def test_more_time_puts_the_late_line_on_time(pmd, shop, change):
    planned = json.loads(pmd("plan", shop, *QUICK, "--json").stdout)["value"]
    assert planned < gain(pmd, shop, *change) == 8 * (10 + 10 + 6)


def test_less_time_costs_and_a_spare_person_changes_nothing(pmd, shop):
    planned = json.loads(pmd("plan", shop, *QUICK, "--json").stdout)["value"]
    down = gain(pmd, shop, "--down", "M1=10:00-14:00")
    assert planned > down == gain(pmd, shop, "--capacity", "M1=-240@2026-03-02")
    assert gain(pmd, shop, "--add", "setter=1") == planned


def test_changes_to_the_floor_are_refused_where_they_mean_nothing(pmd, shop):
    assert "no machine or resource" in pmd("whatif", shop, "--add", "M9=1", *QUICK).stderr
    assert "START-END" in pmd("whatif", shop, "--down", "M1=4", *QUICK).stderr
    assert "than a day has" in pmd("whatif", shop, "--capacity", "M1=+2000", *QUICK).stderr
    by_days = pmd("whatif", shop, "--add", "M1=1", "--no-timetable", *QUICK)
    assert "needs a timetable" in by_days.stderr


def test_diff_says_why_an_operation_moved(pmd, shop, query):
    assert "waited" in pmd("plan", shop, *QUICK).stdout
    assert "M1" in query(shop / "plans.duckdb", "SELECT reason FROM late_orders")[0][0]
    (shop / "downtime.csv").write_text("machine,from,to\nM1,2026-03-02 06:00,2026-03-02 14:00\n")
    pmd("plan", shop, *QUICK)
    assert "M1 is down" in pmd("diff", shop).stdout


def test_frontier_and_replay_store_timetables(pmd, shop, query):
    days = ("--from", "2026-03-02", "--to", "2026-03-02")
    for command in ("frontier", shop), ("replay", shop, *days):
        done = pmd(*command, *QUICK)
        assert done.status == 0, done.stderr
    sql = 'SELECT DISTINCT "trigger" FROM runs SEMI JOIN operations USING (run_id) ORDER BY 1'
    assert query(shop / "plans.duckdb", sql) == [("frontier",), ("replay",)]


def test_an_order_with_no_due_date_is_never_late(pmd, shop):
    assert "can be taken" in pmd("whatif", shop, "--order", "A=4", *QUICK).stdout
