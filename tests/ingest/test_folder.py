import subprocess
import sys
from datetime import date

import pytest

from pmd.domain.errors import InputError, MissingInputError
from pmd.ingest import input_files, load_plant, order_days
from tests.ingest.views import HEADER, ORDERS, lines
from tests.plants import BY_HAND, DAY, write_plant


def test_only_strange_files_get_a_warning(load):
    quiet = ["~$bom.xlsx", "orders/2026-03-02_a.csv.part", "orders/x.tmp", ".pmd/x", "README.md"]
    quiet += ["plans.duckdb", "plans.duckdb.wal", "reports/a.html", "scenarios-1.toml"]
    quiet += ["orders/2026-03-01.csv", "capacity/2026-03-09.xls"]
    strange = ["material.csv", "orders/rush.csv", "orders/2026-03-02_a.xls", "release/a.csv"]
    plant = load(dict.fromkeys(quiet + strange, "x"))
    warned = {issue.file: issue.message for issue in plant.issues}
    assert warned.keys() == {*strange[:3], "release"}
    assert 'did you mean "materials.csv"' in warned["material.csv"]


def test_names_may_be_in_capitals(load):
    assert len(lines(load({"Products.CSV": BY_HAND["products"]}, products=None))) == 2


def test_two_files_for_one_table_are_refused(faults):
    [fault] = faults({"orders/2026-03-02.xlsx": f"{HEADER}\n"})
    assert ORDERS in fault.message


def test_files_are_listed_in_the_order_of_reading(tmp_path):
    write_plant(tmp_path, settings="not toml")
    stems = ["", " (2)", " (10)", "_1030", "_1030 (1)", "_1400"]
    amendments = [tmp_path / "orders" / f"{DAY}{stem}.csv" for stem in stems]
    for path in [*amendments, tmp_path / "orders" / "2026-02-27.xlsx"]:
        path.touch()
    files = input_files(tmp_path, DAY)
    assert [path for path in files if path.parent.name == "orders"] == amendments
    assert tmp_path / "pmd.toml" in files
    assert order_days(tmp_path) == [date(2026, 2, 27), DAY]


def test_another_days_file_is_never_used(tmp_path):
    write_plant(tmp_path)
    write_plant(tmp_path, date(2026, 3, 3), capacity=None, parts="part,lot_size\nW,0\n")
    with pytest.raises(MissingInputError) as refusal:
        load_plant(tmp_path)
    assert [issue.file for issue in refusal.value.issues] == [
        "capacity/2026-03-03.csv",
        "parts.csv",
    ]


def test_an_amendment_is_no_order_book(load):
    with pytest.raises(MissingInputError, match="amends 2026-03-02"):
        load({"orders/2026-03-02_rush.csv": f"{HEADER}\nSO1,A,1\n"}, orders=None)


def test_a_folder_without_orders_and_no_folder(tmp_path):
    with pytest.raises(MissingInputError, match="no orders file"):
        load_plant(tmp_path)
    with pytest.raises(InputError, match="no such folder"):
        load_plant(tmp_path / "elsewhere")


def test_listing_does_not_load_pandas():
    code = "import sys; from pmd.ingest import input_files; sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_run_of_several_days_reads_their_capacity_and_its_own_stock(tmp_path):
    read = ["calendar.csv", "capacity/2026-03-03_a.csv", "items.csv", "stock/2026-03-02.csv"]
    for name in [*read, "capacity/2026-03-04.csv", "stock.csv", "stock/2026-03-03.csv"]:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    assert sorted(input_files(tmp_path, DAY, days=2)) == [tmp_path / name for name in read]
