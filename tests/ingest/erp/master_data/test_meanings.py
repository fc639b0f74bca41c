"""Fields that an ERP means otherwise than their names suggest."""

from fractions import Fraction

import pytest

from tests.ingest.erp.master_data.plants import arrivals, bill, column, steps
from tests.ingest.views import lines, remarks, rows, table

ERPNEXT_BILL = "ID,Item,Quantity,Is Default,Item Code (Items),Qty (Items)"
ERPNEXT_ITEMS = "Item Code,Default Unit of Measure,Standard Selling Rate,Valuation Rate"
ODOO_ITEMS = (
    "Internal Reference,Name,Sales Price,Cost,Quantity On Hand|A,Door,25,15,10|W,Lead,0,1,10"
)
ODOO_BILL = "Product,Quantity,BoM Type,BoM Lines/Component,BoM Lines/Quantity"
BAKED = table(
    f"{ODOO_BILL},Operations/Operation,Operations/Work Center,Operations/Manual Duration|"
    "[A] Door,50,Manufacture this product,[W] Lead,50,Bake,M1,60"
)
CENTRAL_ITEMS = "No.,Base Unit of Measure,Unit Price,Unit Cost,Production BOM No."
CENTRAL_PLANT = table(f"{CENTRAL_ITEMS}|A,PCS,25,15,B1|W,PCS,0,1,")


@pytest.mark.parametrize(("batch", "minutes"), [(20, 3), (1, 6), (0, 6)])
def test_a_batch_size_takes_the_place_of_the_bills_quantity(read, batch, minutes):
    operation = "Workstation (Operations),Operation Time (Operations),Batch Size (Operations)"
    plant = read(bom=table(f"{ERPNEXT_BILL},{operation}|B1,A,10,1,W,10,M1,60,{batch}"))
    assert steps(plant) == [("A", "1", "M1", minutes)]


def test_a_report_of_orders_is_in_the_sales_unit(read):
    items = f"{ERPNEXT_ITEMS},sales_uom,UOM (UOMs),Conversion Factor (UOMs)|A,Nos,25,15,Box,Box,12"
    orders = "Sales Order,Item Code,Qty,Delivered Qty,Qty to Deliver|S1,A,5,1,4"
    plant = read(items=table(f"{items}|W,Nos,0,1,,,"), orders=table(orders))
    assert lines(plant) == [("S1", "A", 48)]


def test_a_suppliers_lead_time_is_no_making_time(read):
    items = table(f"{ERPNEXT_ITEMS},Lead Time in days|A,Nos,25,15,30|W,Nos,0,1,7")
    assert column(read(items=items), "lead_days") == {"W": 7}


def test_a_line_may_name_its_components_bill(read):
    bom = f"{ERPNEXT_BILL},BOM No (Items)|B1,A,1,1,S,1,S2|S1,S,1,1,W,1,|S2,S,1,0,W,5,"
    plant = read(bom=table(bom))
    assert (bill(plant)["S>W"], remarks(plant)) == (5, [])
    plant = read(bom=table(f"{bom}|B2,B,1,1,S,1,S1"))
    [warning] = remarks(plant)
    assert bill(plant)["S>W"] == 1 and 'names "S2", but "S" is planned by "S1"' in warning


@pytest.mark.parametrize(
    ("tables", "lots", "warnings"),
    [
        ({}, 1, 1),
        ({"settings": "[input]\nodoo_version = 18"}, 1, 0),
        ({"settings": "[input]\nodoo_version = 18.3"}, 50, 0),
        ({"machines": table("Work Center,Capacity|M1,8")}, 8, 0),
    ],
)
def test_what_a_duration_is_for_goes_by_the_version(read, tables, lots, warnings):
    plant = read(items=table(ODOO_ITEMS), bom=BAKED, **tables)
    [own] = plant.routings.to_dict("records")
    assert (own["step"], own["minutes_per_lot"], own.get("lots_per_cycle", 1)) == ("Bake", 60, lots)
    assert ["odoo_version" in warning for warning in remarks(plant)] == [True] * warnings


def test_a_kit_has_no_stock_of_its_own(read):
    plant = read(items=table(ODOO_ITEMS), bom=table(f"{ODOO_BILL}|[A] Door,1,Kit,[W] Lead,1"))
    assert column(plant, "on_hand") == {"A": 0, "W": 10}


