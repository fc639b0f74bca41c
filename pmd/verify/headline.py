"""The figures that a result states of the whole plan."""

import math
from collections.abc import Iterator
from fractions import Fraction

from pmd.domain.result import Result
from pmd.verify.lines import Lines
from pmd.verify.recount import Recount, exact_sum
from pmd.verify.tables import FLOAT_ERROR


def false_figures(recount: Recount, lines: Lines, result: Result) -> Iterator[str]:
    exact = {
        "days": recount.facts.days,
        "throughput": exact_sum(lines.orders["margin"], lines.today),
        "book": lines.book(),
    }
    for name, figure in exact.items():
        if not math.isclose(getattr(result, name), figure, rel_tol=FLOAT_ERROR):
            yield f"{name} is {figure}, not {getattr(result, name)}"

    margin = Fraction(lines.margin_shipped())
    costs = Fraction(lines.lateness()) + recount.costs()
    value, bound = result.value, result.bound
    if not abs(value - float(margin - costs)) <= FLOAT_ERROR * float(abs(margin) + abs(costs)):
        yield f"value is {float(margin - costs)}, not {value}"
    if not value <= bound < math.inf:
        yield f"{bound} is no bound on a value of {value}"
    gap = (bound - value) / abs(bound) if bound else float(value < 0)
    if not math.isclose(result.gap, gap, abs_tol=FLOAT_ERROR):
        yield f"the gap is {gap}, not {result.gap}"
    if result.stop_reason == "optimal" and gap != 0:
        yield f"the plan is called optimal with a gap of {gap}"
