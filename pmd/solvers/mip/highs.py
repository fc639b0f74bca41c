"""HiGHS on a `Matrix`: its relaxation, and branch and bound."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import highspy
import numpy as np

from pmd.model import Floats
from pmd.solvers.mip.matrix import Matrix

SIMPLEX_ENTRIES = 6000  # Beyond this the first-order method is the quicker.
PDLP_ENTRIES_PER_SECOND = 2e8
LEAST_EFFORT = 0.15  # Any less, and the bound is hardly worth having.


class Limits(NamedTuple):
    seconds: float
    nodes: int | None
    gap: float  # in money; a smaller one is a proof
    options: Mapping[str, Any] | None = None  # HiGHS's own, which come last


class Report(NamedTuple):
    """News from branch and bound. A bound of minus infinity says that nothing is feasible."""

    bound: float
    values: Floats | None = None
    is_proof: bool = False


def relax(
    matrix: Matrix, *, effort: float, seconds: float, is_stopping: Callable[[], bool]
) -> tuple[Floats, Floats]:
    """Values and duals of the relaxation, as good as `effort` seconds of a typical core allow."""
    highs = load_model(matrix, whole=False, time_limit=seconds)
    if len(matrix.column) <= SIMPLEX_ENTRIES:
        highs.setOptionValue("solver", "simplex")
    else:
        iterations = max(effort, LEAST_EFFORT) * PDLP_ENTRIES_PER_SECOND / len(matrix.column)
        highs.setOptionValue("solver", "hipdlp")
        highs.setOptionValue("presolve", "off")  # It cannot undo itself on an unfinished solution.
        highs.setOptionValue("kkt_tolerance", 1e-5)
        highs.setOptionValue("pdlp_iteration_limit", int(np.clip(iterations, 80, 20_000)))
        highs.cbPdlpInterrupt.subscribe(lambda event: event.interrupt(is_stopping()))
    highs.run()
    solution = highs.getSolution()
    return _finite(solution.col_value, len(matrix.gain)), _finite(
        solution.row_dual, len(matrix.limit)
    )


def branch_and_bound(
    matrix: Matrix,
    start: Floats | None,
    limits: Limits,
    report: Callable[[Report], None],
    is_stopping: Callable[[], bool],
) -> None:
    highs = load_model(matrix, whole=True, time_limit=limits.seconds)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("mip_abs_gap", limits.gap)
    if limits.nodes is not None:
        highs.setOptionValue("mip_max_nodes", limits.nodes)
    if start is not None:
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
        highs.setOptionValue("mip_heuristic_run_feasibility_jump", False)
    for name, value in (limits.options or {}).items():
        highs.setOptionValue(name, value)
    reported = math.inf

    def check_in(event: Any) -> None:
        nonlocal reported
        if -math.inf < event.data_out.mip_dual_bound < reported:
            reported = event.data_out.mip_dual_bound
            report(Report(reported))
        event.interrupt(is_stopping())

    highs.cbMipInterrupt.subscribe(check_in)
    highs.cbMipImprovingSolution.subscribe(
        lambda event: report(Report(math.inf, np.array(event.data_out.mip_solution)))
    )
    highs.run()
    status = highs.getModelStatus()
    if status == highspy.HighsModelStatus.kInfeasible:
        report(Report(-math.inf))
    elif status == highspy.HighsModelStatus.kOptimal:
        values = np.array(highs.getSolution().col_value)
        report(Report(float(matrix.gain @ values), values, is_proof=True))


def load_model(matrix: Matrix, *, whole: bool, time_limit: float) -> highspy.Highs:
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("time_limit", time_limit)
    highs.passModel(
        len(matrix.gain),
        len(matrix.limit),
        len(matrix.column),
        int(highspy.MatrixFormat.kRowwise),
        int(highspy.ObjSense.kMaximize),
        0.0,
        matrix.gain,
        matrix.lower,
        matrix.upper,
        np.where(matrix.is_equation, matrix.limit, -np.inf),
        matrix.limit,
        matrix.row_start.astype(np.int32),
        matrix.column.astype(np.int32),
        matrix.coefficient,
        (matrix.is_whole & whole).astype(np.int32),
    )
    return highs


def _finite(values: list[float], count: int) -> Floats:
    """Zeros stand in for an answer that HiGHS did not reach. They are valid duals too."""
    array = np.array(values, np.float64)
    return array if len(array) == count and np.isfinite(array).all() else np.zeros(count)
