"""The files of a timetable and of the floor."""

from datetime import date, datetime, time

import pytest

from pmd.ingest import load_plant, revalidated
from pmd.store import input_hash
from tests.ingest.formats.test_workbook import workbook
from tests.ingest.views import ITEMS, days, places, remarks, rows, table
from tests.plants import write_plant

SHIFTS = "machine,day,start,end"
FLOOR = {
    "routings": table("item,step,machine,minutes_per_lot|W,1,M1,1|W,2,M2,1"),
    "calendar": table(f"{SHIFTS}|*,Mon-Fri,06:00,14:00"),
    "work_orders": table("work_order,item,quantity|J1,W,10|J2,W,5"),
}
SETTER = {"resources": table("resource,count|setter,1")}


@pytest.mark.parametrize(
    ("start", "end", "minutes"),
    [
        ("6:00", "14:00", 480),
        ("06.00", "14.30", 510),
        ("6 AM", "2:30 pm", 510),
        ("0600", "24:00", 1080),
        ("1899-12-30 06:00:00", "1899-12-30 14:00:00", 480),
        ("6h00", "noon", 360),
        ("06:00:00", "12 AM", 1080),
    ],
)
def test_times_are_read_as_people_type_them(load_items, start, end, minutes):
    plant = load_items(calendar=table(f"{SHIFTS}|M1,Mon,{start},{end}"))
    assert plant.shifts["starts_at"].tolist() == [datetime(2026, 3, 2, 6)]
    assert plant.capacity["minutes"].tolist() == [minutes]


@pytest.mark.parametrize(
    ("times", "words"),
    [("8:00,5:00", "21 hours"), ("0:00,0:00", "24 hours"), ("8:00,05:00", ""), ("22:00,6:00", "")],
)
def test_a_shift_that_may_not_be_meant_to_pass_midnight_gets_a_warning(load_items, times, words):
    plant = load_items(calendar=table(f"{SHIFTS}|M1,Mon,{times}"))
    assert [words in warning for warning in remarks(plant)] == [True] * bool(words)


@pytest.mark.parametrize(
    ("week", "holiday"),
    [
        ("daily", "3-4 March 2026"),
        ("weekdays", '"March 3-4, 2026"'),
        ("Mon thru Fri", "3.-4.3.2026"),
        ("Mon Tue Wed Thu", "2026-03-03..2026-03-04"),
    ],
)
def test_days_are_read_as_people_write_them(load_items, week, holiday):
    calendar = table(f"{SHIFTS}|M1,{week},6:00,7:00|M1,{holiday},closed,")
    plant = load_items(calendar=calendar, settings=days(4))
    assert [start.day for start in plant.shifts["starts_at"]] == [2, 5]


def test_a_nameless_work_order_is_refused_beside_progress(item_faults):
    tables = {"work_orders": "work_order,item,quantity|,W,1", "progress": "work_order,step|J1,1"}
    found = item_faults(**FLOOR | {name: table(text) for name, text in tables.items()})
    assert places(found) == [("work_orders.csv", 2, "work_order")]


def test_a_time_cell_is_a_time(load_items):
    sheet = workbook(SHIFTS.split(","), ["M1", "Mon", time(6), time(14, 30)])
    plant = load_items({"calendar.xlsx": sheet}, calendar=None)
    assert plant.capacity["minutes"].tolist() == [510]


@pytest.mark.parametrize("saturday", [date(2026, 3, 28), date(2026, 10, 24)])
def test_a_night_when_clocks_change_has_its_hours_as_written(tmp_path, saturday):
    sunday = saturday.replace(day=saturday.day + 1)
    tables = {
        "calendar": table(f"{SHIFTS}|M1,Sat,22:00,06:00"),
        "downtime": table(f"machine,from,to|M1,{sunday}T12:00Z,{sunday}T13:00Z"),
        "settings": days(2, '[schedule]\ntimezone = "Europe/Berlin"'),
    }
    plant = load_plant(write_plant(tmp_path, saturday, **ITEMS | tables))
    assert [*plant.capacity["minutes"], *plant.later_capacity["minutes"]] == [120, 360]
    assert plant.downtime["starts_at"][0].hour == (14 if saturday.month == 3 else 13)


