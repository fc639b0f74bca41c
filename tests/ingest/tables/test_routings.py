from fractions import Fraction

import pytest

from tests.ingest.views import remarks, rows, table

LOTS_OF_FIVE = table("part,lot_size|W,5")
TWO_MACHINES = table("machine,minutes|M1,480|M2,480")


@pytest.mark.parametrize(
    ("text", "times"),
    [
        ("minutes_per_unit|W,1,M1,2", (10,)),
        ("minutes_per_lot,seconds_per_piece|W,1,M1,2,20", (Fraction(11, 3),)),
        ("Hours/Batch,Setup (h),Cleanup min|W,1,M1,0:30,0.25,5", (30, 20)),
        ("Run Time,UoM,Base Qty,Setup Time|W,1,M1,2,H,100,1", (6, 60)),
        ("Pcs/h,Efficiency|W,1,M1,60,50", (10,)),
        ("minutes_per_lot,Active,setup_minutes|W,1,M1,1,TRUE,0|W,1,M2,1,FALSE,9", (1,)),
    ],
)
def test_a_lots_time_in_minutes(load, text, times):
    plant = load(parts=LOTS_OF_FIVE, routings=table(f"part,step,machine,{text}"))
    assert rows(plant.routings) == [("W", "1", "M1", *times)]
    assert not remarks(plant)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Time per piece|W,1,M1,2", "does not say its unit"),
        ("Run minutes|W,1,M1,2", "for a piece or a lot"),
        ("minutes_per_lot,Base Quantity|W,1,M1,2,100", "not the lot size of 5"),
        ("minutes_per_lot,Time Unit|W,1,M1,2,hours", "not the minutes"),
        ("time_per_lot,time_unit|W,1,M1,2,days", "no fixed time"),
        ("minutes_per_lot|W,1,M1,2|W,01,M1,3", "a step of its own"),
        ("minutes_per_lot,Default|W,1,M1,2,yes|W,2,M1,3,no", "another route"),
        ("minutes_per_kg|W,1,M1,2", "add it"),
    ],
)
def test_an_unclear_time_is_refused(faults, text, words):
    [fault] = faults(parts=LOTS_OF_FIVE, routings=table(f"part,step,machine,{text}"))
    assert words in fault.message


def test_a_setup_time_without_a_unit_is_read_like_the_run_time(load):
    plant = load(routings=table("part,step,machine,hours_per_lot,Setup Time|W,1,M1,1,0.5"))
    assert rows(plant.routings, "minutes_per_lot", "setup_minutes") == [(60, 30)]
    assert "is read in hours" in remarks(plant)[0]


def test_a_sequence_tells_steps_of_one_name_apart(load):
    routings = "part,Sequence,Operation,Work Center,minutes_per_lot"
    routings += "|W,20,Crimp,M2,1|W,10,Crimp,M1,1|W,5,Cut,M1,1|W,5,Cut,M2,1"
    plant = load(routings=table(routings), capacity=TWO_MACHINES)
    assert list(plant.routings["step"]) == ["Cut", "Cut", "10 Crimp", "20 Crimp"]
    assert not remarks(plant)


def test_steps_of_one_name_without_a_sequence_get_a_warning(load):
    routings = table("part,Operation,machine,minutes_per_lot|W,Crimp,M1,1|W,Crimp,M2,1")
    [warning] = remarks(load(routings=routings, capacity=TWO_MACHINES))
    assert "add a sequence column" in warning
    assert not remarks(load(routings=routings.replace("Operation", "step"), capacity=TWO_MACHINES))


def test_numbered_steps_come_in_their_order(load_items):
    routings = table("item,step,machine,minutes_per_lot|W,10,M1,1|A,1,M1,1|W,9,M1,1")
    found = rows(load_items(routings=routings).routings, "item", "step")
    assert found == [("W", "9"), ("A", "1"), ("W", "10")]


def test_a_machine_changes_the_times_of_its_steps(load):
    plant = load(
        routings=table("part,step,machine,minutes_per_lot,setup_minutes|W,1,G,3,1"),
        machines=table("machine,group,Efficiency %,Setup minutes,Active|M1,G,50,4,1|M2,G,,,0"),
        capacity=TWO_MACHINES,
    )
    assert rows(plant.routings) == [("W", "1", "M1", 6, 5), ("W", "1", "M2", 3, 1)]
    assert rows(plant.capacity) == [("M1", 480), ("M2", 0)]
