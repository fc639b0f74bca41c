"""What a pin does to the work around it."""

from datetime import datetime

from pmd.planning.pipeline import PlanRequest, run_direct
from tests.plants import write_plant
from tests.web.conftest import SHOP


def test_work_goes_ahead_of_an_operation_that_is_pinned_later_with_no_search(tmp_path):
    folder = write_plant(tmp_path, "2026-03-02", **SHOP)
    first = run_direct(PlanRequest(folder)).run.result.operations.query("item == 'A'").iloc[0]
    pin = f"work_order,step,starts_at\n{first['work_order']},1,2026-03-04 06:00\n"
    (folder / "pins.csv").write_text(pin)
    result = run_direct(PlanRequest(folder, overrides={"solver": {"time_limit": 1e-6}})).run.result
    assert list(result.operations.query("item == 'B'")["ends_at"]) == [datetime(2026, 3, 2, 14)]
