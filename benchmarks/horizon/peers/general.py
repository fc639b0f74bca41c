"""General solvers on the plain programme, with defaults but for threads and a gap tolerance of 0.

Each builds its model and returns a function that solves it, so that only the solve is timed.
That function passes each plan to `found`, and returns a bound.
"""

import math
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeAlias

import highspy
import numpy as np

from benchmarks.horizon.peers.programme import PlainProgramme
from benchmarks.quality.peers import Effort, highs_options
from pmd.model import Floats, Plan, Problem
from pmd.solvers.mip.highs import load_model

Found: TypeAlias = Callable[[Plan], None]
Solve: TypeAlias = Callable[[], float]

MOST_WINDOWS = 10
WINDOW_GAP = 1e-6


def highs(problem: Problem, effort: Effort, found: Found) -> Solve:
    programme = PlainProgramme(problem)
    solver = _loaded(programme, effort)
    solver.cbMipImprovingSolution.subscribe(
        lambda event: found(programme.schedule_of(np.array(event.data_out.mip_solution)))
    )

    def solve() -> float:
        if (values := _best_values(solver)) is not None:  # Presolve can finish with no callback.
            found(programme.schedule_of(values))
        return float(solver.getInfo().mip_dual_bound)

    return solve


def relax_and_fix(problem: Problem, effort: Effort, found: Found) -> Solve:
    """HiGHS on one window of days after another: earlier days are fixed, later ones relaxed.

    The windows share the time evenly. In one that gets no answer, nothing is planned.
    """
    programme = PlainProgramme(problem)
    solver, matrix = _loaded(programme, effort), programme.matrix
    solver.setOptionValue("mip_rel_gap", WINDOW_GAP)
    columns = np.arange(len(matrix.gain), dtype=np.int32)
    windows = np.array_split(np.arange(problem.days), min(problem.days, MOST_WINDOWS))

    def solve() -> float:
        deadline, bound = time.monotonic() + effort.limit, math.inf
        fixed = matrix.lower.copy()
        for number, days in enumerate(windows):
            is_whole = matrix.is_whole & np.isin(programme.column_day, days)
            solver.changeColsIntegrality(len(columns), columns, is_whole.astype(np.uint8))
            share = max(0.0, deadline - time.monotonic()) / (len(windows) - number)
            solver.setOptionValue("time_limit", share)
            values = _best_values(solver)
            if number == 0:
                bound = solver.getInfo().mip_dual_bound
            if values is not None:
                fixed[is_whole] = np.rint(values[is_whole])
                found(programme.schedule_of(fixed))
            chosen = columns[is_whole]
            solver.changeColsBounds(len(chosen), chosen, fixed[chosen], fixed[chosen])
        return bound

    return solve


def scip(problem: Problem, effort: Effort, found: Found) -> Solve:
    """On one thread, as SCIP's own search is."""
    import pyscipopt

    programme, model = PlainProgramme(problem), pyscipopt.Model()
    model.hideOutput()
    with TemporaryDirectory() as folder:  # Far quicker than a million calls from Python.
        path = str(Path(folder, "plain.mps"))
        _loaded(programme, effort).writeModel(path)
        model.readProblem(path)
    model.setParams({"limits/time": effort.limit, "randomization/randomseedshift": effort.seed})
    variables = sorted(model.getVars(), key=lambda variable: int(variable.name[1:]))

    def report(*_: Any) -> None:
        best = model.getBestSol()
        found(programme.schedule_of(np.array([model.getSolVal(best, x) for x in variables])))

    model.attachEventHandlerCallback(report, [pyscipopt.scip.PY_SCIP_EVENTTYPE.BESTSOLFOUND])

    def solve() -> float:
        model.optimize()
        bound = model.getDualbound()
        return math.inf if model.isInfinity(bound) else float(bound)

    return solve


def _loaded(programme: PlainProgramme, effort: Effort) -> highspy.Highs:
    solver = load_model(programme.matrix, whole=True, time_limit=effort.limit)
    for name, value in highs_options(effort).items():
        solver.setOptionValue(name, value)
    return solver


def _best_values(solver: highspy.Highs) -> Floats | None:
    solver.run()
    has_plan = solver.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
    return np.array(solver.getSolution().col_value) if has_plan else None
