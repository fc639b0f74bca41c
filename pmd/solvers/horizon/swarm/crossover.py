"""How a particle takes a piece of another's plan: some days, some machines, or a bill's subtree."""

import numpy as np
from numpy.typing import NDArray

from pmd.model import Plan, Problem


def crossed(problem: Problem, own: Plan, guide: Plan, random: np.random.Generator) -> Plan:
    """The result need not be feasible, but its shipments keep the lines' terms."""
    kind = random.integers(3)
    if kind == 0 and problem.days > 1:
        return _with_days(problem, own, guide, int(random.integers(1, problem.days)))
    is_taken = np.zeros(problem.item_count, bool)
    if kind == 1 and problem.machine_count:
        on_machine = problem.option_machine == random.integers(problem.machine_count)
        is_taken[problem.option_item[on_machine]] = True
    else:
        is_taken[problem.line_item[random.random(len(problem.line_item)) < 0.2]] = True
        while not is_taken[below := problem.bom_component[is_taken[problem.bom_parent]]].all():
            is_taken[below] = True
    return _with_items(problem, own, guide, is_taken)


def _with_days(problem: Problem, own: Plan, guide: Plan, cut: int) -> Plan:
    """The guide's days before the cut."""
    is_early = np.arange(problem.days) < cut
    so_far = np.where(is_early, guide.shipments.cumsum(axis=1), own.shipments.cumsum(axis=1))
    return Plan(
        np.where(is_early, guide.builds, own.builds),
        np.where(is_early, guide.lots, own.lots),
        np.diff(np.maximum.accumulate(so_far, axis=1), axis=1, prepend=0),
    )


def _with_items(problem: Problem, own: Plan, guide: Plan, is_taken: NDArray[np.bool_]) -> Plan:
    return Plan(
        np.where(is_taken[:, None], guide.builds, own.builds),
        np.where(is_taken[problem.option_item, None], guide.lots, own.lots),
        np.where(is_taken[problem.line_item, None], guide.shipments, own.shipments),
    )
