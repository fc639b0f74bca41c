import pandas as pd
import pytest

from tests.ingest.views import HEADER, SKIP, lines, remarks, rows

FIRST, SECOND = "orders/2026-03-02_1030.csv", "orders/2026-03-02_1400_rush.csv"


def test_an_amendment_replaces_cancels_and_adds(load):
    plant = load({FIRST: f"{HEADER}\nSO3,A,4\nSO2,B,0\nSO1,A,8\n"})
    assert lines(plant) == [("SO1", "A", 8), ("SO3", "A", 4)]
    assert remarks(plant) == []


def test_the_same_file_twice_changes_nothing(load):
    orders = f"{HEADER}\nSO1,A,5\nSO2,B,1\nSO1,A,7\n"
    once = load(orders=orders)
    assert lines(once) == [("SO1", "A", 5), ("SO2", "B", 1), ("SO1", "A", 7)]
    copies = {"orders/2026-03-02 (1).csv": orders, "orders/2026-03-02 (2).csv": orders}
    thrice = load(copies, orders=orders)
    assert thrice.orders.equals(once.orders)
    assert thrice.issues == ()


def test_a_key_is_replaced_with_all_its_lines(load):
    plant = load({FIRST: f"{HEADER}\nSO1,A,3\n"}, orders=f"{HEADER}\nSO1,A,5\nSO1,A,7\n")
    assert lines(plant) == [("SO1", "A", 3)]


@pytest.mark.parametrize(
    ("base", "amendment", "expected"),
    [
        (
            "line\nSO1,A,5,10\nSO1,A,7,20",
            "line\nSO1,B,1,000020",
            [("10", "A", 5), ("000020", "B", 1)],
        ),
        ("line\nSO1,A,5,2\nSO1,B,7,3", "x\nSO1,B,1,", [("2", "A", 5), ("3", "B", 1)]),
        ("line\nSO1,A,5,2", "x\nSO1,B,1,", [("2", "A", 5), ("3", "B", 1)]),
        ("x\nSO1,A,5,\nSO1,B,7,", "line\nSO1,B,1,1", [("2", "A", 5), ("1", "B", 1)]),
    ],
)
def test_line_numbers_are_the_key_where_both_files_have_them(load, base, amendment, expected):
    plant = load({FIRST: f"{HEADER},{amendment}\n"}, orders=f"{HEADER},{base}\n")
    assert rows(plant.orders, "line", "product", "quantity") == expected


def test_amendments_that_disagree_get_a_warning(load):
    plant = load({SECOND: f"{HEADER}\nSO1,A,2\nSO2,B,1\n", FIRST: f"{HEADER}\nSO1,A,1\nSO2,B,1\n"})
    assert lines(plant) == [("SO1", "A", 2), ("SO2", "B", 1)]
    [warning] = remarks(plant)
    assert all(word in warning for word in (FIRST, SECOND, "SO1"))


def test_a_narrower_amendment_says_what_is_lost(load):
    plant = load({FIRST: f"{HEADER}\nSO1,A,60\n"}, orders=f"{HEADER},delivered\nSO1,A,50,10\n")
    assert lines(plant) == [("SO1", "A", 60)]
    assert "no delivered column" in remarks(plant)[0]


def test_an_amendment_mends_a_faulty_line(load):
    plant = load({FIRST: f"{HEADER}\nSO1,A,2\nSO2,X,0\n"}, orders=f"{HEADER}\nSO1,A,2.5\nSO2,X,1\n")
    assert lines(plant) == [("SO1", "A", 2)]


def test_a_cancellation_that_misses_gets_a_warning(load):
    assert "cancels nothing" in remarks(load({FIRST: f"{HEADER}\nS01,A,0\n"}))[0]


def test_a_skipped_amendment_says_what_became_of_the_earlier_line(load):
    plant = load({FIRST: f"{HEADER}\nSO1,A,many\nSO2,BB,1\n"}, settings=SKIP)
    assert lines(plant) == [("SO2", "B", 5)]
    replaced, unmatched = remarks(plant)
    assert "the earlier line that it replaces" in replaced
    assert "planned unchanged" in unmatched


def test_capacity_is_amended_by_machine(load):
    plant = load(
        {
            "capacity/2026-03-02_a.csv": "machine,hours\nM1,7:30\n",
            "capacity/2026-03-02_b.csv": "machine,minutes\nM1,0\nm1,5\n",
        }
    )
    assert rows(plant.capacity) == [("M1", 0), ("m1", 5)]
    disagreement, stray = remarks(plant)
    assert "disagrees" in disagreement
    assert 'did you mean "M1"' in stray


def test_a_line_keeps_its_priority_due_date_and_customer(load):
    orders = f"{HEADER},priority,due,customer\nSO1,A,200,1,2026-03-02,Buyer One\n"
    plant = load({FIRST: f"{HEADER}\nSO1,A,250\nSO1,A,5\nSO2,B,1\n"}, orders=orders)
    assert lines(plant) == [("SO1", "A", 250), ("SO1", "A", 5), ("SO2", "B", 1)]
    kept = plant.orders[["priority", "due", "customer"]]
    assert rows(kept[:2]) == [(1, pd.Timestamp("2026-03-02"), "Buyer One")] * 2
    assert kept.iloc[2].isna().all()
    assert remarks(plant) == []


def test_a_blank_cell_of_an_amendment_clears(load):
    orders = f"{HEADER},priority\nSO1,A,200,1\n"
    plant = load({FIRST: f"{HEADER},priority\nSO1,A,250,\n"}, orders=orders)
    assert plant.orders["priority"].isna().all()


@pytest.mark.parametrize(
    ("column", "cell"),
    [("status", "Cancelled"), ("delivered", 50), ("open_quantity", 0), ("Qty canceled", 50)],
)
def test_repeating_a_line_that_is_over_does_not_revive_it(load, column, cell):
    rush = f"{HEADER}\nSO1,A,50\nSO2,B,1\n"
    plant = load({FIRST: rush, SECOND: rush}, orders=f"{HEADER},{column}\nSO1,A,50,{cell}\n")
    assert lines(plant) == [("SO2", "B", 1)]
    assert "only repeats" in remarks(plant)[0]


def test_a_status_reopens_a_line_with_a_warning(load):
    orders = f"{HEADER},status\nSO1,A,50,Cancelled\n"
    plant = load({FIRST: f"{HEADER},status\nSO1,A,50,Open\n"}, orders=orders)
    assert lines(plant) == [("SO1", "A", 50)]
    assert "reopens" in remarks(plant)[0]


def test_an_amendment_means_the_line_that_is_still_open(load):
    orders = f"{HEADER},status,priority\nSO1,A,9,Closed,5\nSO1,A,4,Open,1\n"
    plant = load({FIRST: f"{HEADER}\nSO1,A,6\n"}, orders=orders)
    assert rows(plant.orders, "quantity", "priority") == [(6, 1)]
