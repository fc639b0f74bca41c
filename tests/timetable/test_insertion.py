"""New work goes into idle time, so a quote needs no search to find an early day."""

import pmd
from pmd.solvers.timetable import repair, search
from tests.timetable.shops import at, write_shop


def test_a_new_line_takes_the_gap_before_work_that_waits_for_material(tmp_path, monkeypatch):
    """The press is idle until the steel comes on Thursday, and then full to the horizon's end."""
    write_shop(
        tmp_path,
        base={},
        calendar="machine,day,start,end\n*,Mon-Fri,06:00,14:00",
        items="item,margin\nA,100\nB,10\nsteel,",
        bom="parent,component,quantity\nA,steel,1",
        routings="item,step,machine,minutes_per_lot\nA,1,press,480\nB,1,press,60",
        receipts="item,date,quantity\nsteel,2026-03-05,2",
        orders="order_id,product,quantity,due\nSO1,A,2,2026-03-06",
    )
    plant = pmd.load(tmp_path)
    plan = pmd.solve(plant, iterations=2)
    monkeypatch.setattr(search, "fly", lambda *_: None)
    monkeypatch.setattr(search, "dispatched", lambda *given: search.retimed(*given[:3]))
    monkeypatch.setattr(search, "interleaved", lambda draft: draft)
    monkeypatch.setattr(repair, "interleaved", lambda draft: draft)
    assert pmd.quote(plant, "B", 10, plan=plan, iterations=2).complete_on == at(1, 0).date()
