import re
import tomllib
from datetime import date, timedelta

import pytest

from pmd import load, solve
from pmd.data.dated_demo import dated_demo_files
from pmd.ingest import order_days
from pmd.settings import Settings


@pytest.fixture
def demo(pmd, tmp_path):
    assert pmd("init", tmp_path / "demo").status == 0
    return tmp_path / "demo"


def test_the_demo_has_five_clean_days_of_the_papers_larger_size(demo):
    plants = [load(demo, day) for day in order_days(demo)]
    assert len(plants) == 5
    for plant in plants:
        assert (len(plant.parts), len(plant.capacity), len(plant.products)) == (20, 6, 10)
        assert not [issue for issue in plant.issues if issue.severity != "info"]


def test_the_demo_is_short_of_both_machines_and_a_material(demo):
    result = solve(load(demo), solver="swarm", iterations=3)
    assert set(result.plan_orders["limited_by"].dropna()) == {"machine", "material"}


def test_the_papers_swarm_can_plan_the_demo(demo):
    assert solve(load(demo), solver="paper", policy="throughput", iterations=3).throughput > 0


def test_each_setting_that_the_demo_suggests_is_valid(demo):
    suggested = re.sub(r"(?m)^# (\w+ = )", r"\1", (demo / "pmd.toml").read_text())
    assert Settings.model_validate(tomllib.loads(suggested)).input.date_order == "day-first"


def test_init_can_be_repeated_but_never_overwrites(pmd, demo):
    assert pmd("init", demo).status == 0
    (demo / "products.csv").write_text("mine")
    status, _, stderr = pmd("init", demo)
    assert status == 1 and "not empty" in stderr
    assert (demo / "products.csv").read_text() == "mine"


def test_init_does_not_mix_the_demo_into_another_plant(pmd, tmp_path):
    (tmp_path / "products.xlsx").touch()
    assert pmd("init", tmp_path).status == 1
    assert [path.name for path in tmp_path.iterdir()] == ["products.xlsx"]


def test_the_demo_of_weeks_starts_today(pmd, tmp_path):
    assert pmd("init", tmp_path, "--weeks", 2).status == 0
    plant = load(tmp_path)
    assert (plant.day, plant.days) == (date.today(), 14)


def load_dated_demo(folder, today, weeks):
    (folder / "orders").mkdir()
    for name, content in dated_demo_files(today, weeks).items():
        (folder / name).write_bytes(content)
    return load(folder)


def test_the_demo_of_weeks_is_mostly_on_time_and_late_for_three_reasons(tmp_path):
    promises = solve(load_dated_demo(tmp_path, date(2026, 12, 21), 2), iterations=6).promises
    assert (promises["status"] == "on time").mean() > 0.5
    assert "battery-cable" in set(promises["limit_name"])
    # The first looms wait for their connectors, though a plan may leave a machine full as well.
    assert promises[promises["product"] == "sensor-loom"]["days_late"].iloc[0] >= 2
    assert "machine" in set(promises["limited_by"])


@pytest.mark.parametrize("weekday", range(7))
def test_the_demo_of_weeks_is_clean_whichever_day_it_starts(tmp_path, weekday):
    today, weeks = date(2026, 12, 28) + timedelta(weekday), 1 + weekday % 3
    plant = load_dated_demo(tmp_path, today, weeks)
    assert (plant.day, plant.days, plant.issues) == (today, 7 * weeks, ())
    assert plant.orders["due"].dt.day_of_week.max() < 5


@pytest.mark.parametrize("kind", ["jobshop", "changeovers"])
def test_the_demos_on_the_clock_are_clean(pmd, tmp_path, kind):
    assert pmd("init", tmp_path, "--plant", kind).status == 0
    plant = load(tmp_path)
    assert (plant.day, plant.days, plant.timetable, plant.issues) == (date.today(), 14, True, ())
    assert len(plant.needs) and plant.changeovers.empty == (kind == "jobshop")
