import shutil

import openpyxl
import pytest

from pmd.report.summary import summarize
from pmd.schemas.outputs import empty_table
from pmd.store.format import PLAN_TABLES
from tests.plants import write_plant
from tests.report.databases import database_of, rush_run, with_tables
from tests.store.horizon_runs import horizon_run
from tests.store.runs import NEXT_DAY, make_run


@pytest.fixture(scope="module")
def planned(tmp_path_factory):
    folder = write_plant(tmp_path_factory.mktemp("planned"))
    database_of(folder, make_run(), rush_run("trial", trigger="whatif"))
    return folder


@pytest.fixture
def plant(planned, tmp_path):
    return shutil.copytree(planned, tmp_path / "plant")


def assert_refused(completed, words):
    assert (completed.status, completed.stdout) == (1, "")
    [line] = completed.stderr.splitlines()
    assert words in line


def files_of(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_default_is_the_days_page_which_a_whatif_never_replaces(pmd, plant):
    day, trial = plant / "reports/2026-03-02.html", plant / "reports/2026-03-02_trial.html"
    assert pmd("report", plant) == (0, f"Wrote {day}\n", "")
    assert (
        pmd("report", "--db", plant / "plans.duckdb", "--run", "tri").stdout == f"Wrote {trial}\n"
    )
    assert sorted((plant / "reports").iterdir()) == [day, trial]
    assert "<title>Production plan for" in day.read_text("utf-8")
    assert "<title>What-if for" in trial.read_text("utf-8")


@pytest.mark.parametrize(
    ("tables", "says"),
    [
        ({"orders": "order_id,product,quantity\n"}, "There are no open order lines."),
        ({"capacity": "machine,minutes\nM1,0\n"}, "No machine has lots to run."),
        ({"capacity": "machine,minutes\nM1,99\n"}, "No order line is short or late."),
    ],
)
def test_a_real_plan_is_reported(pmd, tmp_path, tables, says):
    write_plant(tmp_path, **tables)
    assert pmd("plan", tmp_path, "--direct", "--solver", "exact").status == 0
    for name in ("report.html", "report.xlsx"):
        assert pmd("report", tmp_path, "--out", tmp_path / name).status == 0
    page = (tmp_path / "report.html").read_text("utf-8")
    assert says in page
    assert "A trend needs plans for at least two days." in page
    assert "Materials" not in openpyxl.load_workbook(tmp_path / "report.xlsx").sheetnames


def test_a_horizon_with_nothing_in_it_is_reported(pmd, tmp_path):
    run = with_tables(horizon_run(), **{name: empty_table(name) for name in PLAN_TABLES})
    assert summarize(run.result).tables == []
    database_of(tmp_path, run)
    assert pmd("report", tmp_path).status == 0
    assert "no open order lines" in (tmp_path / "reports/2026-03-02.html").read_text("utf-8")


def test_a_date_takes_that_days_final_plan(pmd, plant):
    database_of(plant, make_run("next", day=NEXT_DAY))
    out = plant / "old.xlsx"
    assert pmd("report", plant, "--date", "2026-03-02", "--out", out).status == 0
    assert openpyxl.load_workbook(out)["Summary"]["A2"].value.endswith("run first")
    assert_refused(pmd("report", plant, "--date", "2026-03-01"), "No plan starts on 2026-03-01")
    assert_refused(pmd("report", plant, "--date", "2026-03-02", "--run", "next"), "not both")


def test_an_unknown_run_or_an_unusable_database_gets_one_line(pmd, plant):
    out = plant / "report.html"
    (plant / "empty.duckdb").touch()
    assert_refused(pmd("report", plant, "--run", "it's"), "There is no run")
    assert_refused(pmd("report", "--db", plant / "none.duckdb", "--out", out), "does not exist")
    assert_refused(pmd("report", "--db", plant / "empty.duckdb", "--out", out), "holds no plans")
    assert_refused(pmd("report", "--db", plant / "bom.csv", "--out", out), "not a DuckDB database")
    assert_refused(pmd("report"), "Name the plant folder")
    assert not out.exists()
    assert not (plant / "reports").exists()


@pytest.mark.parametrize(
    ("out", "words"),
    [
        ("report.pdf", "end its name in .html or .xlsx"),
        ("plans.duckdb", "end its name in .html or .xlsx"),
        ("orders", "is a folder"),
        ("bom.csv/report.xlsx", "Cannot write"),
        ("products.xlsx", "reads a plant's input"),
        ("receipts.xlsx", "reads a plant's input"),
        ("orders/2026-03-02_report.xlsx", "reads a plant's input"),
        ("released/2026-03-02.xlsx", "reads a plant's input"),
        ("link-to-database.html", "is the database"),
        ("link-to-input.html", "reads a plant's input"),
        ("export.xlsx", "is not a pmd report"),
    ],
)
def test_a_wrong_destination_is_refused_and_nothing_changes(pmd, plant, out, words):
    (plant / "link-to-database.html").symlink_to("plans.duckdb")
    (plant / "link-to-input.html").symlink_to("bom.csv")
    (plant / "share").mkdir()
    (plant / "released").symlink_to("share")
    openpyxl.Workbook().save(plant / "export.xlsx")
    before = files_of(plant)
    assert_refused(pmd("report", plant, "--out", plant / out), words)
    assert files_of(plant) == before


def test_an_earlier_workbook_is_replaced(pmd, plant):
    out = plant / "new" / "Report.XLSX"
    assert pmd("report", plant, "--out", out).status == 0
    assert pmd("report", plant, "--out", out, "--run", "trial").status == 0
    assert openpyxl.load_workbook(out)["Summary"]["A1"].value.startswith("What-if")
    assert list(out.parent.iterdir()) == [out]
