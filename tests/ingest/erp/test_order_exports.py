"""Order exports of ERP systems, with synthetic rows."""

import pandas as pd
import pytest

from pmd.ingest.erp.exports import fold, knowledge
from pmd.ingest.sheets.columns import kinds_of
from tests.ingest.views import HEADER, ORDERS, lines, places, remarks, rows

EXPORTS = {
    "frePPLe": "Name,Item,Status,Quantity,Due,Priority,Minimum Shipment,Delivery Date\n"
    "SO1,A,open,4,2026-03-14 00:00:00,1,1,2026-05-01\nSO2,B,quote,2,,10,,2026-05-01\n"
    "SO3,A,inquiry,9,,,,\nSO4,A,closed,9,,,,\nSO5,A,canceled,9,,,,\n",
    "ERPNext export": "ID,Status,Item Code (Items),Quantity (Items),Delivery Date (Items)\n"
    "SO0,Draft,A,9,14-03-2026\n,,B,9,\nSO1,To Deliver,A,4,14-03-2026\n,,,,\nSO2,To Deliver,B,2,\n",
    "ERPNext report": "Sales Order,Status,Item Code,Qty,Delivered Qty,Qty to Deliver,"
    "Delivery Date\n"
    "SO1,To Deliver and Bill,A,10,6,4,2026-03-14\nSO2,To Deliver,B,2,0,2,\n"
    "SO3,On Hold,A,9,0,9,\nSO4,Completed,A,9,9,0,\nSO5,To Deliver,A,5,6,-1,\nTotal,,,35,21,14,\n",
    "Odoo": "Order Reference,Delivery Date,Margin,Order Lines/Product,Order Lines/Quantity,"
    "Order Lines/Delivery Quantity\nSO1,2026-03-14 10:00:00,999,,0.00,0.00\n"
    ",,,[A] Door harness,5.00,1.00\nSO2,,999,,0.00,0.00\n,,,[B] Roof total,2.00,0.00\n",
    "Business Central": "Document Type,Document No.,Type,No.,Quantity,Outstanding Quantity,"
    "Shipment Date\nOrder,SO1,Item,A,10,4,3/14/2026\nOrder,SO1,G/L Account,B,1.5,1.5,\n"
    "Order,SO1, ,,,,\nQuote,SQ1,Item,A,9,9,\nOrder,SO2,Item,B,2,2,\n",
    "SAP VA05": "Sales Document;Sales Document Item;Material;Order Quantity (Item);Delivery Date\n"
    "SO1;10;A;4,000;14.03.2026\nSO2;10;B;2,000;00.00.0000\nSO3;10;B;0,000;\n;;;6,000;\n",
    "Kingdee": "单据编号,物料编码,数量,交货日期,关闭状态\nSO1,A,4.0,2026-3-14,未关闭\n"
    "SO2,B,2.0,,未关闭\nSO3,B,9.0,,已关闭\n",
    "Yonyou": "单据编号,存货编码,数量,预发货日期\nSO1,A,4.0,2026-3-14\nSO2,B,2.0,\n合计,,6.0,\n",
}


@pytest.mark.parametrize("system", EXPORTS)
def test_an_untouched_export_gives_the_open_lines(load, system):
    plant = load({ORDERS: EXPORTS[system].encode("gbk")})
    assert lines(plant) == [("SO1", "A", 4), ("SO2", "B", 2)]
    assert plant.orders["due"].tolist() == [pd.Timestamp("2026-03-14"), pd.NaT]
    assert plant.orders["margin"].tolist() == [10, 6]
    assert remarks(plant) == []


def test_only_an_orders_own_cells_are_carried_down(load):
    plant = load(
        orders="ID,Customer,Item Code (Items),Quantity (Items),Delivery Date (Items)\n"
        "SO1,Buyer One,A,5,2026-03-14\n,,B,2,\nSO2,,A,1,\n,,B,1,\n"
    )
    assert plant.orders["order_id"].tolist() == ["SO1", "SO1", "SO2", "SO2"]
    assert plant.orders["customer"].fillna("").tolist() == ["Buyer One", "Buyer One", "", ""]
    assert plant.orders["due"].notna().tolist() == [True, False, False, False]


def test_a_plain_file_has_no_blank_order_cells(faults):
    assert places(faults(orders=f"{HEADER}\nSO1,A,5\n,B,2\n")) == [(ORDERS, 3, "order_id")]


def test_a_net_quantity_mapped_as_the_quantity_is_netted_once(load):
    plant = load(
        orders="order_id,product,Qty to Deliver,delivered\nSO1,A,4,3\n",
        settings='[input.columns.orders]\nquantity = "Qty to Deliver"\n',
    )
    assert lines(plant) == [("SO1", "A", 4)]


def test_an_unknown_line_type_is_a_fault(faults):
    found = faults(orders="Document No.,Type,No.,Quantity\nSO1,Artikel,A,4\n")
    assert places(found) == [(ORDERS, 2, "Type")]


def test_name_is_an_order_only_in_frepple(load):
    plant = load(orders="Order,Name,Item,Quantity,Delivery Date\nSO1,Buyer One,A,4,2026-03-14\n")
    assert rows(plant.orders, "order_id", "due") == [("SO1", pd.Timestamp("2026-03-14"))]


def test_the_data_table_gives_each_word_one_meaning():
    known = knowledge()
    for table, headers in [("orders", export.headers) for export in known.exports]:
        assert headers.keys() <= kinds_of(table).keys()
    for meanings in (known.statuses,):
        words = [fold(word) for words in meanings.values() for word in words]
        assert len(words) == len(set(words))