def test_a_bill_holds_for_each_variant_that_has_none_of_its_own(read):
    plant = read(
        items=table(f"{ODOO_ITEMS}|R,Chair,9,4,0|G,Chair (Green),9,4,0|B,Chair,9,4,0"),
        bom=table(
            "Product,Product Variant,BoM Lines/Component,BoM Lines/Quantity|"
            "Chair,,[W] Lead,1|Chair,[B] Chair,[W] Lead,3"
        ),
        routings=table("Operation,Work Center,Bill of Material,Duration|Glue,M1,Chair,2"),
    )
    assert bill(plant) == {"R>W": 1, "G>W": 1, "B>W": 3}
    assert {item for item, *_ in steps(plant)} == {"R", "G", "B"}


def test_a_purchase_that_was_closed_short_brings_nothing(read):
    receipts = (
        "Order Reference,Receipt Status,Expected Arrival,Order Lines/Product,Order Lines/Quantity,"
        "Order Lines/Received Qty|P1,Fully Received,2026-03-05,W,10,4|"
        "P2,Partially Received,2026-03-06,W,10,3"
    )
    assert arrivals(read(receipts=table(receipts))) == [("W", 6, 7)]


def test_a_purchased_item_is_not_made_by_its_bill(read):
    items = f"{CENTRAL_ITEMS},Replenishment System|A,PCS,25,15,B1,Purchase|W,PCS,0,1,,Purchase"
    plant = read(items=table(items), bom=table("Production BOM No.,No.,Quantity per|B1,W,1"))
    assert (bill(plant), remarks(plant)) == ({}, [])


def test_a_formula_multiplies_the_quantity(read):
    bom = "Production BOM No.,No.,Quantity per,Calculation Formula,Length,Width"
    plant = read(items=CENTRAL_PLANT, bom=table(f"{bom}|B1,W,2,Length * Width,1.5,0.5|B1,W,1,,9,9"))
    assert (bill(plant), remarks(plant)) == ({"A>W": Fraction(5, 2)}, [])


def test_the_certified_version_that_started_last_counts(read):
    bom = "Production BOM No.,Version Code,Status,Version Starting Date,No.,Quantity per"
    versions = (
        "B1,V9,Certified,2025-01-01,W,9|B1,V2,Certified,2026-01-01,W,2|"
        "B1,V3,New,2026-02-01,W,3|B1,V4,Certified,2026-06-01,W,4"
    )
    assert bill(read(items=CENTRAL_PLANT, bom=table(f"{bom}|{versions}"))) == {"A>W": 2}
    plant = read(items=CENTRAL_PLANT, bom=table(f"{bom}|B1,V3,New,,W,3"))
    assert 'no line of "B1" is in force' in remarks(plant)[-1]


def test_efficiency_stretches_a_setup_too(read):
    plant = read(
        machines=table("No.,Name,Efficiency|M1,Lathe,80"),
        routings=table("item,step,machine,minutes_per_lot,setup_minutes|W,1,M1,4,20"),
    )
    assert rows(plant.routings, "minutes_per_lot", "setup_minutes") == [(5, 25)]


def test_a_quantity_in_the_base_unit_is_not_converted_again(read):
    plant = read(
        items=table("item,margin,unit|A,10,|W,,kg|S,,"),
        bom=table(
            "Explosion level,Component number,Comp. Qty (BUn),Base Unit of Measure,Component unit,"
            "Bulk Material|.1,W,0.5,KG,G,|.1,S,1,PC,PC,X"
        ),
    )
    assert bill(plant) == {"A>W": Fraction(1, 2)}


def test_a_changeover_may_name_a_column_of_an_export(read):
    plant = read(
        items=table(f"{ERPNEXT_ITEMS},Item Group|A,Nos,25,15,dark|W,Nos,0,1,light"),
        routings=table("item,step,machine,minutes_per_lot|W,1,M1,1"),
        changeovers=table("machine,attribute,from,to,minutes|M1,Item Group,dark,light,9"),
    )
    assert rows(plant.item_attributes, "item", "value") == [("A", "dark"), ("W", "light")]


def test_odoo_leaves_a_no_blank(read):
    items = "Internal Reference,Sales Price,Cost,Track Inventory|A,25,15,True|W,0,1,"
    assert column(read(items=table(items)), "lead_days") == {"W": 0}


