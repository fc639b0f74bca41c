from importlib.resources import files
from typing import get_args

import pytest

from pmd.ingest.sheets.columns import kinds_of
from pmd.ingest.sheets.headers import HeaderFinder
from pmd.ingest.vocabulary.glossary import glossary
from pmd.ingest.vocabulary.words import data
from pmd.schemas.tables import TABLES
from pmd.settings.input import TableName

# By table and fate. Each header is tried beside the table's names.
HEADERS = {
    "bom": {
        "quantity": "Qty per Unit; Component Qty; Required Quantity; Menge; Usage; QtyPerAssembly",
        "per": "Base Qty; Output Quantity; BOM Quantity; Batch Size; Basismenge; Parent Qty",
        "scrap": "Scrap (%); Component scrap %; Wastage %; Attrition; ScrapPct; Ausschuss; 损耗率%",
        "scrap_rate": "Scrap Factor; Loss rate; 损耗率",
        "yield": "Yield %; Component Yield; Yield factor",
        "unit": "UoM; Unit of Measure; U/M; Component unit; Unit of Measure Code; 单位",
        "valid_from": "Effective From; Start Date; Valid-from date; Gültig ab; Effective Date",
        "valid_to": "Valid Until; End Date; Effective To; Expiry Date; Gültig bis; Obsolete date",
        "active": "Is Active; Enabled; BOM Status",
        "inactive": "Disabled; Obsolete; Deletion Flag",
        "version": "Revision; BOM Version; Alternative BOM",
        "harmless": "Description; Component Name; Created On; Pos.; Line No.; Ref Designator; "
        "Unit Cost; Supplier; Component Rev; Total Qty; Item Group; Scrap note; Weight (kg)",
        "refused": "Fixed Qty; Fixed scrap; Substitute; Alt. Item Group; Optional; By-product",
        "unknown": "Supplier priority; Faktor X; Scrap cost share; Quantity 2",
    },
    "routings": {
        "minutes_per_piece": "Minutes per Unit; min/pc; Run time per piece (min); Stückzeit (min)",
        "hours_per_piece": "Hours/Unit; Run hrs per each",
        "seconds_per_piece": "sec/part; Seconds per piece",
        "hours_per_lot": "Batch time (h); Hours per batch",
        "pieces_per_hour": "Units per Hour; pcs/hr; UPH; Output per hour",
        "run_seconds": "Cycle Time (s)",
        "run_minutes": "Duration (minutes); Operation time in mins",
        "run_time": "Run Time; Duration; Machine Time",
        "setup_minutes": "Setup (min); Changeover minutes; Set-up Time in Mins; Rüstzeit (min)",
        "setup_time": "Setup Time; Changeover",
        "cleanup_hours": "Teardown hours",
        "time_unit": "Time Unit; Unit of time; Zeiteinheit; Run Time UoM",
        "setup_time_unit": "Setup Time Unit",
        "sequence": "Seq; Op Seq; Sequence No.",
        "harmless": "Operation Description; Hour Rate; Work Center Name; Tool; Modified By",
        "refused": "Scrap %; Cavities; Queue time; Subcontracted; No. of machines",
        "unknown": "Labour minutes; minutes_per_kg",
    },
    "items": {
        "supplier": "Default Supplier",
        "on_hand": "Qty on Hand; Current Stock; Actual Qty; Stock Balance; Bestand; QOH",
        "margin": "Unit margin (EUR); Contribution; Gross profit per unit",
        "price": "List Price; Selling price; Price per unit",
        "cost": "Std Cost; Variable cost per unit; Valuation Rate",
        "price_unit": "Price Unit",
        "lead_days": "Lead Time (days); Lead time; Wiederbeschaffungszeit",
        "lead_weeks": "Lead time (weeks)",
        "holding_cost": "Carrying cost per day",
        "location": "Warehouse; Storage Location; Bin",
        "blocked": "Blocked Stock; Quarantine Qty; In Quality Insp.",
        "harmless": "Item Name; Category; Barcode; Stock Value; Reserved Qty; Reorder Point; "
        "Last Updated; HS Code; Purchase UOM; Image",
        "type": "Item Type",
        "stocked": "Maintain Stock; Track Inventory",
        "safety_stock": "Safety Stock; Minimum Stock Level",
        "min_purchase": "Minimum Order Qty; MOQ",
        "purchase_multiple": "Order Multiple",
        "lead_workdays": "Lead time (working days)",
        "refused": "Margin %; Holding cost per year; Lead time (hours); Currency",
    },
    "capacity": {
        "hours": "Hours per Day; Available hrs; Capacity (h); Stunden",
        "efficiency": "OEE %; Efficiency factor; Availability %; Nutzungsgrad",
        "downtime_minutes": "Planned downtime (min); Maintenance minutes; Break mins",
        "shifts": "Shifts; No. of shifts",
        "harmless": "Machine Name; Reason; Comment; Department",
        "start": "Start time",
        "refused": "Overtime hours; Booked minutes; Utilization %",
        "unknown": "Hours per week",
    },
    "stock": {
        "quantity": "On Hand; Actual Qty; Unrestricted; Qty in stock",
        "harmless": "Description; Reserved Quantity; Valuation Rate; Serial No",
        "expires": "Expiry Date; Best before",
        "refused": "Snapshot date",
    },
    "receipts": {
        "supplier": "Vendor",
        "date": "ETA; Expected Receipt Date; Due Date; Required By; Liefertermin",
        "open_quantity": "Outstanding Qty; Pending Quantity",
        "harmless": "Order Date; Unit Price; Buyer",
    },
}
NAMES = {
    "bom": ["parent", "component"],
    "routings": ["item", "step", "machine"],
    "capacity": ["machine"],
}


def fate(table, header):
    names = NAMES.get(table, ["item"])
    layout = HeaderFinder(table, {}, has_items=True).layout([*names, header])
    columns = {at: column for column, at in layout.positions.items()} | layout.rivals
    if len(names) in columns:
        return columns[len(names)]
    if glossary(table).unsupported(header):
        return "refused"
    return "harmless" if glossary(table).is_harmless(header) else "unknown"


@pytest.mark.parametrize("table", HEADERS)
def test_headers_are_matched_by_meaning(table):
    expected = {
        header: name for name, text in HEADERS[table].items() for header in text.split("; ")
    }
    assert {header: fate(table, header) for header in expected} == expected


def test_the_vocabulary_names_only_columns_that_exist():
    assert set(get_args(TableName)) == set(TABLES)
    columns = {column for table in TABLES for column in kinds_of(table)}
    for file in (files("pmd.ingest.vocabulary") / "tables").iterdir():
        entries = data(f"tables/{file.name.removesuffix('.toml')}")
        named = {
            name for part in ("headers", "meanings", "preferred") for name in entries.get(part, ())
        }
        assert named <= columns, file.name
