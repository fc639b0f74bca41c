"""An overloaded plant, whose mix comes from a plan by periods."""

import numpy as np
import pytest

from pmd.model.clock import DAY
from pmd.planning.pipeline import PlanRequest, ingest, validate
from pmd.planning.solving import plan_plant, translation_of
from pmd.solvers.timetable import search
from pmd.solvers.timetable.periods import period_edges
from pmd.solvers.timetable.shop import Shop
from tests.timetable.shops import write_shop

PRODUCTS = [{"n": n, "margin": 100 + 50 * (n % 2), "run": 15 + 45 * (n % 2)} for n in range(60)]


def overloaded(folder, horizon=""):
    """Each product is sawn and then built. The dearer half take four times as long."""

    def table(header, *rows):
        return "\n".join([header, *(row.format(**x) for x in PRODUCTS for row in rows)])

    write_shop(
        folder,
        days=3,
        horizon=horizon,
        base={},
        calendar="machine,day,start,end\n*,Mon-Fri,06:00,14:00",
        items=table("item,margin", "P{n},{margin}", "cut{n},"),
        bom=table("parent,component,quantity", "P{n},cut{n},1"),
        routings=table(
            "item,step,machine,minutes_per_lot", "P{n},1,bench,{run}", "cut{n},1,saw,{run}"
        ),
        orders=table("order_id,product,quantity,due", "SO{n},P{n},1,2026-03-04"),
    )
    return validate(ingest(PlanRequest(folder, overrides={"solver": {"iterations": 40}})))


def test_periods_divide_the_open_time_and_end_at_each_midnight(tmp_path):
    read = overloaded(tmp_path)
    shop = Shop(translation_of(read.plant, read.settings, None).problem)
    assert (period_edges(shop, 6) / 3600).tolist() == [0, 10, 24, 34, 48, 58, 72]
    assert np.array_equal(period_edges(shop, 1), np.arange(4) * DAY)


@pytest.mark.parametrize("horizon", ["", 'ship_days = "Wed-Fri"'])
def test_the_mix_takes_what_earns_most_for_its_time(tmp_path, monkeypatch, horizon):
    monkeypatch.setattr(search, "fly", lambda *_: None)
    read = overloaded(tmp_path, horizon)
    result = plan_plant(read.plant, read.settings)
    assert "days" in set(result.convergence["found_by"])
    assert result.promises["planned"][::2].all()
    assert result.promises["planned"][1::2].sum() >= 10
