import json
from dataclasses import replace

from pmd.analysis.jobs.job import LocalRunner, run_job
from pmd.analysis.jobs.loaded_plant import load_request
from pmd.analysis.seeds import plan_best_seed
from pmd.planning.pipeline import PlanRequest
from tests.plants import write_plant
from tests.solutions import day_plan


def test_the_best_seed_is_stored_with_the_tightest_bound(query, tmp_path):
    found = {5: ([9, 5], 33, 131), 6: ([10, 4], 32, 135), 7: ([10, 4], 32, 140)}

    def run(job):
        solution = run_job(job)
        units, lots, bound = found[job.settings.solver.seed]
        plan = day_plan(day.translation, units, [lots])
        return replace(solution, plan=plan, bound=bound, stop_reason="time_limit")

    day = load_request(PlanRequest(write_plant(tmp_path), overrides={"solver": {"seed": 5}}))
    plan_best_seed(day, 3, LocalRunner(run))
    stored = query(tmp_path / "plans.duckdb", "SELECT seed, throughput, bound FROM runs")
    assert stored == [(6, 124, 131)]


def test_pmd_plan_takes_seeds(pmd, tmp_path):
    row = json.loads(pmd("plan", write_plant(tmp_path), "--direct", "--seeds", 2, "--json").stdout)
    assert (row["throughput"], row["seed"], row["trigger"]) == (124, 0, "manual")
