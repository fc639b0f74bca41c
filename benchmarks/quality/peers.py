"""General solvers, with default settings but for the threads and a gap tolerance of 0.

Each is imported only when used: OR-Tools and highspy cannot share a process.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from benchmarks.quality.programme import Programme


class Effort(NamedTuple):
    limit: float
    seed: int
    threads: int  # 0 leaves it to the solver


class Ending(NamedTuple):
    bound: float
    proven: bool


Found: TypeAlias = Callable[[float], None]
Solve: TypeAlias = Callable[[], Ending]
"""Each peer builds its model and returns this, so that only the solve is timed."""


def highs_options(effort: Effort) -> dict[str, Any]:
    return {
        "output_flag": False,
        "time_limit": float(effort.limit),
        "random_seed": effort.seed,
        "threads": effort.threads,
        "parallel": "on" if effort.threads > 1 else "off",
        "mip_rel_gap": 0.0,
    }


def highs(programme: Programme, effort: Effort, found: Found) -> Solve:
    import highspy

    solver, scale = highspy.Highs(), programme.scale  # type: ignore[no-untyped-call]
    for name, value in highs_options(effort).items():
        solver.setOptionValue(name, value)
    lower, upper, gain = np.array(programme.variables, np.float64).T.copy()
    columns, rows = np.arange(len(gain), dtype=np.int32), programme.rows
    solver.addVars(len(columns), lower, upper)
    solver.changeColsCost(len(columns), columns, gain)
    solver.changeColsIntegrality(len(columns), columns, np.ones(len(columns), np.uint8))
    starts = np.cumsum([0, *(len(row.terms) for row in rows)], dtype=np.int32)
    solver.addRows(
        len(rows),
        np.array([row.limit / scale if row.is_equation else -np.inf for row in rows]),
        np.array([row.limit / scale for row in rows]),
        int(starts[-1]),
        starts[:-1],
        np.array([column for row in rows for column in row.terms], np.int32),
        np.array([each / scale for row in rows for each in row.terms.values()]),
    )
    solver.changeObjectiveSense(highspy.ObjSense.kMaximize)
    solver.cbMipImprovingSolution.subscribe(
        lambda event: found(event.data_out.objective_function_value)
    )

    def solve() -> Ending:
        solver.run()
        proven = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
        if proven:  # Presolve can finish the job with no callback.
            found(solver.getObjectiveValue())
        return Ending(solver.getInfo().mip_dual_bound, proven)

    return solve


def cp_sat(programme: Programme, effort: Effort, found: Found) -> Solve:
    from ortools.sat.python import cp_model

    class Listener(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            found(self.objective_value)

    model, weighted_sum = cp_model.CpModel(), cp_model.LinearExpr.weighted_sum
    variables = [model.new_int_var(lower, upper, "") for lower, upper, _ in programme.variables]
    for terms, limit, is_equation in programme.rows:
        total = weighted_sum([variables[index] for index in terms], list(terms.values()))
        model.add(total == limit if is_equation else total <= limit)
    model.maximize(weighted_sum(variables, [variable.gain for variable in programme.variables]))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = effort.limit
    solver.parameters.random_seed = effort.seed
    solver.parameters.num_workers = effort.threads

    def solve() -> Ending:
        status = solver.solve(model, Listener())
        proven = status == cp_model.OPTIMAL
        has_bound = proven or status == cp_model.FEASIBLE
        return Ending(solver.best_objective_bound if has_bound else np.inf, proven)

    return solve


def scip(programme: Programme, effort: Effort, found: Found) -> Solve:
    """On one thread, as SCIP's own search is."""
    import pyscipopt

    model, scale = pyscipopt.Model(), programme.scale
    model.hideOutput()
    model.setParams({"limits/time": effort.limit, "randomization/randomseedshift": effort.seed})
    variables = [
        model.addVar(vtype="I", lb=lower, ub=upper, obj=gain)
        for lower, upper, gain in programme.variables
    ]
    for terms, limit, is_equation in programme.rows:
        total = pyscipopt.quicksum(each / scale * variables[index] for index, each in terms.items())
        model.addCons(total == limit / scale if is_equation else total <= limit / scale)
    model.setMaximize()
    model.attachEventHandlerCallback(
        lambda *_: found(model.getSolObjVal(model.getBestSol())),
        [pyscipopt.scip.PY_SCIP_EVENTTYPE.BESTSOLFOUND],
    )

    def solve() -> Ending:
        model.optimize()
        bound = model.getDualbound()
        return Ending(np.inf if model.isInfinity(bound) else bound, model.getStatus() == "optimal")

    return solve


BUILDERS = {"highs": highs, "cp-sat": cp_sat, "scip": scip}