@pytest.mark.parametrize(
    "items",
    [
        "Internal Reference,Sales Price,Cost,Quantity On Hand,type|A,25,15,0,|W,0,1,-4,Consumable",
        "default_code,list_price,standard_price,type|A,25,15,product|W,0,1,consu",
        f"{CENTRAL_ITEMS},Type,Lead Time Calculation|A,PCS,25,15,,,|W,PCS,0,1,,Non-Inventory,2W",
    ],
)
def test_a_type_may_say_that_no_stock_is_kept(read, items):
    plant = read(items=table(items))
    assert (column(plant, "lead_days"), remarks(plant)) == ({"W": 0}, [])


def test_all_goods_are_consu_from_odoo_18(read):
    items = "default_code,list_price,standard_price,type|A,25,15,consu|W,0,1,consu"
    assert column(read(items=table(items)), "lead_days") == {}


def test_a_bundle_ships_from_its_contents(read):
    plant = read(bom=table("ID,Parent Item,Item (Items),Qty (Items)|A,A,W,2|,,S,1"))
    assert bill(plant) == {"A>W": 2, "A>S": 1}


def test_a_kits_stock_is_left_out_of_a_stock_export_and_doubted_in_plain_items(read):
    bom = table(f"{ODOO_BILL}|[A] Door,1,Kit,[W] Lead,1")
    plant = read(items=table("item,margin,on_hand|A,10,4|W,,4"), bom=bom)
    assert 'row 2: the stock of "A" counts besides' in remarks(plant)[0]
    stock = table("Product,Location,Quantity|A,WH/Stock,4|W,WH/Stock,4")
    plant = read(items=table(ODOO_ITEMS), bom=bom, stock=stock)
    assert column(plant, "on_hand") == {"A": 0, "W": 4}


def test_an_item_may_name_its_default_bill(read):
    plant = read(
        items=table(f"{ERPNEXT_ITEMS},Default BOM|A,Nos,25,15,B2|W,Nos,0,1,"),
        bom=table("ID,Item,Item Code (Items),Qty (Items)|B1,A,W,1|B2,A,W,2"),
    )
    assert (bill(plant), remarks(plant)) == ({"A>W": 2}, [])


@pytest.mark.parametrize(
    "stock",
    [
        "Item Code,Warehouse,Actual Qty,Is Rejected Warehouse|W,Stores,5,0|W,QC,3,1",
        "Product,Location,Quantity,Removal Date|W,WH,5,2027-01-01|W,WH,3,2026-01-01",
        "Product,Location,Quantity,Location/Is a Scrap Location?|W,WH,5,|W,WH/Bin,3,True",
    ],
)
def test_stock_that_the_erp_sets_aside_is_not_there(read, stock):
    assert column(read(stock=table(stock)), "on_hand")["W"] == 5


@pytest.mark.parametrize(("product", "lots"), [("", 8), ("[A] Door", 8), ("[W] Lead", 50)])
def test_a_cycles_size_may_be_for_one_product(read, product, lots):
    machines = f"Work Center,Product Capacities/Product,Product Capacities/Capacity|M1,{product},8"
    plant = read(
        items=table(ODOO_ITEMS),
        bom=BAKED,
        machines=table(machines),
        settings="[input]\nodoo_version = 19",
    )
    assert rows(plant.routings, "minutes_per_lot", "lots_per_cycle") == [(60, lots)]


def test_a_bill_may_be_for_another_unit_than_its_items(read):
    bom = "Production BOM No.,Header Unit of Measure Code,No.,Quantity per|B1,DOZEN,W,24"
    assert bill(read(items=CENTRAL_PLANT, bom=table(bom))) == {"A>W": 2}


@pytest.mark.parametrize(("days", "lines"), [("", {"A>W": 1}), ("9", {"A>W": 1, "A>S": 1})])
def test_a_non_stock_line_limits_only_by_its_lead_time(read, days, lines):
    plant = read(
        items=table(f"item,margin,lead_days|A,10,|W,,|S,,{days}"),
        bom=table("Explosion level,Component number,Comp. Qty (CUn),ICt|.1,W,1,L|.1,S,1,N"),
    )
    assert bill(plant) == lines
