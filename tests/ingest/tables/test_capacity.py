import pytest

from pmd.domain.errors import MissingInputError
from tests.ingest.views import days, places, remarks, rows, table


def week(plant, machine):
    first, later = (
        t[t["machine"] == machine]["minutes"] for t in (plant.capacity, plant.later_capacity)
    )
    return [*first, *later]


@pytest.mark.parametrize(
    ("text", "minutes"),
    [
        ("minutes,Efficiency %|M1,8,50", 4),
        ("Shift,minutes|M1,Early,2|M1,Late,2", 4),
        ("Hours per shift,Shifts,Downtime (min),OEE|M1,8,2,60,0.5", 450),
        ("Date,minutes|M1,2026-03-02,5|M1,2026-03-03,7", 5),
        ("minutes,Status|M1,480,Maintenance", 0),
    ],
)
def test_a_machines_time(load, text, minutes):
    plant = load(capacity=table(f"machine,{text}"))
    assert rows(plant.capacity) == [("M1", minutes)]
    assert not remarks(plant)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("minutes|M1,2|M1,2", "add up their time"),
        ("minutes,Date|M1,480,2026-02-27", "no row is of 2026-03-02"),
        ("minutes,Shifts|M1,480,2", "one shift or for all"),
        ("minutes,Overtime|M1,480,60", "cannot be applied"),
        ("minutes,downtime_hours|M1,480,9", "more than the machine's 480"),
    ],
)
def test_an_unclear_time_is_refused(faults, text, words):
    [fault] = faults(capacity=table(f"machine,{text}"))
    assert words in fault.message


def test_an_amendment_of_one_shift_keeps_the_other(load):
    plant = load(
        {"capacity/2026-03-02_late.csv": table("machine,shift,minutes|M1,late,1")},
        capacity=table("machine,shift,minutes|M1,Early,20|M1,Late,20"),
    )
    assert rows(plant.capacity) == [("M1", 21)]


def test_files_come_before_dates_and_dates_before_weekdays(load_items):
    calendar = (
        "machine,day,hours|*,Mon-Sat,1|G,Mon-Fri,2|M1,Mon-Tue,3|*,2026-03-03,0|G,2026-03-05,4"
    )
    plant = load_items(
        {
            "capacity/2026-03-05.csv": table("machine,minutes|M2,5"),
            "capacity/2026-03-05_1030.csv": table("machine,minutes|M2,6"),
            "capacity/2026-03-06_repair.csv": table("machine,minutes|M1,7"),
        },
        calendar=table(calendar),
        machines=table("machine,group|M1,G|M2,G"),
        routings=table("item,step,machine,minutes_per_lot|W,1,G,1|W,2,M3,1"),
        settings=days(7),
    )
    assert week(plant, "M1") == [180, 0, 120, 240, 7, 60, 0]
    assert week(plant, "M2") == [120, 0, 120, 6, 120, 60, 0]
    assert week(plant, "M3") == [60, 0, 60, 60, 60, 60, 0]
    assert not remarks(plant)


def test_later_days_of_products_and_parts_come_from_their_files(load, faults):
    same = table("machine,minutes|M1,9")
    plant = load({f"capacity/2026-03-0{day}.csv": same for day in (3, 4)}, settings=days(3))
    assert week(plant, "M1") == [34, 9, 9]
    with pytest.raises(MissingInputError, match='"M1" on 2026-03-05, nor on 1 more day'):
        load(settings=days(5))
    wrong = dict.fromkeys(["capacity/2026-03-03.csv", "capacity/2026-03-04.csv"], same + "M2,x\n")
    assert [fault.file for fault in faults(wrong, settings=days(3))] == list(wrong)


def test_holidays_alone_give_a_machine_no_week(item_faults):
    [fault] = item_faults(calendar=table("machine,day,minutes|*,2026-03-03,0"))
    assert '"M1" has no row in capacity/2026-03-02.csv or calendar.csv' in fault.message


def test_days_that_overlap(load_items, item_faults):
    plant = load_items(
        calendar=table("machine,day,minutes|M1,Fri-Tue,9|M1,Mon,4"), settings=days(3)
    )
    assert week(plant, "M1") == [4, 9, 0]
    assert "fewer days counts" in remarks(plant)[0]
    found = item_faults(calendar=table("machine,day,minutes|M1,Mon,9|M1,Monday,4|M1,soon,1"))
    assert places(found) == [("calendar.csv", 3, "day"), ("calendar.csv", 4, "day")]


def test_an_exception_under_a_wrong_name_gets_a_warning(load_items):
    [warning] = remarks(load_items(capacity=table("machine,minutes|m1,0")))
    assert 'did you mean "M1"' in warning
