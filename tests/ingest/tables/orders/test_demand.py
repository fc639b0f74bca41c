import pytest

from tests.ingest.views import HEADER, ORDERS, lines, places, remarks

SAP = "Sales Document,Material,Order Quantity (Item)"
ERPNEXT = "ID,Item Code (Items),Quantity (Items)"
ODOO = "Order Reference,Order Lines/Product,Order Lines/Quantity"
BUSINESS_CENTRAL = "Document No.,No.,Quantity"


@pytest.mark.parametrize(
    ("header", "column", "demand", "other"),
    [
        (SAP, "Sales Document Type", "ZOR", "RE"),
        (SAP, "Sales Document Type", "OR", "QT"),
        (SAP, "Reason for Rejection", "", "Too expensive"),
        (SAP, "Delivery Block", "", "01"),
        (SAP, "Item Category", "TAN", "TAS"),
        (SAP, "Overall Delivery Status (Item)", "A", "C"),
        (ERPNEXT, "Supplier delivers to Customer (Items)", "0", "1"),
        (ERPNEXT, "Delivery Status", "Not Delivered", "Fully Delivered"),
        (ERPNEXT, "Docstatus", "1", "2"),
        (ODOO, "Order Lines/Route", "", "Dropship"),
        (ODOO, "Status", "Sales Order", "Quotation"),
        (BUSINESS_CENTRAL, "Drop Shipment", "No", "Yes"),
        (BUSINESS_CENTRAL, "Document Type", "Order", "Return Order"),
        (HEADER, "Order Type", "Standard", "Customer Return"),
        (HEADER, "On Hold", "FALSE", "TRUE"),
        (HEADER, "Is Return", "0", "1"),
    ],
)
def test_what_is_no_demand_is_left_out_and_counted(load, header, column, demand, other):
    plant = load(orders=f"{header},{column}\nSO1,A,4,{demand}\nSO2,B,9,{other}\n")
    assert lines(plant) == [("SO1", "A", 4)]
    assert "1 line left out" in remarks(plant, "info")[0]
    assert remarks(plant) == []


def test_an_orders_mark_holds_for_all_its_lines(load):
    plant = load(orders=f"{ERPNEXT},Docstatus\nSO1,A,4,2\n,B,1,\nSO2,A,1,1\n,B,2,\n")
    assert lines(plant) == [("SO2", "A", 1), ("SO2", "B", 2)]


def test_both_an_orders_status_and_its_lines_count(load):
    orders = f"{HEADER},Line Status,Order Status\nSO1,A,4,Open,On Hold\nSO2,A,1,Open,Open\n"
    assert lines(load(orders=orders)) == [("SO2", "A", 1)]


def test_a_negative_quantity_is_a_return_only_in_an_export(load, faults):
    assert lines(load(orders=f"{ODOO}\nSO1,A,4\n,A,-3\n")) == [("SO1", "A", 4)]
    assert places(faults(orders=f"{HEADER}\nSO1,A,-3\n")) == [(ORDERS, 2, "quantity")]


@pytest.mark.parametrize(
    ("column", "cell"), [("Delivery Status", "Partly Delivered"), ("% Delivered", "40")]
)
def test_deliveries_of_unknown_size_get_a_warning(load, column, cell):
    [warning] = remarks(load(orders=f"{ERPNEXT},{column}\nSO1,A,10,{cell}\n"))
    assert "planned in full" in warning
    known = f"{ERPNEXT},{column},Delivered Qty (Items)\nSO1,A,10,{cell},4\n"
    assert remarks(load(orders=known)) == []


@pytest.mark.parametrize(
    ("header", "sign"),
    [
        (ODOO, "Vendor"),
        (ODOO, "Order Lines/Received Qty"),
        (BUSINESS_CENTRAL, "Buy-from Vendor No."),
        (ERPNEXT, "Supplier"),
    ],
)
def test_purchases_are_not_planned_as_sales(load, faults, header, sign):
    orders = f"{header},{sign}\nP1,A,4,1\n"
    [fault] = faults(orders=orders, settings="[input]\nskip_bad_orders = true\n")
    assert "receipts.csv" in fault.message
    plant = load(orders=orders, settings=f'[input.ignore]\norders = ["{sign}"]\n')
    assert lines(plant) == [("P1", "A", 4)]
