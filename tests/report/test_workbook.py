from datetime import datetime

import openpyxl
import pytest

from pmd.report import write_report
from tests.report.databases import AWKWARD_NAMES, database_of, renamed, rush_run
from tests.store.horizon_runs import horizon_run
from tests.store.runs import make_run


def workbook_of(folder, *runs, run_id=None):
    write_report(database_of(folder, *runs), folder / "report.xlsx", run_id)
    return openpyxl.load_workbook(folder / "report.xlsx")


@pytest.fixture(scope="module")
def workbook(tmp_path_factory):
    return workbook_of(tmp_path_factory.mktemp("workbook"), make_run())


def test_numbers_are_numbers_and_days_are_days(workbook):
    heading, first, *_ = workbook["Order lines"].values
    assert dict(zip(heading, first, strict=True)) == {
        "Order": "SO1",
        "Line": "1",
        "Product": "A",
        "Customer": "Acme",
        "Due": datetime(2026, 3, 5),
        "Ordered": 10,
        "Planned": 10,
        "Fill rate": 1,
        "Margin": 10,
        "Throughput": 100,
    }
    assert ("Throughput", 120, "30.00 lost on short lines") in workbook["Summary"].values


def test_every_table_has_a_frozen_heading_a_filter_and_room(workbook):
    assert {"Short orders", "Work lists", "Machines", "Days"} < set(workbook.sheetnames)
    for sheet in workbook.worksheets[1:]:
        assert sheet.freeze_panes == "B2"
        assert sheet.auto_filter.ref == sheet.dimensions
    assert workbook["Input notes"].column_dimensions["C"].width > len("This file is not read.")


def test_a_horizon_leads_with_late_orders_and_has_every_days_work(tmp_path):
    many = ", ".join(f"SO{number}" for number in range(10, 20))
    workbook = workbook_of(tmp_path, renamed(horizon_run(), {"SO2": many}))
    assert workbook.sheetnames[:5] == ["Summary", "Late orders", "Promises", "To buy", "Shortages"]
    *_, last_run = workbook["Work lists"].values
    assert (*last_run[:4], last_run[-1]) == (datetime(2026, 3, 4), "M1", 2, "V", many)


def test_names_stay_text(tmp_path):
    workbook = workbook_of(tmp_path, renamed(make_run(), AWKWARD_NAMES))
    cells = [cell for sheet in workbook.worksheets[1:] for row in sheet.rows for cell in row]
    assert set(AWKWARD_NAMES.values()) <= {cell.value for cell in cells if cell.data_type == "s"}
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]


def test_a_whatif_is_marked_on_every_sheet(tmp_path):
    trial = rush_run("trial", trigger="whatif", cause="=overtime")
    workbook = workbook_of(tmp_path, make_run(), trial, run_id="trial")
    assert workbook["Summary"]["A3"].value.startswith("What-if: =overtime.")
    assert {sheet.oddHeader.center.text for sheet in workbook} == {"What-if: not for production"}
    assert workbook["Changed orders"].max_row == 3
