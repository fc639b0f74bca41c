from importlib.util import find_spec

import numpy as np
import pytest

from benchmarks.horizon import main
from benchmarks.horizon.peers import referee
from benchmarks.horizon.runs import Run
from benchmarks.horizon.tables import render
from benchmarks.quality.peers import Effort
from benchmarks.workers import newest_runs
from pmd.model import Plan
from pmd.translate import translate
from tests.plants import make_plant

FILES = {
    "items.csv": "item,margin,on_hand,lot_size,lead_days,holding_cost\n"
    "A,10,1,1,0,0.1\nB,7,0,1,0,\nW,,2,4,1,0.05\nR,,9,1,2,\n",
    "bom.csv": "parent,component,quantity\nA,W,2\nB,W,1\nW,R,1.5\n",
    "routings.csv": "item,step,machine,minutes_per_lot,setup_minutes,setup_cost\n"
    "A,1,M1,1,2,1\nB,1,M1,1,1,0\nW,1,M1,3,0,0\nW,1,M2,4,1,2\n",
    "calendar.csv": "machine,day,minutes\n*,Mon-Fri,9\n",
    "receipts.csv": "item,date,quantity\nR,2026-03-03,6\n",
    "orders/2026-03-02.csv": "order_id,product,quantity,min_quantity,due\n"
    "S1,A,7,4,2026-03-02\nS2,B,9,,2026-03-03\nS3,A,5,,2026-03-05\n",
    "pmd.toml": "[horizon]\ndays = 4\n",
}


def test_the_general_solvers_prove_pmds_optimum_and_the_heuristics_stay_below(tmp_path):
    for name, text in FILES.items():
        (tmp_path / "tiny" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "tiny" / name).write_text(text)
    provers = ["exact", "highs", *["scip"] * bool(find_spec("pyscipopt"))]
    results = tmp_path / "runs.jsonl"
    options = ["--side-by-side", "--results", str(results), "--contenders", *provers]
    main([f"{tmp_path / 'tiny'}=60", *options, "greedy", "relax-and-fix"])

    runs = {run["contender"]: Run(**run) for run in newest_runs(results)}
    best = runs["exact"].value
    for name in provers:
        assert (runs[name].value, runs[name].bound) == pytest.approx((best, best))
    for name in "greedy", "relax-and-fix":
        assert 0.6 * best < runs[name].value <= best + 1e-9
    assert not any(run.rejected or run.failure for run in runs.values())


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_peer_is_cut_off_at_its_limit_and_its_wrong_plans_do_not_count(monkeypatch):
    def cheat(problem, effort, found):
        def solve():
            nothing = Plan.empty(problem)
            found(nothing)
            found(Plan(nothing.builds, nothing.lots, np.ones_like(nothing.shipments)))
            referee.time.sleep(60)

        return solve

    monkeypatch.setitem(referee.BUILDERS, "cheat", cheat)
    monkeypatch.setattr(referee, "GRACE_SECONDS", 0)
    problem = translate(make_plant(), "throughput").problem
    _, outcome = referee.referee("cheat", problem, Effort(1, 0, 1))
    assert (outcome["value"], outcome["rejected"]) == (0, 1)
    assert "seconds" not in outcome and "failure" not in outcome


def test_the_tables_show_losses_early_values_and_overruns():
    own = Run("p", "auto", 1, 10, 96, 4, 120, 90, 100, 3, [(1, 50), (3, 90)], seconds=10.5)
    text = render([own, Run("p", "greedy", 1, 10, value=95), Run("p", "scip", 1, 10)], [2, 15])
    assert "| p | 10 s | 90 | 95 | no plan |" in text
    assert "| p | 10 s | pmd auto | 90 | 96 | 100 | 10.00% | 30 | 20 | 33.3% |" in text
    assert "| p | 10 s | pmd auto | 50 |  |" in text
    assert "| p | 10 s | pmd auto | +5.0% |" in text
    assert "| p | pmd auto, 10 s | Greedy, 10 s | 5.00 |" in text
    assert "| p | pmd auto, 10 s | the target | 6.00 |" in text
