from decimal import Decimal

import pandas as pd
import pytest

from tests.ingest.views import HEADER, ORDERS, lines, places, remarks, rows

BOXES = "unit,equals,of\nbox,4,pcs\n"


@pytest.mark.parametrize(
    "orders",
    [
        "ID,Item Code (Items),Quantity (Items),UOM (Items),UOM Conversion Factor (Items)\n"
        "SO1,A,6,Crate,4\n",
        "Document No.,No.,Quantity,Unit of Measure Code,Quantity (Base)\nSO1,A,3,CRATE,24\n",
        f"{HEADER},delivered,unit\nSO1,A,7.5,1.5,Boxes\n",
        f"{HEADER},UOM\nSO1,A,2,Dozen\n",
        f"{HEADER},UOM\nSO1,A,24,PCS\n",
    ],
)
def test_a_line_is_planned_in_its_products_unit(load, orders):
    plant = load(orders=orders, units=BOXES)
    assert lines(plant) == [("SO1", "A", 24)]
    assert remarks(plant) == []


def test_a_lines_other_figures_are_in_its_unit_too(load):
    orders = f"{HEADER},unit,margin,min_quantity,late_cost\nSO1,A,6,box,10,2,1\n"
    found = rows(load(orders=orders, units=BOXES).orders, "margin", "min_quantity", "late_cost")
    assert found == [(2.5, 8, 0.25)]


def test_what_is_no_whole_number_of_pieces_is_refused(faults):
    orders = f"{HEADER},unit,status\nSO1,A,6,crate,\nSO2,A,0.3,box,\nSO3,A,1,crate,Closed\n"
    found = faults(orders=orders, units=BOXES)
    assert places(found) == [(ORDERS, 2, "unit"), (ORDERS, 3, "quantity")]
    assert "which is 1.2" in found[1].message


@pytest.mark.parametrize(
    ("columns", "cells"),
    [("delivered", "3"), ("open_quantity", "3"), ("delivered,open_quantity", "3,7")],
)
def test_a_cancelled_rest_is_taken_off_once(load, columns, cells):
    plant = load(orders=f"{HEADER},{columns},Qty canceled\nSO1,A,10,{cells},4\n")
    assert lines(plant) == [("SO1", "A", 3)]


def test_a_lines_total_margin_is_divided_by_its_quantity(load):
    orders = "Order Reference,Product,Quantity,Delivered,Margin\nS1,[A] Pump,8,2,100\n"
    plant = load(orders=orders)
    assert rows(plant.orders, "quantity", "margin") == [(6, Decimal("12.5"))]
    assert "whole line's" in remarks(plant)[0]
    for column, margin in (("total_margin", 12.5), ("margin", 100)):
        plant = load(orders=orders, settings=f'[input.columns.orders]\n{column} = "Margin"\n')
        assert plant.orders["margin"].tolist() == [margin]
        assert remarks(plant) == []


def test_a_due_time_is_read_in_the_plants_zone(load):
    plant = load(
        orders=f"{HEADER},due\nSO1,A,1,2026-03-02T21:00:00Z\n",
        settings='[schedule]\ntimezone = "Asia/Tokyo"\n',
    )
    assert plant.orders["due"].tolist() == [pd.Timestamp("2026-03-03")]
