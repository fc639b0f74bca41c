"""One plant, planned by each contender. pmd's timetables pass the verifier first."""

import json
import math
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.workers import REPOSITORY
from pmd.model import Preferences
from pmd.model.by_days import plan_of
from pmd.model.clock import DAY
from pmd.model.timetable import Timetable
from pmd.model.value import value_of
from pmd.planning.pipeline import PlanRequest, ingest, validate
from pmd.planning.solving import result_of, translation_of
from pmd.solvers.request import Request
from pmd.solvers.timetable import search
from pmd.solvers.timetable.drafts import completed
from pmd.solvers.timetable.first_timetable import by_due_date
from pmd.solvers.timetable.loading import warm_up
from pmd.solvers.timetable.particle import InnerSearch
from pmd.solvers.timetable.plain.searches import Annealing
from pmd.solvers.timetable.plain.structure import is_makespan, is_tardiness
from pmd.solvers.timetable.shop import Shop
from pmd.solvers.timetable.stakes import Stakes
from pmd.solvers.timetable.tuning import Tuning


class Run(NamedTuple):
    loss: float
    least_loss: float
    gap: float
    operations: int


class Contest:
    def __init__(self, folder: Path, seconds: float) -> None:
        overrides = {"horizon": {"timetable": True}, "risk": {"runs": 0}}
        read = validate(ingest(PlanRequest(folder, overrides=overrides)))  # type: ignore[arg-type]
        self.seconds, self._settings = seconds, read.settings
        self._translation = translation_of(read.plant, read.settings, None)
        self._problem = self._translation.problem
        self.book = self._problem.book

    def pmd(self, seed: int, *, swarms: bool = True) -> Run:
        limits = {"time_limit": self.seconds, "seed": seed, "threads": 2}
        request = Request(self._problem, self._settings.solver.model_copy(update=limits))
        solution = search.solve(request, Tuning(swarms=swarms))
        result = result_of(self._translation, solution, self._settings)
        book = result.book
        return Run(book - result.value, book - result.bound, result.gap, len(result.operations))

    def by_due_date(self) -> float:
        problem = self._problem
        return problem.book - value_of(problem, plan_of(problem, by_due_date(problem)))

    def pyjobshop(self, file: Path) -> str:
        """Blank unless lateness counts by the second, on machines that never close.

        It runs in a process of its own, since OR-Tools and highspy each bring their own HiGHS.
        """
        stakes = Stakes(Shop(self._problem), Preferences(), 0)
        net = (
            InnerSearch(stakes, completed(stakes.shop, Timetable.empty()), warm_up()).dispatch().net
        )
        if not (is_makespan(net) or is_tardiness(net)) or net.by_days.any():
            return ""
        machine, goals = net.option_machine[net.choice_option], np.flatnonzero(net.margin)
        setups = Annealing(net, Tuning(), 1).setups() if is_tardiness(net) else []
        times = [
            *net.choice_run,
            *net.due[goals],
            *net.option_wait,
            *net.release,
            *(x[3] for x in setups),
        ]
        unit = math.gcd(*map(int, times))
        job = {
            "seconds": self.seconds,
            "modes": np.column_stack(
                (
                    np.repeat(range(len(net.choice)), np.diff(net.choice_start)),
                    machine,
                    net.choice_run // unit,
                )
            ),
            "arcs": [
                (before, node, net.option_wait[net.choice_option[net.choice[before]]] // unit)
                for node in range(len(net.choice))
                for before in net.predecessor[slice(*net.predecessor_start[node : node + 2])]
            ],
            "releases": net.release // unit,
            "goals": [(x, net.due[x] // unit, round(net.late_cost[x] * unit / DAY)) for x in goals],
            "setups": [(*x[:3], x[3] // unit) for x in setups],
        }
        file.write_text(json.dumps(job, default=lambda x: x.tolist()))
        command = [sys.executable, "-m", "benchmarks.timetable.peer", str(file)]
        done = subprocess.run(command, cwd=REPOSITORY, capture_output=True, text=True, check=True)
        loss = float(done.stdout.split()[-1])
        return f"{loss:,.0f}" if math.isfinite(loss) else "no plan"
