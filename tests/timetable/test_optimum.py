import pytest

from pmd.planning.pipeline import PlanRequest, ingest, validate
from pmd.planning.solving import plan_plant
from tests.timetable.oracle import DAYS, best_value, tables_of, tiny_shop
from tests.timetable.shops import write_shop


@pytest.mark.parametrize("seed", range(10))
def test_tiny_shops_get_the_best_value_and_a_bound_that_holds(tmp_path, seed):
    shop = tiny_shop(seed)
    read = validate(ingest(PlanRequest(write_shop(tmp_path, DAYS, **tables_of(*shop)))))
    result = plan_plant(read.plant, read.settings)
    assert result.value == pytest.approx(best_value(*shop))
    assert not any("fault in pmd" in message for message in result.input_issues["message"])
