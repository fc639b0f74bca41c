from decimal import Decimal

import pandas as pd

from tests.ingest.views import HEADER, ORDERS, SKIP, lines, places, remarks, rows


def test_deliveries_are_netted_and_never_below_zero(load):
    plant = load(orders=f"{HEADER},delivered\nSO1,A,50,10\nSO2,A,5,\nSO3,A,5,5\nSO4,A,5,9\n")
    assert lines(plant) == [("SO1", "A", 40), ("SO2", "A", 5)]
    assert remarks(plant, "info") == [f"{ORDERS}: 2 lines left out: delivered in full"]


def test_lines_that_are_not_open_are_counted_whatever_their_faults(load):
    plant = load(
        orders=f"{HEADER},status\nSO1,A,5,Open\nSO2,A,7,Closed\nSO3,Gone,2.5,CLOSED\n"
        "SO4,A,1,on hold\nSO5,A,1,Canceled\nSO6,A,1,Draft\nSO7,B,1,\n"
    )
    assert lines(plant) == [("SO1", "A", 5), ("SO7", "B", 1)]
    assert [remark.split(": ", 1)[1] for remark in remarks(plant, "info")] == [
        "2 lines left out: closed",
        "1 line left out: held",
        "1 line left out: cancelled",
        "1 line left out: draft",
    ]


def test_an_unknown_status_is_a_fault_until_it_is_mapped(load, faults):
    orders = f"{HEADER},status\nSO1,A,5,Freigegeben\nSO2,A,5,Z9\n"
    found = faults(orders=orders)
    assert places(found) == [(ORDERS, 2, "status"), (ORDERS, 3, "status")]
    assert "[input.statuses]" in found[0].message
    plant = load(orders=orders, settings='[input.statuses]\nfreigegeben = "open"\nZ9 = "held"\n')
    assert lines(plant) == [("SO1", "A", 5)]


def test_a_lines_own_columns(load):
    plant = load(
        orders=f"{HEADER},delivered,min_quantity,margin,priority,due,customer\n"
        "SO1,A,100,70,100,-2.5,2,2026-03-20,Buyer One\nSO1,A,7,,,,,,\n"
    )
    assert rows(plant.orders, "line", "quantity", "min_quantity", "margin") == [
        ("1", 30, 30, Decimal("-2.5")),
        ("2", 7, 0, Decimal(10)),
    ]
    assert plant.orders["priority"].tolist() == [2, pd.NA]
    assert plant.orders["due"].tolist() == [pd.Timestamp("2026-03-20"), pd.NaT]


def test_an_empty_order_book_is_a_warning_and_keeps_its_types(load):
    empty, full = load(orders=f"{HEADER}\n"), load()
    assert lines(empty) == []
    assert "no open order lines" in remarks(empty)[0]
    assert empty.orders.dtypes.equals(full.orders.dtypes)


def test_an_ordered_product_needs_parts_or_stock(load, faults):
    tables = {"orders": f"{HEADER}\nSO1,C,5\n", "bom": "product,part,quantity\nA,W,1\n"}
    [fault] = faults(products="product,margin\nA,10\nC,1\n", **tables)
    assert (fault.file, fault.row, fault.kind) == (ORDERS, 2, "no bill of materials")
    plant = load(products="product,margin,on_hand\nA,10,\nC,1,2\n", **tables)
    assert lines(plant) == [("SO1", "C", 5)]


def test_each_skipped_line_is_recorded(load):
    plant = load(
        orders=f"{HEADER},line\nSO1,A,5,1\nSO2,Freight,x,1\nSO3,A,1,10\nSO3,B,1,010\nSO4,A\n,,,,9\n",
        settings=SKIP,
    )
    assert lines(plant) == [("SO1", "A", 5)]
    skipped = [issue for issue in plant.issues if issue.kind == "skipped order"]
    assert [issue.row for issue in skipped] == [3, 4, 5, 6, 7]
    assert all(word in skipped[0].message for word in ("SO2", "Freight", '"x"'))


def test_skipping_never_covers_master_data_or_a_whole_columns_reading(faults):
    found = faults(
        orders=f"{HEADER},due\nSO1,A,5,03/02/2026\n",
        capacity="machine,minutes\nM1,-1\n",
        settings=SKIP,
    )
    assert [fault.column_name for fault in found] == ["due", "minutes"]
