import os

import openpyxl
import pytest

from pmd.service.watch.watcher import Watcher
from tests.plants import BY_HAND, DAY, write_plant
from tests.service_support import RUSH, Clock

RUSH_FILE = f"orders/{DAY}_rush.csv"


@pytest.fixture
def look(tmp_path):
    """Looks at the plant after so many seconds, with a watcher that has seen it settle."""
    clock = Clock()
    watcher = Watcher(write_plant(tmp_path), settle_seconds=3, clock=clock)

    def look(after=0.0):
        clock.now += after
        return watcher.look([DAY])[DAY]

    look()
    assert look(after=3).settled
    return look


def test_a_new_file_settles_once_it_has_been_left_alone(look, tmp_path):
    (tmp_path / RUSH_FILE).write_text(RUSH)
    assert RUSH_FILE in look().files
    assert not look(after=2).settled
    (tmp_path / RUSH_FILE).write_text(RUSH + "MORE,A,1\n")
    assert not look(after=0.5).settled
    assert not look(after=2).settled
    assert look(after=1).settled


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize(("text", "is_whole"), [(RUSH, True), (RUSH[:-1], False), ("", False)])
def test_half_a_line_is_given_longer(look, tmp_path, text, is_whole, encoding):
    (tmp_path / RUSH_FILE).write_text(text, encoding)
    look()
    assert look(after=11).settled == is_whole
    assert look(after=1).settled


@pytest.mark.parametrize("is_whole", [True, False])
def test_half_a_workbook_is_given_longer(look, tmp_path, is_whole):
    path = tmp_path / f"orders/{DAY}_rush.xlsx"
    openpyxl.Workbook().save(path)
    if not is_whole:
        os.truncate(path, path.stat().st_size // 2)
    look()
    assert look(after=3).settled == is_whole


def test_a_file_that_goes_may_be_about_to_come_back(look, tmp_path):
    before = look()
    (tmp_path / "bom.csv").unlink()
    assert not look().settled
    (tmp_path / "bom.csv").write_text(BY_HAND["bom"])
    look(after=1)
    assert look(after=3) == before


def test_the_same_content_and_temporary_files_change_nothing(look, tmp_path):
    before = look()
    write_plant(tmp_path)
    for name in (f"orders/{DAY}_rush.csv.part", f"orders/~${DAY}.xlsx", "orders/2026-03-03.csv"):
        (tmp_path / name).write_text(RUSH)
    assert look() == before


@pytest.mark.parametrize("name", ["products.csv", "pmd.toml", f"capacity/{DAY}.csv"])
def test_master_data_settings_and_capacity_count(look, tmp_path, name):
    before = look()
    with (tmp_path / name).open("a") as file:
        file.write("\n")
    assert {name for name, _ in before.files.items() ^ look().files.items()} == {name}


def test_an_amendment_does_not_stand_in_for_the_days_file(look, tmp_path):
    assert look().missing == []
    (tmp_path / f"capacity/{DAY}.csv").rename(tmp_path / f"capacity/{DAY}_late.csv")
    assert look().missing == ["capacity"]


def test_an_old_timestamp_does_not_make_a_fresh_copy_settled(tmp_path):
    for path in write_plant(tmp_path).rglob("*.csv"):
        os.utime(path, (0, 0))
    assert not Watcher(tmp_path, settle_seconds=600).look([DAY])[DAY].settled
