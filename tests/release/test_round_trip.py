"""Release, import into a mock of the ERP's tables, export, replan, and release again."""

import csv
import shutil
import sys
from collections import Counter
from pathlib import Path

import pytest

from pmd.cli.app import main
from pmd.domain.errors import InputError
from pmd.ingest import load_plant
from pmd.planning.pipeline import PlanRequest, run_direct
from pmd.release import release_plan, undo_release

FILES = {
    "pmd.toml": "[horizon]\ndays = 7\ntimetable = true\n[solver]\niterations = 2\nthreads = 1\n"
    "[risk]\nruns = 0\n",
    "items.csv": "item,margin,lead_days,on_hand,unit,supplier\n"
    '007,10,,,Nos,\n"=A,1",8,,,Nos,\nplug,,1,20,Nos,Acme\n',
    "bom.csv": 'parent,component,quantity\n007,plug,1\n"=A,1",plug,2\n',
    "routings.csv": "item,step,machine,minutes_per_lot\n"
    '007,Cut,M1,10\n007,Pack,M2,1\n"=A,1",Cut,M1,10\n',
    "calendar.csv": "machine,day,minutes\n*,Mon-Fri,480\n",
    "orders/2026-03-02.csv": "order_id,product,quantity,due\n"
    'SO1,007,10,2026-03-02\nSO2,"=A,1",30,2026-03-03\n',
}
NEEDED = {"007": 10, "=A,1": 30, "plug": 50}


