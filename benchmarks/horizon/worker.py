"""The process in which one contender plans one plant. It logs each run as a line of JSON."""

import json
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from benchmarks.horizon.peers.referee import referee
from benchmarks.horizon.runs import PEERS, Job
from benchmarks.plants import make
from benchmarks.quality.peers import Effort
from pmd.ingest import load_plant
from pmd.model import Plan, Problem
from pmd.planning import pipeline
from pmd.planning.solving import solution_of
from pmd.solvers.horizon.mip.annealing import annealer
from pmd.translate import translate
from pmd.translate.anchor import plan_from


def work(job: Job, log: Path, scratch: Path) -> None:
    if job.contender not in PEERS:
        # Compiled code is loaded off the clock, as a peer's library is.
        annealer.warm_up()
        make("cell", 0, scratch / "cell")
        _run_pmd(Job(str(scratch / "cell"), job.contender, 0.2, [], job.threads), 0, scratch)
    for seed in job.seeds:
        outcome = _run_peer(job, seed) if job.contender in PEERS else _run_pmd(job, seed, scratch)
        with log.open("a", encoding="utf-8") as file:
            file.write(json.dumps({"seed": seed, **outcome}) + "\n")


def _run_peer(job: Job, seed: int) -> dict[str, Any]:
    problem = translate(load_plant(Path(job.folder)), "throughput").problem
    best, outcome = referee(job.contender, problem, Effort(job.limit, seed, job.threads))
    return outcome | _service(problem, best or Plan.empty(problem))


def _run_pmd(job: Job, seed: int, scratch: Path) -> dict[str, Any]:
    """All steps of `pmd plan --direct --fresh`, into a new database."""
    solver = {
        "name": job.contender,
        "time_limit": job.limit,
        "seed": seed,
        "threads": job.threads,
        "policy": "throughput",
    }
    database = scratch / f"{Path(job.folder).name}-{seed}.duckdb"
    request = pipeline.PlanRequest(Path(job.folder), None, database, {"solver": solver}, fresh=True)
    began = time.monotonic()
    validated = pipeline.validate(pipeline.ingest(request))
    translation, settings = pipeline.prepare(request, validated).translation, validated.settings
    solving = time.monotonic()
    solution = solution_of(translation, settings, None, None, None)
    seconds = time.monotonic() - solving
    run = pipeline.verify(request, pipeline.Solved(translation, solution, settings, None))
    pipeline.store(request, run)
    outside = time.monotonic() - began - seconds

    result, horizon = run.result, translate(translation.plant, "throughput")
    incumbents = [(x.seconds, min(x.throughput, result.value)) for x in solution.convergence]
    return _service(horizon.problem, plan_from(horizon, result)) | {
        "value": result.value,
        "bound": result.bound,
        "incumbents": [*incumbents, (seconds, result.value)],
        "seconds": seconds,
        "outside_seconds": outside,
    }


def _service(problem: Problem, schedule: Plan) -> dict[str, Any]:
    lines = np.arange(len(problem.line_item))
    first = schedule.shipments[lines, problem.line_first_day]
    in_time = np.where(problem.line_is_due, first, schedule.units)
    return {
        "lines": len(lines),
        "book": float(problem.line_margin.clip(0) @ problem.line_quantity),
        "on_time": int((in_time == problem.line_quantity).sum()),
    }


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        work(Job(**json.loads(sys.argv[1])), Path(sys.argv[2]), Path(folder))