@pytest.mark.parametrize(
    ("tables", "place", "words"),
    [
        ({"calendar": f"{SHIFTS}|*,Mon,06:00,14:00|*,Mon,13:00,22:00"}, (3, "start"), "overlaps"),
        ({"calendar": f"{SHIFTS}|*,Sun,22:00,07:00|*,Mon,06:00,14:00"}, (3, "start"), "overlaps"),
        ({"calendar": f"{SHIFTS}|*,Mon,25:00,07:00"}, (2, "start"), "not a time of day"),
        ({"calendar": f"{SHIFTS}|*,Mon,0.25,07:00"}, (2, "start"), "not a time of day"),
        ({"calendar": "machine,day,minutes|*,Mon,1500"}, (2, "minutes"), "count column"),
        (
            {"downtime": "machine,from,to|M1,2026-03-02 9:00,2026-03-02 8:00"},
            (2, "to"),
            "not after",
        ),
        ({"downtime": "machine,from,to|M9,2026-03-02 7:00,2026-03-02 8:00"}, (2, "machine"), "M9"),
        ({"needs": "resource,quantity|setter,2"}, (2, "quantity"), "could never be done"),
        ({"needs": "resource|seter"}, (2, "resource"), 'did you mean "setter"'),
        ({"needs": "resource,item,step|setter,W,7"}, (2, "step"), "no step"),
        (
            {"changeovers": "machine,attribute,from,to,minutes|M1,hue,a,b,5"},
            (2, "attribute"),
            "hue",
        ),
        ({"changeovers": "machine,from,to,minutes|M9,W,A,5"}, (2, "machine"), "no machine"),
        ({"pins": "work_order,step,machine|J1,1,M2"}, (2, "machine"), 'name one of "M1"'),
        ({"work_orders": "work_order,item,quantity|J,W,1|J,W,2"}, (3, "work_order"), "row 2 too"),
    ],
)
def test_bad_input_is_refused_with_its_row(item_faults, tables, place, words):
    [(name, text)] = tables.items()
    [fault] = item_faults(**FLOOR | SETTER | {name: table(text)})
    assert places([fault]) == [(f"{name}.csv", *place)] and words in fault.message


def test_calendars_that_never_meet_are_refused(item_faults):
    calendar = table(f"{SHIFTS}|M1,Mon-Fri,06:00,14:00|setter,Mon-Fri,14:00,22:00")
    [fault] = item_faults(calendar=calendar, needs=table("resource|setter"), **SETTER)
    assert (fault.file, fault.row) == ("needs.csv", 2) and "never at work" in fault.message


@pytest.mark.parametrize(
    ("name", "text", "row", "words"),
    [
        ("progress", "work_order,step,quantity|J9,1,2", 2, 'left out: "J9" is no open work order'),
        ("progress", "work_order,step,quantity|J1,7,2", 2, 'left out: "7" is no step'),
        ("progress", "work_order,step,quantity|J1,1,many", 2, "left out"),
        ("progress", "work_order,step,quantity|J2,1,4|J2,1,3", 3, "of 5 ordered"),
        ("progress", "work_order,step,machine|J1,1,M1|J2,1,M1", 2, 'running step 1 of "J2"'),
        ("progress", "work_order,step,quantity,at|J1,1,2,01/03/2026 9:00", 2, "the rows count"),
        ("pins", "work_order,step,machine|J1,7,M1", 2, 'left out: "7" is no step'),
        ("work_orders", "work_order,item,quantity|J1,wire,5", 2, "is bought"),
    ],
)
def test_a_stale_row_from_the_floor_does_not_cost_the_plan(load_items, name, text, row, words):
    [warning] = remarks(load_items(**FLOOR | {name: table(text)}))
    assert warning.startswith(f"{name}.csv, row {row}") and words in warning


def test_a_work_order_among_the_released_lots_counts_once(load_items):
    plant = load_items(**FLOOR, released=table("item,step,machine,lots|W,1,M1,10"))
    assert plant.released.empty and "an open work order's" in remarks(plant)[0]


def test_changeovers_may_be_a_matrix(load_items):
    plant = load_items(changeovers=table("machine,from,A,B|M1,A,,5|M1,B,7,"))
    assert rows(plant.changeovers, "from_value", "to_value", "minutes") == [
        ("A", "B", 5),
        ("B", "A", 7),
    ]


def test_a_plant_is_the_same_when_it_is_checked_again(load_items):
    tables = {
        "routings": table("item,step,machine,minutes_per_lot,lots_per_cycle|W,1,M1,9,4|W,2,M2,1,"),
        "work_orders": table("work_order,item,quantity,received|J1,W,10,1"),
        "progress": table("work_order,step,quantity|J1,1,6|J1,2,3"),
    }
    plant = load_items(**FLOOR | tables)
    assert input_hash(revalidated(plant)) == input_hash(plant)


def test_a_plan_by_days_says_what_it_leaves_out(load_items):
    plant = load_items(**FLOOR, settings="[horizon]\ntimetable = false")
    assert plant.work_orders.empty and not plant.timetable
    assert ["leaves out" in warning for warning in remarks(plant)] == [True, True]
