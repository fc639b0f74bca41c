"""`pmd status` on input that is newer than the plan."""

import json
import os
import shutil
import subprocess
import sys
import time
from datetime import timedelta

import pytest

from pmd.planning.pipeline import PlanRequest, run_direct
from pmd.service.config import Service
from pmd.service.state import note_plant_folder, service_lock
from pmd.service.watch.day_records import DayRecord, DayRecords
from pmd.service.watch.watcher import Watcher
from tests.plants import BY_HAND
from tests.service_support import RUSH, TODAY, UNKNOWN_PRODUCT, write_day, write_service

RUSH_FILE, EARLIER_FILE = f"orders/{TODAY}_rush.csv", f"orders/{TODAY}_earlier.csv"
TOMORROW = TODAY + timedelta(days=1)


@pytest.fixture(scope="module")
def planned(tmp_path_factory):
    folder = write_service(tmp_path_factory.mktemp("planned")).folder
    (folder / EARLIER_FILE).write_text(RUSH.replace("RUSH", "EARLIER"))
    run_direct(PlanRequest(folder))
    return folder


@pytest.fixture(params=["by hand", "by a service"])
def folder(request, planned, tmp_path):
    folder = shutil.copytree(planned, tmp_path / "plant")
    if request.param == "by hand":
        (folder / ".pmd").rmdir()
    else:
        record(folder, TODAY, "planned")
    time.sleep(0.02)  # Timestamps are coarse.
    return folder


by_a_service = pytest.mark.parametrize("folder", ["by a service"], indirect=True)


def record(folder, day, status):
    files = Watcher(folder, 1).look([day])[day].files
    DayRecords(folder).write(day, DayRecord(files=files, status=status))


@pytest.fixture
def unplanned(pmd, folder, monkeypatch):
    """The files that `pmd status` names so many seconds from now."""

    def look(after, *place):
        now = time.time() + after
        with monkeypatch.context() as patch:
            patch.setattr("pmd.service.watch.unplanned.time", lambda: now)
            done = pmd("status", *(place or [folder]), "--json")
        report = json.loads(done.stdout)
        assert report["problems"] == ["unplanned_input"] * done.status
        return [name for each in report["unplanned"] for name in each["files"]]

    return look


def test_a_rush_file_fails_the_status_until_it_is_planned(folder, unplanned):
    (folder / RUSH_FILE).write_text(RUSH)
    assert unplanned(after=10) == []
    assert unplanned(after=60) == [RUSH_FILE]
    run_direct(PlanRequest(folder))
    assert unplanned(after=60) == []


def test_a_removed_file_counts_but_not_the_same_data_saved_again(folder, unplanned):
    (folder / "bom.csv").write_text(BY_HAND["bom"].replace(",", ";"))
    assert unplanned(after=60) == []
    (folder / EARLIER_FILE).unlink()
    assert {EARLIER_FILE, "orders/"} & set(unplanned(after=60))


def test_a_broken_pmd_toml_counts(folder, unplanned):
    (folder / "pmd.toml").write_text("[oops\n")
    assert unplanned(after=600) == ["pmd.toml"]


def test_a_new_day_counts_once_its_files_are_all_there(folder, unplanned):
    (folder / f"orders/{TOMORROW}.csv").write_text(RUSH)
    assert unplanned(after=600) == []
    write_day(folder, TOMORROW)
    assert f"orders/{TOMORROW}.csv" in unplanned(after=600)
    assert unplanned(600, folder, "--date", TODAY) == []


@by_a_service
def test_a_running_service_has_its_time_even_for_a_copy_with_an_old_timestamp(folder, unplanned):
    (folder / RUSH_FILE).write_text(RUSH)
    os.utime(folder / RUSH_FILE, (0, 0))
    assert unplanned(after=0) == [RUSH_FILE]
    with service_lock(folder):
        assert unplanned(after=60) == []
        assert unplanned(after=600) == [RUSH_FILE]


@by_a_service
def test_another_days_plan_does_not_hide_a_refusal(folder, unplanned):
    (folder / RUSH_FILE).write_text(UNKNOWN_PRODUCT)
    record(folder, TODAY, "refused")
    assert unplanned(after=60) == [RUSH_FILE]


@by_a_service
def test_the_database_leads_to_its_folder(folder, unplanned, tmp_path):
    (folder / RUSH_FILE).write_text(RUSH)
    assert unplanned(60, "--db", folder / "plans.duckdb") == [RUSH_FILE]
    elsewhere = (folder / "plans.duckdb").rename(tmp_path / "north.duckdb")
    service = Service.load(folder, elsewhere)
    note_plant_folder(service.database, service.folder)
    assert unplanned(60, "--db", elsewhere) == [RUSH_FILE]


def test_a_day_without_a_plan_is_not_ok_and_no_prefect_is_imported(planned):
    script = "import sys, pmd.cli; pmd.cli.main(); print('prefect' in sys.modules)"
    command = [sys.executable, "-c", script, "status", planned, "--date", str(TOMORROW)]
    lines = subprocess.run(command, capture_output=True, text=True).stdout.splitlines()
    assert (lines[0], lines[-1]) == ("Not OK: there is no plan yet.", "False")
