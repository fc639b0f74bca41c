"""Headers, titles, totals and the shape of rows."""

from decimal import Decimal

import pytest

from tests.ingest.views import HEADER, ORDERS, lines, places, remarks, rows


def test_a_printed_list_is_read(load):
    plant = load(
        orders="Open orders\nPrinted,2026-03-02\n\n, Order ID ,PRODUCT,Quantity,Note\n"
        ',SO1,A,5,"two\nlines"\n,,,,\n, Order ID ,PRODUCT,Quantity,Note\n  \n'
        ',="0002",B,7,\nSubtotal B,,,7,\nGrand Total:,,,12\n'
    )
    assert lines(plant) == [("SO1", "A", 5), ("0002", "B", 7)]
    assert remarks(plant) == []
    assert len(remarks(plant, "info")) == 2


def test_rows_are_numbered_as_in_a_spreadsheet(faults):
    found = faults(orders='sep=;\nTitle\n\nOrder;Item;Qty;Note\nSO1;A;5;"a\nb"\n\nSO2;A;x;\n')
    assert places(found) == [(ORDERS, 6, "Qty")]


def test_identifiers_stay_text(load):
    plant = load(
        products="product,margin\n007,10\n7,1\nNA,6\n1E5,2\n",
        bom="product,part,quantity\n007,W,1\n7,W,1\nNA,W,1\n1E5,W,1\n",
        orders=f"{HEADER}\n0001,007,2\n1,NA,3\nnull,1E5,4\n",
    )
    assert lines(plant) == [("0001", "007", 2), ("1", "NA", 3), ("null", "1E5", 4)]
    assert plant.orders["margin"].tolist() == [10, 6, 2]


def test_a_product_may_be_called_total(load):
    plant = load(
        products="product,margin\nTotal,10\n",
        bom="product,part,quantity\nTotal,W,1\n",
        orders="ID,Item Code (Items),Quantity (Items)\nSO1,Total,5\n,Total,2\nTotal,,7\n",
        capacity="machine,minutes\nM1,34\nTotal,34\n",
    )
    assert lines(plant) == [("SO1", "Total", 5), ("SO1", "Total", 2)]


def test_totals_are_left_out_of_master_data(load):
    plant = load(
        products="product,margin\nA,10\nB,6\nTotal,16\n",
        routings="part,step,machine,minutes_per_lot\nW,1,M1,1\nW,2,M1,1\nTotal,3,,2\n",
        capacity="machine,minutes\nM1,34\n合计,34\n",
    )
    assert plant.products["product"].tolist() == ["A", "B"]
    assert plant.capacity["machine"].tolist() == ["M1"]


@pytest.mark.parametrize(
    ("text", "row", "cause"),
    [
        (f"{HEADER}\nSO1,A,1,234\n", 2, "has 4 fields"),
        (f"{HEADER},\nSO1,A,1,234,\n", 2, "has 5 fields"),
        (f"{HEADER},priority\nSO1,A,5,1\nSO2,A,1,200,\n", 3, "has 5 fields"),
        (f"{HEADER},delivered\nSO1,A,5,0\nSO2,A,5", 3, "has 3 fields"),
        (f'{HEADER}\nSO1,A,5\nSO2,"B,5\nSO3,A,1\n', 3, "does not close it"),
        (f"{HEADER},Quantity\nSO1,A,5,6\n", 1, "several columns"),
        ("order_id,product,quantiy\nSO1,A,5\n", 1, 'did you mean "quantiy"'),
        (f"{HEADER}\nSO1,#N/A,5\n", 2, "spreadsheet error"),
        ("", None, "is empty"),
    ],
)
def test_one_fault_of_layout_gives_one_message(faults, text, row, cause):
    [fault] = faults(orders=text)
    assert (fault.file, fault.row) == (ORDERS, row)
    assert cause in fault.message


def test_a_delimiter_after_every_row_is_harmless(load):
    assert len(lines(load(orders=f"{HEADER}\nSO1,A,5,\nSO2,B,1,\n"))) == 2


@pytest.mark.parametrize(
    ("text", "remark"),
    [
        (f"{HEADER},priorty\nSO1,A,5,1\n", "did you mean priority"),
        (f"{HEADER},Qty\nSO1,A,5,6\n", '"quantity" is taken for quantity'),
        (f"{HEADER},note\nSO1,A,5\n", "fewer fields"),
        (f"SO0,B,3\n{HEADER}\nSO1,A,5\n", "above the header"),
        (f'{HEADER},note\nSO1,A,5,"a\nSO2,B,1,6 inch"\n', "check its quotes"),
    ],
)
def test_doubts_are_warnings(load, text, remark):
    plant = load(orders=text)
    assert lines(plant) == [("SO1", "A", 5)]
    [warning] = remarks(plant)
    assert remark in warning


@pytest.mark.parametrize("header", ["Capacity", "Job Capacity", "Maximum"])
def test_capacity_is_never_read_as_time(faults, header):
    [fault] = faults(capacity=f"machine,{header}\nM1,2\n")
    assert "parallel jobs" in fault.message


def test_hours_with_a_decimal_comma_are_read_beside_capacity(load):
    plant = load(capacity="Machine;Capacity;Hours\nM1;2;1,5\n")
    assert rows(plant.capacity) == [("M1", Decimal(90))]


def test_settings_map_and_ignore_headers(load):
    plant = load(
        orders="Auftrag,Artikel,Menge,priority\nSO1,A,5,high\n",
        settings='[input.columns.orders]\norder_id = "Auftrag"\nproduct = "artikel"\n'
        'quantity = "Menge"\npriority = ""\n',
    )
    assert lines(plant) == [("SO1", "A", 5)]


@pytest.mark.parametrize(
    ("content", "limit"),
    [(b"a\n" * 2_000_001, "2,000,000 rows"), (b"a," * 1001, "columns"), (b"," * 2_000_001, "line")],
    ids=["rows", "columns", "line"],
)
def test_limits_refuse(faults, content, limit):
    [fault] = faults({ORDERS: content})
    assert limit in fault.message


def test_a_huge_file_is_refused_unread(faults, tmp_path):
    with (tmp_path / "materials.csv").open("wb") as file:
        file.truncate(500_000_001)
    assert "500,000,000 bytes" in faults()[0].message