@pytest.fixture
def folder(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    return tmp_path


def plan(folder):
    return run_direct(PlanRequest(folder)).run.result


def rows_of(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def write(path, header, rows):
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([header, *rows])


class Erp:
    """Takes a release's files, names each document itself, and exports as the real one does."""

    def __init__(self, system):
        self.system, self.orders, self.purchases = system, [], []

    def take(self, files):
        orders, purchases = {
            "csv": (
                ("work_order", "item", "quantity"),
                (
                    "reference",
                    "item",
                    "quantity",
                    "needed_on",
                ),
            ),
            "erpnext": (
                ("description", "production_item", "qty"),
                ("items.description", "items.item_code", "items.qty", "items.schedule_date"),
            ),
            "odoo": (
                ("origin", "product_id", "product_qty"),
                (
                    "origin",
                    "order_line/product_id",
                    "order_line/product_qty",
                    "order_line/date_planned",
                ),
            ),
        }[self.system]
        for row in (row for path in files for row in rows_of(path)):
            if set(purchases) <= row.keys():
                origin, *rest = (row[column] for column in purchases)
                self.purchases.append([origin or self.purchases[-1][0], *rest])
            elif row[orders[1]]:
                self.orders.append([row[column] for column in orders])

    def export(self, folder, is_confirmed=True):
        order_header, purchase_header, states = {
            "csv": (
                "work_order,reference,item,quantity,received,status",
                "reference,origin,item,quantity,date,received,status",
                ("open", "open", "draft"),
            ),
            "erpnext": (
                "ID,Item Description,Item To Manufacture,Qty To Manufacture,Manufactured Qty,"
                "Status",
                "ID,Description (Items),Item Code (Items),Quantity (Items),Required By (Items),"
                "Received Qty (Items),Status",
                ("Not Started", "To Receive and Bill", "Draft"),
            ),
            "odoo": (
                "Reference,Source,Product,Quantity To Produce,Quantity Produced,State",
                "Order Reference,Source Document,Order Lines/Product,Order Lines/Quantity,"
                "Order Lines/Expected Arrival,Order Lines/Received Qty,Status",
                ("Confirmed", "Purchase Order", "Draft"),
            ),
        }[self.system]
        for name, header, rows, state in (
            ("work_orders", order_header, self.orders, states[0]),
            ("receipts", purchase_header, self.purchases, states[1]),
        ):
            state = state if is_confirmed else states[2]
            numbered = [[f"{name[0]}{n}", *row, 0, state] for n, row in enumerate(rows)]
            write(folder / f"{name}.csv", header.split(","), numbered)

    def totals(self):
        totals = Counter()
        for _, item, quantity, *_ in (*self.orders, *self.purchases):
            totals[item] += float(quantity)
        return totals


def supply_of(plant):
    totals = Counter()
    for table in (plant.work_orders, plant.receipts):
        for row in table.to_dict("records"):
            totals[row["item"]] += row["quantity"]
    return totals


@pytest.mark.parametrize("system", ["csv", "erpnext", "odoo"])
def test_nothing_is_doubled_or_lost_on_the_way_round(folder, system):
    erp, first = Erp(system), plan(folder)
    erp.take(release_plan(folder, hours=12, format=system).files)
    released = erp.totals()
    assert released
    assert released != NEEDED
    assert not release_plan(folder, hours=12, format=system).files
    assert supply_of(load_plant(folder)) == released
    for is_confirmed in (False, True):
        erp.export(folder, is_confirmed)
        assert supply_of(load_plant(folder)) == released
        again = plan(folder)
        assert again.value == first.value
        assert again.operations["starts_at"].tolist() == first.operations["starts_at"].tolist()
    assert "w0" in again.work_orders["work_order"].tolist()
    erp.take(release_plan(folder, hours=168, format=system).files)
    erp.export(folder)
    assert erp.totals() == supply_of(load_plant(folder)) == NEEDED
    plan(folder)
    assert not release_plan(folder, hours=168, format=system).files
    Erp(system).export(folder)  # It has closed them all, and exports only what is open.
    assert not supply_of(load_plant(folder))


def test_a_purchase_that_is_received_before_the_next_plan_has_come_back(folder):
    plan(folder)
    [purchase] = release_plan(folder, hours=168).release.purchases
    (folder / "receipts.csv").write_text(
        "Order Reference,Source Document,Order Lines/Product,Order Lines/Quantity,"
        f"Order Lines/Received Qty,Status\nP1,{purchase.name},plug,50,50,Purchase Order\n"
    )
    assert load_plant(folder).receipts.empty


def test_work_that_does_not_come_back_gets_a_warning_and_can_be_undone(folder):
    plan(folder)
    name = release_plan(folder, hours=168).release.name
    for day, is_overdue in (("05", False), ("06", True)):
        shutil.copy(folder / "orders/2026-03-02.csv", folder / f"orders/2026-03-{day}.csv")
        plant = load_plant(folder)
        assert any(issue.kind == "release not back" for issue in plant.issues) == is_overdue
        assert supply_of(plant) == NEEDED
    undo_release(folder, name)
    assert not supply_of(load_plant(folder))
    assert release_plan(folder, hours=168).release.name != name
    with pytest.raises(InputError, match="there is no release"):
        undo_release(folder, "../orders")


def test_a_release_that_is_cut_short_is_absent(folder, monkeypatch):
    plan(folder)
    with monkeypatch.context() as patch:
        patch.setattr(Path, "rename", lambda *_: sys.exit())
        with pytest.raises(SystemExit):
            release_plan(folder, hours=168)
    assert not supply_of(load_plant(folder))
    release_plan(folder, hours=168)
    assert supply_of(load_plant(folder)) == NEEDED


def test_a_damaged_record_is_refused_and_not_passed_over(folder):
    plan(folder)
    release_plan(folder).files[0].with_name("release.json").write_text("{")
    with pytest.raises(InputError, match=r"release\.json"):
        load_plant(folder)


def test_a_dry_run_lists_the_work_and_writes_nothing(folder, capsys):
    plan(folder)
    assert main(["release", str(folder), "--dry-run"]) == 0
    assert "PMD-260302-0001" in capsys.readouterr().out
    assert not (folder / "outbox").exists()
    assert main(["release", str(folder), "--format", "sap"]) == 2


def test_erpnext_gets_the_bill_the_company_and_the_operations(folder):
    (folder / "bom.csv").write_text(
        "ID,Company,Item,Quantity,Item Code (Items),Qty (Items)\n"
        "BOM-007-001,Acme Ltd,007,1,plug,1\n"
    )
    plan(folder)
    released = release_plan(folder, hours=168, format="erpnext")
    rows = rows_of(released.files[0])
    at = [row["production_item"] for row in rows].index("007")
    assert (rows[at]["bom_no"], rows[at]["company"]) == ("BOM-007-001", "Acme Ltd")
    assert [row["operations.operation"] for row in rows[at : at + 2]] == ["Cut", "Pack"]
    assert rows[at + 1]["production_item"] == ""
    assert any("bom_no is blank" in warning for warning in released.warnings)


def test_a_work_order_that_counts_on_a_substitute_says_so(folder):
    (folder / "items.csv").write_text('item,margin,on_hand\n007,10,\n"=A,1",8,\nplug,,0\npin,,99\n')
    (folder / "substitutes.csv").write_text("component,substitute\nplug,pin\n")
    plan(folder)
    assert "with pin in place of plug" in release_plan(folder, dry_run=True).warnings[0]
